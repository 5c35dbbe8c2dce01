//! DirectDraw Surface textures. Only the largest level of the first image is read.

use image::{Rgba, RgbaImage};

use super::limits::check_size;

pub const SIGNATURE: &[u8] = b"DDS ";
const CUT_SHORT: &str = "its DDS data is cut short";

// Offsets in the file.
const HEIGHT: usize = 12;
const WIDTH: usize = 16;
const FORMAT_FLAGS: usize = 80;
const FOUR_CC: usize = 84;
const BITS_PER_PIXEL: usize = 88;
const MASKS: usize = 92;
const HEADER_END: usize = 128;
const DXGI_FORMAT: usize = 128;
const DX10_ALPHA_MODE: usize = 144;
const DX10_HEADER_END: usize = 148;

// Flags of the pixel format.
const HAS_ALPHA: u32 = 0x1 | 0x2;
const HAS_FOUR_CC: u32 = 0x4;
const IS_RGB: u32 = 0x40;
const IS_LUMINANCE: u32 = 0x2_0000;

// Alpha modes of the DX10 header.
const STRAIGHT: u32 = 1;
const PREMULTIPLIED: u32 = 2;
const OPAQUE: u32 = 3;

const BLOCK_SIDE: u32 = 4;
const BLOCK_TEXELS: usize = 16;

#[derive(Clone, Copy)]
enum Encoding {
    Blocks(Compression),
    /// Each of red, green, blue and alpha is some bits of a little-endian number.
    Masks {
        bytes: usize,
        masks: [u32; 4],
    },
}

#[derive(Clone, Copy)]
enum Compression {
    Bc1,
    Bc2,
    Bc3,
    Bc4 { signed: bool },
    Bc5 { signed: bool },
    Bc7,
}

struct Layout {
    encoding: Encoding,
    alpha_mode: u32,
    data_start: usize,
}

pub fn decode(bytes: &[u8]) -> Result<RgbaImage, String> {
    let width = number_at(bytes, WIDTH)?;
    let height = number_at(bytes, HEIGHT)?;
    check_size(width, height)?;
    let layout = read_layout(bytes)?;
    let data = bytes.get(layout.data_start..).ok_or(CUT_SHORT)?;
    let mut image = match layout.encoding {
        Encoding::Blocks(compression) => decode_blocks(data, compression, width, height)?,
        Encoding::Masks { bytes, masks } => decode_masked(data, bytes, masks, width, height)?,
    };
    apply_alpha_mode(&mut image, layout.alpha_mode);
    Ok(image)
}

fn number_at(bytes: &[u8], offset: usize) -> Result<u32, String> {
    let number = bytes.get(offset..).and_then(<[u8]>::first_chunk).ok_or(CUT_SHORT)?;
    Ok(u32::from_le_bytes(*number))
}

fn read_layout(bytes: &[u8]) -> Result<Layout, String> {
    let flags = number_at(bytes, FORMAT_FLAGS)?;
    if flags & HAS_FOUR_CC == 0 {
        return Ok(Layout { encoding: read_masks(bytes, flags)?, alpha_mode: STRAIGHT, data_start: HEADER_END });
    }
    let code = number_at(bytes, FOUR_CC)?.to_le_bytes();
    let compression = match &code {
        b"DX10" => {
            let encoding = dxgi_encoding(number_at(bytes, DXGI_FORMAT)?)?;
            let alpha_mode = number_at(bytes, DX10_ALPHA_MODE)? & 0b111;
            return Ok(Layout { encoding, alpha_mode, data_start: DX10_HEADER_END });
        }
        b"DXT1" => Compression::Bc1,
        b"DXT2" | b"DXT3" => Compression::Bc2,
        b"DXT4" | b"DXT5" => Compression::Bc3,
        b"ATI1" | b"BC4U" | b"BC4S" => Compression::Bc4 { signed: code.ends_with(b"S") },
        b"ATI2" | b"BC5U" | b"BC5S" => Compression::Bc5 { signed: code.ends_with(b"S") },
        [number, 0, 0, 0] => return Err(unsupported(&format!("number {number}"))),
        _ => return Err(unsupported(&code.escape_ascii().to_string())),
    };
    let alpha_mode = if matches!(&code, b"DXT2" | b"DXT4") { PREMULTIPLIED } else { STRAIGHT };
    Ok(Layout { encoding: Encoding::Blocks(compression), alpha_mode, data_start: HEADER_END })
}

fn read_masks(bytes: &[u8], flags: u32) -> Result<Encoding, String> {
    let bits = number_at(bytes, BITS_PER_PIXEL)?;
    if ![8, 16, 24, 32].contains(&bits) || flags & (IS_RGB | IS_LUMINANCE | HAS_ALPHA) == 0 {
        return Err(unsupported(&format!("{bits} bits with flags {flags:#x}")));
    }
    let mask = |channel: usize| number_at(bytes, MASKS + 4 * channel);
    let mut masks = [mask(0)?, mask(1)?, mask(2)?, mask(3)?];
    if flags & HAS_ALPHA == 0 {
        masks[3] = 0;
    }
    // Some writers give masks that lie outside the pixel, for luminance in its first byte.
    if flags & IS_LUMINANCE != 0 && masks[0].trailing_zeros() >= bits {
        masks[0] = 0xff;
        masks[3] = if bits == 16 { 0xff00 } else { 0 };
    }
    if flags & IS_LUMINANCE != 0 || masks[1] | masks[2] == 0 {
        masks[1] = masks[0];
        masks[2] = masks[0];
    }
    Ok(Encoding::Masks { bytes: bits as usize / 8, masks })
}

/// The numbers are those of Direct3D's `DXGI_FORMAT`.
fn dxgi_encoding(format: u32) -> Result<Encoding, String> {
    let masked = |bytes, masks| Encoding::Masks { bytes, masks };
    Ok(match format {
        24 => masked(4, [0x3ff, 0x3ff << 10, 0x3ff << 20, 0x3 << 30]),
        27..=29 => masked(4, [0xff, 0xff00, 0xff_0000, 0xff00_0000]),
        35 => masked(4, [0xffff, 0xffff_0000, 0, 0]),
        49 => masked(2, [0xff, 0xff00, 0, 0]),
        56 => masked(2, [0xffff, 0xffff, 0xffff, 0]),
        61 => masked(1, [0xff, 0xff, 0xff, 0]),
        65 => masked(1, [0, 0, 0, 0xff]),
        70..=72 => Encoding::Blocks(Compression::Bc1),
        73..=75 => Encoding::Blocks(Compression::Bc2),
        76..=78 => Encoding::Blocks(Compression::Bc3),
        79..=81 => Encoding::Blocks(Compression::Bc4 { signed: format == 81 }),
        82..=84 => Encoding::Blocks(Compression::Bc5 { signed: format == 84 }),
        85 => masked(2, [0xf800, 0x7e0, 0x1f, 0]),
        86 => masked(2, [0x7c00, 0x3e0, 0x1f, 0x8000]),
        87 | 90 | 91 => masked(4, [0xff_0000, 0xff00, 0xff, 0xff00_0000]),
        88 | 92 | 93 => masked(4, [0xff_0000, 0xff00, 0xff, 0]),
        94..=96 => return Err(unsupported("BC6H")),
        97..=99 => Encoding::Blocks(Compression::Bc7),
        115 => masked(2, [0xf00, 0xf0, 0xf, 0xf000]),
        _ => return Err(unsupported(&format!("DXGI number {format}"))),
    })
}

fn unsupported(format: &str) -> String {
    format!("its DDS format, {format}, is not supported")
}

fn decode_masked(data: &[u8], bytes: usize, masks: [u32; 4], width: u32, height: u32) -> Result<RgbaImage, String> {
    let data = data.get(..width as usize * height as usize * bytes).ok_or(CUT_SHORT)?;
    let is_two_channel = masks[1] != 0 && masks[2] == 0;
    let mut image = RgbaImage::new(width, height);
    for (pixel, stored) in image.pixels_mut().zip(data.chunks_exact(bytes)) {
        let mut word = [0; 4];
        word[..bytes].copy_from_slice(stored);
        let word = u32::from_le_bytes(word);
        pixel.0 = masks.map(|mask| masked_channel(word, mask));
        if is_two_channel {
            pixel[2] = normal_z(pixel[0], pixel[1]);
        }
    }
    Ok(image)
}

/// A channel that is absent is full.
fn masked_channel(word: u32, mask: u32) -> u8 {
    let mask = u64::from(mask);
    let scaled = (u64::from(word) & mask) * 255 + mask / 2;
    scaled.checked_div(mask).map_or(u8::MAX, |value| value as u8)
}

fn decode_blocks(data: &[u8], compression: Compression, width: u32, height: u32) -> Result<RgbaImage, String> {
    let block_bytes = if matches!(compression, Compression::Bc1 | Compression::Bc4 { .. }) { 8 } else { 16 };
    let across = width.div_ceil(BLOCK_SIDE);
    let count = across as usize * height.div_ceil(BLOCK_SIDE) as usize;
    let data = data.get(..count * block_bytes).ok_or(CUT_SHORT)?;
    let mut image = RgbaImage::new(width, height);
    for (number, block) in (0..).zip(data.chunks_exact(block_bytes)) {
        for (index, texel) in (0..).zip(decode_block(block, compression)) {
            let x = number % across * BLOCK_SIDE + index % BLOCK_SIDE;
            let y = number / across * BLOCK_SIDE + index / BLOCK_SIDE;
            if let Some(pixel) = image.get_pixel_mut_checked(x, y) {
                *pixel = Rgba(texel);
            }
        }
    }
    Ok(image)
}

fn decode_block(block: &[u8], compression: Compression) -> [[u8; 4]; BLOCK_TEXELS] {
    const ROW_BYTES: usize = 4 * BLOCK_SIDE as usize;
    let mut texels = [[0; 4]; BLOCK_TEXELS];
    match compression {
        Compression::Bc1 => bcdec_rs::bc1(block, texels.as_flattened_mut(), ROW_BYTES),
        Compression::Bc2 => bcdec_rs::bc2(block, texels.as_flattened_mut(), ROW_BYTES),
        Compression::Bc3 => bcdec_rs::bc3(block, texels.as_flattened_mut(), ROW_BYTES),
        Compression::Bc7 => bcdec_rs::bc7(block, texels.as_flattened_mut(), ROW_BYTES),
        Compression::Bc4 { signed } => texels = decode_channel(block, signed).map(|grey| [grey, grey, grey, u8::MAX]),
        Compression::Bc5 { signed } => {
            let (first, second) = block.split_at(block.len() / 2);
            let x = decode_channel(first, signed);
            let y = decode_channel(second, signed);
            texels = std::array::from_fn(|index| [x[index], y[index], normal_z(x[index], y[index]), u8::MAX]);
        }
    }
    texels
}

/// Signed values are moved up, so that -1..1 becomes 0..255.
fn decode_channel(block: &[u8], signed: bool) -> [u8; BLOCK_TEXELS] {
    let mut values = [0; BLOCK_TEXELS];
    bcdec_rs::bc4(block, &mut values, BLOCK_SIDE as usize, signed);
    if signed { values.map(|value| value.wrapping_add(128)) } else { values }
}

/// Two channels are a normal map, whose third follows from its unit length.
fn normal_z(x: u8, y: u8) -> u8 {
    let square = |channel: u8| (f32::from(channel) / 127.5 - 1.0).powi(2);
    let z = (1.0 - square(x) - square(y)).max(0.0).sqrt();
    (z * 127.5 + 128.0) as u8
}

fn apply_alpha_mode(image: &mut RgbaImage, alpha_mode: u32) {
    for Rgba([colour @ .., alpha]) in image.pixels_mut() {
        if alpha_mode == OPAQUE {
            *alpha = u8::MAX;
        } else if alpha_mode == PREMULTIPLIED && *alpha > 0 {
            *colour = colour.map(|value| (f32::from(value) * 255.0 / f32::from(*alpha)).round() as u8);
        }
    }
}
