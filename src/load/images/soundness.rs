//! Telling, without decoding it, that a large image has no alpha and will decode. Any doubt means decoding it now.

use glam::UVec2;

use super::decode::{decode, stated_size};
use super::limits::check_size;
use crate::scene::is_small;

const JPEG_SIGNATURE: &[u8] = b"\xff\xd8";
// JPEG's markers.
const BASELINE_FRAME: u8 = 0xc0;
const EXTENDED_FRAME: u8 = 0xc1;
const HUFFMAN_TABLES: u8 = 0xc4;
const END_OF_IMAGE: u8 = 0xd9;
const START_OF_SCAN: u8 = 0xda;
const QUANTISATION_TABLES: u8 = 0xdb;
const RESTART_INTERVAL: u8 = 0xdd;
const COMMENT: u8 = 0xfe;
/// The trial of a JPEG's tables decodes this many rows, from no more than this many bytes.
const TRIAL_ROWS: u16 = 32;
const TRIAL_BYTES: usize = 4096;

const PNG_SIGNATURE: &[u8] = b"\x89PNG\r\n\x1a\n";
/// Checksums cannot tell that a PNG was written wrong, so one that is quick to decode is not taken on trust.
const MOST_QUICK_PNG_TEXELS: u64 = 2048 * 2048;
const BEST_DEFLATE_RATIO: u64 = 1032;

/// `None` for an image that must be decoded at once.
pub fn size_if_sound(bytes: &[u8]) -> Option<UVec2> {
    if bytes.starts_with(JPEG_SIGNATURE) { sound_jpeg(bytes) } else { sound_png(bytes) }
}

/// The decoder takes any bits in a single sequential scan. Only the headers, and markers in the scan, can fail it.
fn sound_jpeg(bytes: &[u8]) -> Option<UVec2> {
    let layout = JpegLayout::of(bytes)?;
    let scan = &bytes[layout.scan_start..];
    if is_small(layout.size) || !runs_to_end_of_image(scan) {
        return None;
    }
    let mut trial = bytes[..layout.scan_start + scan.len().min(TRIAL_BYTES)].to_vec();
    trial.extend([0, 0xff, END_OF_IMAGE]);
    trial[layout.height_at..][..2].copy_from_slice(&TRIAL_ROWS.to_be_bytes());
    check_size(layout.size.x, layout.size.y).ok()?;
    decode(&trial).is_ok().then_some(layout.size)
}

struct JpegLayout {
    size: UVec2,
    /// Offsets in the file.
    height_at: usize,
    scan_start: usize,
}

impl JpegLayout {
    /// `None` unless it is sequential, sampled in a usual way, and has all its components in the first scan.
    fn of(bytes: &[u8]) -> Option<Self> {
        let mut layout = None;
        let mut components = 0;
        let mut at = JPEG_SIGNATURE.len();
        loop {
            let &[0xff, marker, high, low] = bytes.get(at..)?.first_chunk()? else { return None };
            let end = at + 2 + usize::from(u16::from_be_bytes([high, low]));
            let segment = bytes.get(at + 4..end)?;
            match marker {
                BASELINE_FRAME | EXTENDED_FRAME if layout.is_none() => {
                    let (&[_, _, _, _, _, count], sampling) = segment.split_first_chunk()?;
                    let is_usual =
                        matches!(sampling, [_, 0x11, _] | [_, 0x11 | 0x12 | 0x21 | 0x22, _, _, 0x11, _, _, 0x11, _]);
                    let side = |at: usize| u32::from(u16::from_be_bytes([segment[at], segment[at + 1]]));
                    components = is_usual.then_some(count)?;
                    layout = Some(Self { size: UVec2::new(side(3), side(1)), height_at: at + 5, scan_start: 0 });
                }
                START_OF_SCAN if segment.first() == Some(&components) => {
                    return Some(Self { scan_start: end, ..layout? });
                }
                HUFFMAN_TABLES | QUANTISATION_TABLES | RESTART_INTERVAL | COMMENT | 0xe0..=0xef => {}
                _ => return None,
            }
            at = end;
        }
    }
}

/// Whether the first marker, other than restarts, is the end of the image.
fn runs_to_end_of_image(scan: &[u8]) -> bool {
    let mut markers = memchr::memchr_iter(0xff, scan).filter_map(|at| scan.get(at + 1));
    markers.find(|marker| !matches!(marker, 0 | 0xd0..=0xd7 | 0xff)) == Some(&END_OF_IMAGE)
}

/// Grey or RGB, with every chunk there and true to its checksum.
fn sound_png(bytes: &[u8]) -> Option<UVec2> {
    let mut rest = bytes.strip_prefix(PNG_SIGNATURE)?;
    let size = stated_size(bytes)?;
    let texels = size.as_u64vec2().element_product();
    if texels <= MOST_QUICK_PNG_TEXELS {
        return None;
    }
    let mut packed_length = 0;
    let mut is_past_data = false;
    loop {
        let length = u32::from_be_bytes(*rest.first_chunk()?) as usize;
        let (chunk, after) = rest[4..].split_at_checked(length.checked_add(4)?)?;
        let (stated, after) = after.split_first_chunk()?;
        let mut checksum = flate2::Crc::new();
        checksum.update(chunk);
        if checksum.sum() != u32::from_be_bytes(*stated) {
            return None;
        }
        let (kind, data) = chunk.split_at(4);
        match kind {
            b"IHDR" if !matches!(data.get(8..10), Some([8 | 16, 0 | 2])) => return None,
            b"tRNS" | b"acTL" => return None,
            b"IDAT" if is_past_data => return None,
            b"IDAT" => packed_length += length as u64,
            b"IEND" => return (packed_length * BEST_DEFLATE_RATIO >= texels).then_some(size),
            _ => is_past_data = packed_length > 0,
        }
        rest = after;
    }
}

#[cfg(test)]
mod tests {
    use image::{ImageFormat, Rgb, RgbImage};
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    fn encoded(size: UVec2, format: ImageFormat) -> Vec<u8> {
        let image = RgbImage::from_fn(size.x, size.y, |x, y| Rgb([x as u8, y as u8, (x * y / 64) as u8]));
        let mut bytes = std::io::Cursor::new(Vec::new());
        image.write_to(&mut bytes, format).unwrap();
        bytes.into_inner()
    }

    #[test]
    fn a_damaged_jpeg_that_passes_still_decodes() {
        let size = UVec2::new(601, 443);
        let whole = encoded(size, ImageFormat::Jpeg);
        assert_eq!(size_if_sound(&whole), Some(size));
        assert_eq!(size_if_sound(&whole[..whole.len() - 2]), None);
        let config = ProptestConfig { cases: 150, rng_seed: RngSeed::Fixed(1), ..ProptestConfig::default() };
        let places = prop_oneof![0..700usize, 0..whole.len()];
        proptest!(config, |(at in places, byte in prop_oneof![Just(0xffu8), any::<u8>()])| {
            let mut bytes = whole.clone();
            bytes[at] = byte;
            if let Some(size) = size_if_sound(&bytes) {
                prop_assert_eq!(decode(&bytes).map(|pixels| pixels.size()), Ok(size));
            }
        });
    }

    #[test]
    fn a_png_passes_only_while_it_is_whole() {
        let size = UVec2::new(2049, 2048);
        let mut bytes = encoded(size, ImageFormat::Png);
        assert_eq!(size_if_sound(&bytes), Some(size));
        assert_eq!(size_if_sound(&bytes[..bytes.len() - 13]), None);
        bytes[5000] ^= 1;
        assert_eq!(size_if_sound(&bytes), None);
    }
}
