//! Decoding images.

use std::io::Cursor;

use image::{DynamicImage, ImageDecoder, ImageError, ImageFormat, ImageReader, Limits, RgbaImage};

pub const LARGEST_FILE: u64 = 2 << 30;
const MOST_PIXELS: u64 = 16_384 * 16_384;
/// Four channels of f32.
const MOST_BYTES_PER_PIXEL: u64 = 16;

/// The format is told by content. The error gives the cause, to follow "cannot be read: ".
pub fn decode(bytes: &[u8]) -> Result<RgbaImage, String> {
    if bytes.starts_with(b"version https://git-lfs") {
        return Err("it is a Git LFS pointer; run `git lfs pull`".to_owned());
    }
    let format = image::guess_format(bytes).ok().filter(ImageFormat::reading_enabled);
    let explain = |error: ImageError| match error {
        ImageError::Limits(_) => "its size is past the limit on texture pixels".to_owned(),
        _ if format.is_some() => error.to_string(),
        _ => "it is not a PNG, JPEG, TGA, BMP, TIFF or WebP image".to_owned(),
    };
    // TGA is the one format with no signature.
    let mut reader = ImageReader::with_format(Cursor::new(bytes), format.unwrap_or(ImageFormat::Tga));
    let mut limits = Limits::default();
    limits.max_alloc = Some(MOST_PIXELS * MOST_BYTES_PER_PIXEL);
    reader.limits(limits);
    let decoder = reader.into_decoder().map_err(explain)?;
    let (width, height) = decoder.dimensions();
    match u64::from(width) * u64::from(height) {
        0 => Err("it has no pixels".to_owned()),
        1..=MOST_PIXELS => Ok(DynamicImage::from_decoder(decoder).map_err(explain)?.into_rgba8()),
        _ => Err(format!("{width}x{height} is past the limit of {MOST_PIXELS} texture pixels (16384x16384)")),
    }
}
