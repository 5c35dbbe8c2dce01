//! OpenEXR images without plain R, G and B channels, which the `image` crate refuses: grey ones, and named layers.

use std::io::Read;

use flate2::read::ZlibDecoder;
use image::{Rgba, Rgba32FImage};

use super::limits::check_size;

pub const SIGNATURE: &[u8] = &[0x76, 0x2f, 0x31, 0x01];
const DEEP_OR_MULTIPART: u32 = 0x1800;
const DAMAGED: &str = "its EXR data is cut short or damaged";
const UNSUPPORTED: &str = "an EXR without R, G and B channels is read only as one flat image with ZIP, RLE or no \
    compression; save it as RGB";

// Types of sample.
const HALF: u32 = 1;
const FLOAT: u32 = 2;
// Methods of compression.
const RLE: u8 = 1;
const ZIP: u8 = 3;
const ZIP_BLOCK_ROWS: u32 = 16;

#[derive(Default)]
struct Header<'a> {
    flags: u32,
    channels: Vec<Channel<'a>>,
    compression: u8,
    top: i32,
    width: u32,
    height: u32,
    tile_size: Option<[u32; 2]>,
    /// The table of block offsets, and all after it.
    rest: &'a [u8],
}

struct Channel<'a> {
    name: &'a [u8],
    sample_type: u32,
    is_subsampled: bool,
}

impl Channel<'_> {
    fn sample_bytes(&self) -> usize {
        if self.sample_type == HALF { 2 } else { 4 }
    }
}

/// A rectangle of the image, still compressed.
struct Block<'a> {
    left: u32,
    top: u32,
    width: u32,
    height: u32,
    data: &'a [u8],
}

#[cfg(feature = "viewer")]
pub fn exr_size(bytes: &[u8]) -> Option<[u32; 2]> {
    if !bytes.starts_with(SIGNATURE) {
        return None;
    }
    read_header(bytes).map(|header| [header.width, header.height])
}

pub fn lacks_rgb(bytes: &[u8]) -> bool {
    let Some(header) = read_header(bytes) else { return false };
    let has = |name: &[u8]| header.channels.iter().any(|channel| channel.name == name);
    header.flags & DEEP_OR_MULTIPART == 0 && !(has(b"R") && has(b"G") && has(b"B"))
}

pub fn decode(bytes: &[u8]) -> Result<Rgba32FImage, String> {
    let header = read_header(bytes).ok_or(DAMAGED)?;
    check_size(header.width, header.height)?;
    if header.compression > ZIP || header.channels.iter().any(|channel| channel.is_subsampled) {
        return Err(UNSUPPORTED.to_owned());
    }
    let blocks = find_blocks(&header, bytes).ok_or(DAMAGED)?;
    let sources = choose_channels(&header.channels);
    let mut image = Rgba32FImage::from_pixel(header.width, header.height, Rgba([0.0, 0.0, 0.0, 1.0]));
    for block in &blocks {
        copy_block(&header, block, sources, &mut image).ok_or(DAMAGED)?;
    }
    Ok(image)
}

/// The channel that gives each of red, green, blue and alpha.
fn choose_channels(channels: &[Channel<'_>]) -> [Option<usize>; 4] {
    let find = |letter: u8| {
        let is_named = |name: &[u8]| name == [letter] || name.ends_with(&[b'.', letter]);
        channels.iter().position(|channel| is_named(&channel.name.to_ascii_uppercase()))
    };
    let alpha = find(b'A');
    if find(b'R').is_some() && find(b'G').is_some() {
        return [find(b'R'), find(b'G'), find(b'B'), alpha];
    }
    let grey = find(b'Y').or((0..channels.len()).find(|&index| Some(index) != alpha)).or(alpha);
    [grey, grey, grey, alpha]
}

fn read_header(bytes: &[u8]) -> Option<Header<'_>> {
    let mut rest = bytes.get(SIGNATURE.len()..)?;
    let mut header = Header { flags: take_number(&mut rest)?, ..Header::default() };
    loop {
        let name = take_text(&mut rest)?;
        if name.is_empty() {
            header.rest = rest;
            return (!header.channels.is_empty()).then_some(header);
        }
        let _type_name = take_text(&mut rest)?;
        let mut value = take_sized(&mut rest)?;
        match name {
            b"channels" => header.channels = read_channels(value)?,
            b"compression" => header.compression = *value.first()?,
            b"tiles" => header.tile_size = Some([take_number(&mut value)?, take_number(&mut value)?]),
            b"dataWindow" => {
                let left = take_number(&mut value)?.cast_signed();
                header.top = take_number(&mut value)?.cast_signed();
                header.width = span(left, take_number(&mut value)?.cast_signed())?;
                header.height = span(header.top, take_number(&mut value)?.cast_signed())?;
            }
            _ => {}
        }
    }
}

fn span(first: i32, last: i32) -> Option<u32> {
    u32::try_from(i64::from(last) - i64::from(first) + 1).ok()
}

fn read_channels(mut rest: &[u8]) -> Option<Vec<Channel<'_>>> {
    let mut channels = Vec::new();
    loop {
        let name = take_text(&mut rest)?;
        if name.is_empty() {
            return Some(channels);
        }
        let sample_type = take_number(&mut rest)?;
        let _reserved = take_number(&mut rest)?;
        let sampling = [take_number(&mut rest)?, take_number(&mut rest)?];
        channels.push(Channel { name, sample_type, is_subsampled: sampling != [1, 1] });
    }
}

/// The blocks of the largest level, which come first in the table.
fn find_blocks<'a>(header: &Header<'a>, bytes: &'a [u8]) -> Option<Vec<Block<'a>>> {
    let rows = if header.compression == ZIP { ZIP_BLOCK_ROWS } else { 1 };
    let [block_width, block_height] = header.tile_size.unwrap_or([header.width, rows]);
    if block_width == 0 || block_height == 0 {
        return None;
    }
    let count = header.width.div_ceil(block_width) * header.height.div_ceil(block_height);
    let mut blocks = Vec::new();
    for offset in header.rest.as_chunks::<8>().0.get(..count as usize)? {
        let mut rest = bytes.get(usize::try_from(u64::from_le_bytes(*offset)).ok()?..)?;
        let mut left = 0;
        let top;
        if header.tile_size.is_some() {
            left = take_number(&mut rest)?.checked_mul(block_width)?;
            top = take_number(&mut rest)?.checked_mul(block_height)?;
            let _level = rest.split_off(..8)?;
        } else {
            top = take_number(&mut rest)?.wrapping_sub(header.top.cast_unsigned());
        }
        let width = header.width.checked_sub(left)?.min(block_width);
        let height = header.height.checked_sub(top)?.min(block_height);
        blocks.push(Block { left, top, width, height, data: take_sized(&mut rest)? });
    }
    Some(blocks)
}

/// Each row of a block holds its channels one after another.
fn copy_block(
    header: &Header<'_>,
    block: &Block<'_>,
    sources: [Option<usize>; 4],
    image: &mut Rgba32FImage,
) -> Option<()> {
    let pixel_bytes: usize = header.channels.iter().map(Channel::sample_bytes).sum();
    let length = pixel_bytes.checked_mul(block.width as usize * block.height as usize)?;
    let unpacked = decompress(block.data, header.compression, length)?;
    let mut rest = &unpacked[..];
    for y in block.top..block.top + block.height {
        for (index, channel) in header.channels.iter().enumerate() {
            for x in block.left..block.left + block.width {
                let value = take_sample(&mut rest, channel.sample_type)?;
                for (target, source) in image.get_pixel_mut(x, y).0.iter_mut().zip(sources) {
                    if source == Some(index) {
                        *target = value;
                    }
                }
            }
        }
    }
    Some(())
}

fn decompress(data: &[u8], compression: u8, length: usize) -> Option<Vec<u8>> {
    // A block that would not shrink is stored as it is.
    if data.len() == length {
        return Some(data.to_vec());
    }
    let mut bytes = Vec::new();
    if compression == RLE {
        bytes = expand_runs(data)?;
    } else {
        ZlibDecoder::new(data).take(length as u64).read_to_end(&mut bytes).ok()?;
    }
    if bytes.len() != length {
        return None;
    }
    // The bytes are differences, with all the even ones before all the odd ones.
    for index in 1..length {
        bytes[index] = bytes[index - 1].wrapping_add(bytes[index]).wrapping_sub(128);
    }
    let (even, odd) = bytes.split_at(length / 2);
    Some(even.iter().zip(odd).flat_map(|(&even, &odd)| [even, odd]).collect())
}

fn expand_runs(mut rest: &[u8]) -> Option<Vec<u8>> {
    let mut bytes = Vec::new();
    while let Some(count) = rest.split_off_first() {
        let length = usize::from(count.cast_signed().unsigned_abs());
        if count.cast_signed() < 0 {
            bytes.extend_from_slice(rest.split_off(..length)?);
        } else {
            bytes.resize(bytes.len() + length + 1, *rest.split_off_first()?);
        }
    }
    Some(bytes)
}

fn take_sample(rest: &mut &[u8], sample_type: u32) -> Option<f32> {
    Some(match sample_type {
        HALF => float_from_half(u16::from_le_bytes(rest.split_off(..2)?.try_into().ok()?)),
        FLOAT => f32::from_bits(take_number(rest)?),
        _ => take_number(rest)? as f32,
    })
}

/// Infinity and NaN come out as large numbers.
fn float_from_half(bits: u16) -> f32 {
    // Moved into place, the bits are right but for the exponent's bias: 127 in place of 15.
    let size = f32::from_bits(u32::from(bits & 0x7fff) << 13) * 2f32.powi(127 - 15);
    if bits & 0x8000 == 0 { size } else { -size }
}

fn take_number(rest: &mut &[u8]) -> Option<u32> {
    Some(u32::from_le_bytes(rest.split_off(..4)?.try_into().ok()?))
}

/// Bytes that follow their count.
fn take_sized<'a>(rest: &mut &'a [u8]) -> Option<&'a [u8]> {
    let length = take_number(rest)? as usize;
    rest.split_off(..length)
}

/// Bytes that end in a zero.
fn take_text<'a>(rest: &mut &'a [u8]) -> Option<&'a [u8]> {
    let length = memchr::memchr(0, rest)?;
    rest.split_off(..=length)?.get(..length)
}
