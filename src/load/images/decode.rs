//! Which decoder takes which image.

use std::io::Cursor;

use image::codecs::hdr::HdrDecoder;
use image::{
    DynamicImage, ImageDecoder, ImageError, ImageFormat, ImageReader, Limits, Rgb32FImage, Rgba32FImage, RgbaImage,
};

use super::limits::{MOST_DECODED_BYTES, check_size};
use super::{dds, exr_channels, float, ktx2};

const LFS_POINTER: &[u8] = b"version https://git-lfs";
const RADIANCE_SIGNATURE: &[u8] = b"#?";

/// An image as colours: sRGB, with straight alpha.
pub fn decode(bytes: &[u8]) -> Result<RgbaImage, String> {
    if is_linear(bytes) {
        return Ok(float::to_colours(&decode_float(bytes)?));
    }
    decode_numbers(bytes)
}

/// An image as the numbers that it holds, for normals, heights and opacity.
pub fn decode_numbers(bytes: &[u8]) -> Result<RgbaImage, String> {
    if is_linear(bytes) {
        Ok(float::to_numbers(&decode_float(bytes)?))
    } else if bytes.starts_with(dds::SIGNATURE) {
        dds::decode(bytes)
    } else if bytes.starts_with(ktx2::SIGNATURE) {
        ktx2::decode(bytes)
    } else {
        Ok(decode_common(bytes)?.into_rgba8())
    }
}

/// A Radiance or EXR image in its full range.
pub fn decode_radiance(bytes: &[u8]) -> Result<Rgb32FImage, String> {
    if is_linear(bytes) && exr_channels::lacks_rgb(bytes) {
        return Ok(DynamicImage::from(exr_channels::decode(bytes)?).into_rgb32f());
    }
    if is_linear(bytes) || bytes.starts_with(LFS_POINTER) {
        return Ok(decode_common(bytes)?.into_rgb32f());
    }
    if !bytes.starts_with(RADIANCE_SIGNATURE) {
        return Err("it is not a Radiance (.hdr) or OpenEXR (.exr) image".to_owned());
    }
    // The strict decoder refuses files that start with "#?RGBE".
    let decoder = HdrDecoder::new_nonstrict(bytes).map_err(|error| error.to_string())?;
    let (width, height) = decoder.dimensions();
    check_size(width, height)?;
    Ok(DynamicImage::from_decoder(decoder).map_err(|error| error.to_string())?.into_rgb32f())
}

/// Whether an image holds linear light, so that its colours and its numbers differ.
pub fn is_linear(bytes: &[u8]) -> bool {
    bytes.starts_with(exr_channels::SIGNATURE)
}

/// A linear image in its full range, with premultiplied alpha.
fn decode_float(bytes: &[u8]) -> Result<Rgba32FImage, String> {
    if exr_channels::lacks_rgb(bytes) {
        return exr_channels::decode(bytes);
    }
    Ok(decode_common(bytes)?.into_rgba32f())
}

/// The formats that the `image` crate reads.
fn decode_common(bytes: &[u8]) -> Result<DynamicImage, String> {
    if bytes.starts_with(LFS_POINTER) {
        return Err("it is a Git LFS pointer; run `git lfs pull`".to_owned());
    }
    let format = image::guess_format(bytes).ok().filter(ImageFormat::reading_enabled);
    let explain = |error: ImageError| match error {
        ImageError::Limits(_) => "its size is past the limit on texture pixels".to_owned(),
        _ if format.is_some() => error.to_string(),
        _ => "it is not a PNG, JPEG, TGA, BMP, TIFF, WebP, DDS, KTX2 or EXR image".to_owned(),
    };
    // TGA is the one format with no signature.
    let mut reader = ImageReader::with_format(Cursor::new(bytes), format.unwrap_or(ImageFormat::Tga));
    let mut limits = Limits::default();
    limits.max_alloc = Some(MOST_DECODED_BYTES);
    reader.limits(limits);
    let decoder = reader.into_decoder().map_err(explain)?;
    let (width, height) = decoder.dimensions();
    check_size(width, height)?;
    DynamicImage::from_decoder(decoder).map_err(explain)
}
