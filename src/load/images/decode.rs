//! Which decoder takes which image.

use std::io::Cursor;

use glam::UVec2;
use image::codecs::hdr::HdrDecoder;
use image::{DynamicImage, ImageDecoder, ImageError, ImageFormat, ImageReader, Limits, Rgb32FImage, Rgba32FImage};

use super::limits::{MOST_DECODED_BYTES, check_size};
use super::{dds, float, ktx2, openexr};
use crate::scene::Pixels;

const LFS_POINTER: &[u8] = b"version https://git-lfs";
const RADIANCE_SIGNATURE: &[u8] = b"#?";

/// An image as colours: sRGB, with straight alpha.
pub fn decode(bytes: &[u8]) -> Result<Pixels, String> {
    if is_linear(bytes) {
        return Ok(Pixels::Rgba(float::to_colours(&decode_float(bytes)?)));
    }
    decode_numbers(bytes)
}

/// An image as the numbers that it holds, for normals, heights and opacity.
pub fn decode_numbers(bytes: &[u8]) -> Result<Pixels, String> {
    if is_linear(bytes) {
        Ok(Pixels::Rgba(float::to_numbers(&decode_float(bytes)?)))
    } else if bytes.starts_with(dds::SIGNATURE) {
        dds::decode(bytes).map(Pixels::Rgba)
    } else if bytes.starts_with(ktx2::SIGNATURE) {
        ktx2::decode(bytes).map(Pixels::Rgba)
    } else {
        Ok(match decode_common(bytes)? {
            DynamicImage::ImageRgb8(image) => Pixels::Rgb(image),
            grey @ DynamicImage::ImageLuma8(_) => Pixels::Rgb(grey.into_rgb8()),
            other => Pixels::Rgba(other.into_rgba8()),
        })
    }
}

/// A Radiance or EXR image in its full range.
pub fn decode_radiance(bytes: &[u8]) -> Result<Rgb32FImage, String> {
    if is_linear(bytes) && openexr::lacks_rgb(bytes) {
        return Ok(DynamicImage::from(openexr::decode(bytes)?).into_rgb32f());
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
    bytes.starts_with(openexr::SIGNATURE)
}

/// A linear image in its full range, with premultiplied alpha.
fn decode_float(bytes: &[u8]) -> Result<Rgba32FImage, String> {
    if openexr::lacks_rgb(bytes) {
        return openexr::decode(bytes);
    }
    Ok(decode_common(bytes)?.into_rgba32f())
}

/// As the header of a format that the `image` crate reads gives it.
pub fn stated_size(bytes: &[u8]) -> Option<UVec2> {
    open_common(bytes).ok().map(|decoder| decoder.dimensions().into())
}

/// The formats that the `image` crate reads.
fn decode_common(bytes: &[u8]) -> Result<DynamicImage, String> {
    DynamicImage::from_decoder(open_common(bytes)?).map_err(|error| explain(&error, bytes))
}

fn open_common(bytes: &[u8]) -> Result<impl ImageDecoder, String> {
    if bytes.starts_with(LFS_POINTER) {
        return Err("it is a Git LFS pointer; run `git lfs pull`".to_owned());
    }
    // TGA is the one format with no signature.
    let mut reader = ImageReader::with_format(Cursor::new(bytes), format_of(bytes).unwrap_or(ImageFormat::Tga));
    let mut limits = Limits::default();
    limits.max_alloc = Some(MOST_DECODED_BYTES);
    reader.limits(limits);
    let decoder = reader.into_decoder().map_err(|error| explain(&error, bytes))?;
    let (width, height) = decoder.dimensions();
    check_size(width, height)?;
    Ok(decoder)
}

fn format_of(bytes: &[u8]) -> Option<ImageFormat> {
    image::guess_format(bytes).ok().filter(ImageFormat::reading_enabled)
}

fn explain(error: &ImageError, bytes: &[u8]) -> String {
    match error {
        ImageError::Limits(_) => "its size is past the limit on texture pixels".to_owned(),
        _ if format_of(bytes).is_some() => error.to_string(),
        _ => "it is not a PNG, JPEG, TGA, BMP, TIFF, WebP, DDS, KTX2 or EXR image".to_owned(),
    }
}
