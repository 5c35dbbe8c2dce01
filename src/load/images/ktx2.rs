//! KTX2 images in Basis Universal's codecs. Only the largest level of the first image is read.

use std::panic::catch_unwind;

use basisu::{DecodeFlags, Error, TargetFormat, Transcoder};
use image::RgbaImage;

use super::limits::check_size;

pub const SIGNATURE: &[u8] = b"\xABKTX 20\xBB\r\n\x1A\n";

const WIDTH_AT: usize = 20;
const HEIGHT_AT: usize = 24;
/// In the first entry of the level index.
const UNPACKED_LENGTH_AT: usize = 96;
/// That of the largest image allowed, at one byte for each pixel, with room to spare.
const LONGEST_LEVEL: u64 = 1 << 29;

const CUT_SHORT: &str = "the KTX2 file is cut short";
const DAMAGED: &str = "the KTX2 file is damaged, or is not in a Basis Universal codec";

pub fn decode(bytes: &[u8]) -> Result<RgbaImage, String> {
    // The transcoder allocates by these numbers, so they are checked before it sees them.
    let width = u32::from_le_bytes(field(bytes, WIDTH_AT)?);
    let height = u32::from_le_bytes(field(bytes, HEIGHT_AT)?);
    check_size(width, height)?;
    if u64::from_le_bytes(field(bytes, UNPACKED_LENGTH_AT)?) > LONGEST_LEVEL {
        return Err(format!("its largest level is past the limit of {} MiB", LONGEST_LEVEL >> 20));
    }
    let transcoded = catch_unwind(|| Transcoder::new(bytes)?.transcode(0, TargetFormat::Rgba32, DecodeFlags::NONE));
    let texels = transcoded.unwrap_or(Err(Error::InvalidData)).map_err(explain)?;
    RgbaImage::from_raw(width, height, texels).ok_or_else(|| DAMAGED.to_owned())
}

fn field<const LENGTH: usize>(bytes: &[u8], offset: usize) -> Result<[u8; LENGTH], String> {
    bytes.get(offset..).and_then(<[u8]>::first_chunk).copied().ok_or_else(|| CUT_SHORT.to_owned())
}

fn explain(error: Error) -> String {
    match error {
        Error::Truncated => CUT_SHORT.to_owned(),
        Error::Unsupported { .. } => "KTX2 images of high dynamic range are not supported".to_owned(),
        Error::VideoRequiresState => "it is a KTX2 video".to_owned(),
        Error::UnsupportedFeature(feature) => format!("this feature of KTX2 is not supported: {feature}"),
        _ => DAMAGED.to_owned(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const HEADER_LENGTH: usize = 104;

    fn header(width: u32, unpacked_length: u64) -> Vec<u8> {
        let mut bytes = SIGNATURE.to_vec();
        bytes.resize(HEADER_LENGTH, 0);
        bytes[WIDTH_AT..][..4].copy_from_slice(&width.to_le_bytes());
        bytes[HEIGHT_AT..][..4].copy_from_slice(&4u32.to_le_bytes());
        bytes[UNPACKED_LENGTH_AT..].copy_from_slice(&unpacked_length.to_le_bytes());
        bytes
    }

    /// A 4 by 4 UASTC image: one block of mode 8, which is a single colour.
    fn solid(colour: [u8; 4]) -> Vec<u8> {
        const DESCRIPTOR_LENGTH: u32 = 44;
        const UASTC_MODEL: u8 = 166;
        const SOLID_MODE: u128 = 0x17;
        let block_at = HEADER_LENGTH as u32 + DESCRIPTOR_LENGTH;
        let mut bytes = header(4, 16);
        let type_size = (16, 1);
        let faces = (36, 1);
        let levels = (40, 1);
        let descriptor = [(48, HEADER_LENGTH as u32), (52, DESCRIPTOR_LENGTH)];
        let level = [(80, block_at), (88, 16)];
        for (offset, value) in [type_size, faces, levels].into_iter().chain(descriptor).chain(level) {
            bytes[offset..][..4].copy_from_slice(&value.to_le_bytes());
        }
        bytes.extend(DESCRIPTOR_LENGTH.to_le_bytes());
        bytes.extend([0, 0, 0, 0, 2, 0, 40, 0, UASTC_MODEL, 1, 2, 0, 3, 3, 0, 0, 16]);
        bytes.resize(block_at as usize, 0);
        bytes.extend((SOLID_MODE | u128::from(u32::from_le_bytes(colour)) << 5).to_le_bytes());
        bytes
    }

    #[test]
    fn a_block_gives_its_colour_and_every_shorter_file_an_error() {
        let bytes = solid([200, 100, 50, 255]);
        assert_eq!(decode(&bytes).unwrap().into_raw(), [200, 100, 50, 255].repeat(16));
        for length in 0..bytes.len() {
            assert!(decode(&bytes[..length]).is_err(), "{length}");
        }
    }

    #[test]
    fn huge_sizes_are_refused() {
        assert!(decode(&header(u32::MAX, 16)).unwrap_err().contains("past the limit"));
        assert!(decode(&header(4, u64::MAX)).unwrap_err().contains("past the limit"));
    }
}
