//! Encoding pictures and arrays.

use std::io::{self, Write};
use std::path::Path;

use image::codecs::gif::{GifEncoder, Repeat};
use image::codecs::jpeg::JpegEncoder;
use image::codecs::png::{CompressionType, FilterType, PngEncoder};
use image::{Delay, ExtendedColorType, Frame, ImageEncoder, ImageError, RgbaImage};

use super::{PendingFile, WriteError};

const JPEG_QUALITY: u8 = 92;
/// How hastily a palette is chosen, from 1 to 30.
const STILL_GIF_SPEED: i32 = 10;
const ANIMATED_GIF_SPEED: i32 = 20;
/// GIF counts time in hundredths of a second, and browsers slow down a frame that is shorter than two.
const SHORTEST_CENTISECONDS: f64 = 2.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Format {
    Png,
    Jpeg,
    Gif,
    Mp4,
    WebM,
}

impl Format {
    /// PNG where there is no extension, as for standard output.
    pub fn of(path: &Path) -> Option<Self> {
        path.extension().map_or(Some(Self::Png), |extension| Self::named(&extension.to_string_lossy()))
    }

    pub fn named(name: &str) -> Option<Self> {
        match name.to_lowercase().as_str() {
            "png" => Some(Self::Png),
            "jpg" | "jpeg" => Some(Self::Jpeg),
            "gif" => Some(Self::Gif),
            "mp4" => Some(Self::Mp4),
            "webm" => Some(Self::WebM),
            _ => None,
        }
    }

    pub fn extension(self) -> &'static str {
        match self {
            Self::Png => "png",
            Self::Jpeg => "jpg",
            Self::Gif => "gif",
            Self::Mp4 => "mp4",
            Self::WebM => "webm",
        }
    }

    pub fn is_video(self) -> bool {
        matches!(self, Self::Mp4 | Self::WebM)
    }

    /// Whether one file holds all the frames.
    pub fn is_animated(self) -> bool {
        self == Self::Gif || self.is_video()
    }
}

fn cause(error: ImageError) -> io::Error {
    if let ImageError::IoError(cause) = error { cause } else { io::Error::other(error) }
}

pub fn write_image(
    path: &Path,
    format: Format,
    [width, height]: [u32; 2],
    rgba: &[u8],
) -> Result<PendingFile, WriteError> {
    let pixels = rgba.as_chunks::<4>().0;
    let mut bytes = Vec::new();
    let rgb = || pixels.iter().map(|&[red, green, blue, _]| [red, green, blue]).collect::<Vec<_>>().into_flattened();
    let png = PngEncoder::new_with_quality(&mut bytes, CompressionType::Fast, FilterType::Up);
    let encoded = match format {
        Format::Png if is_opaque(pixels) => png.write_image(&rgb(), width, height, ExtendedColorType::Rgb8),
        Format::Png => png.write_image(rgba, width, height, ExtendedColorType::Rgba8),
        Format::Jpeg => JpegEncoder::new_with_quality(&mut bytes, JPEG_QUALITY).write_image(
            &rgb(),
            width,
            height,
            ExtendedColorType::Rgb8,
        ),
        Format::Gif => GifEncoder::new_with_speed(&mut bytes, STILL_GIF_SPEED).encode(
            rgba,
            width,
            height,
            ExtendedColorType::Rgba8,
        ),
        Format::Mp4 | Format::WebM => Err(io::Error::other("a single picture must be a .png, .jpg or .gif").into()),
    };
    encoded.map_err(|error| WriteError::new(path, cause(error)))?;
    write_bytes(path, &[&bytes])
}

/// It never stops early, so that the compiler can vectorise it.
fn is_opaque(pixels: &[[u8; 4]]) -> bool {
    pixels.iter().fold(255, |all, pixel| all & pixel[3]) == 255
}

fn write_bytes(path: &Path, pieces: &[&[u8]]) -> Result<PendingFile, WriteError> {
    let mut pending = PendingFile::create(path)?;
    for piece in pieces {
        pending.write_all(piece).map_err(|cause| pending.error(cause))?;
    }
    Ok(pending)
}

pub fn write_depth(path: &Path, [width, height]: [u32; 2], distances: &[f32]) -> Result<PendingFile, WriteError> {
    write_array(path, "f4", &format!("{height}, {width}"), bytemuck::cast_slice(distances))
}

pub fn write_normals(path: &Path, [width, height]: [u32; 2], normals: &[[f32; 3]]) -> Result<PendingFile, WriteError> {
    write_array(path, "f4", &format!("{height}, {width}, 3"), bytemuck::cast_slice(normals))
}

pub fn write_ids(path: &Path, [width, height]: [u32; 2], ids: &[u32]) -> Result<PendingFile, WriteError> {
    write_array(path, "u4", &format!("{height}, {width}"), bytemuck::cast_slice(ids))
}

/// NumPy's format, version 1.0: a header padded to 64 bytes, then the rows.
fn write_array(path: &Path, kind: &str, shape: &str, rows: &[u8]) -> Result<PendingFile, WriteError> {
    let order = if cfg!(target_endian = "little") { '<' } else { '>' };
    let fields = format!("{{'descr': '{order}{kind}', 'fortran_order': False, 'shape': ({shape}), }}");
    let header = format!("{fields:<117}\n");
    let length = (header.len() as u16).to_le_bytes();
    write_bytes(path, &[b"\x93NUMPY\x01\x00", &length, header.as_bytes(), rows])
}

/// The ends of frames are rounded, and not their lengths, so that the whole keeps its speed.
fn delay_of(frame: u32, frame_seconds: f64) -> Delay {
    let start_of = |frame: u32| (f64::from(frame) * frame_seconds * 100.0).round();
    let centiseconds = (start_of(frame + 1) - start_of(frame)).clamp(SHORTEST_CENTISECONDS, u16::MAX.into());
    Delay::from_numer_denom_ms(centiseconds as u32 * 10, 1)
}

/// A looping GIF.
pub fn write_animation<E: From<WriteError>>(
    path: &Path,
    frame_seconds: f64,
    frames: impl Iterator<Item = Result<([u32; 2], Vec<u8>), E>>,
) -> Result<PendingFile, E> {
    let fail = |error: ImageError| WriteError::new(path, cause(error));
    let mut pending = PendingFile::create(path)?;
    let mut encoder = GifEncoder::new_with_speed(&mut pending, ANIMATED_GIF_SPEED);
    encoder.set_repeat(Repeat::Infinite).map_err(fail)?;
    for (number, frame) in (0..).zip(frames) {
        let ([width, height], rgba) = frame?;
        let pixels = RgbaImage::from_raw(width, height, rgba).unwrap_or_default();
        encoder.encode_frame(Frame::from_parts(pixels, 0, 0, delay_of(number, frame_seconds))).map_err(fail)?;
    }
    drop(encoder);
    Ok(pending)
}
