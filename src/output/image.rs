//! Finished pictures in memory, and writing text on them.

use std::io;
use std::path::Path;

use ab_glyph::ScaleFont;
use glam::{DVec2, IVec2, UVec2, dvec2};

use super::label::glyphs;
use super::{Format, Label, PendingFile, Srgba, WriteError, text_width, write_depth, write_image};
use crate::settings::{LINEAR_OF_BYTE, byte_of_linear};

/// A picture: sRGB with straight alpha, top row first.
#[derive(Clone, Debug, PartialEq)]
pub struct Image {
    size: UVec2,
    pixels: Vec<[u8; 4]>,
}

impl Image {
    pub(crate) fn filled(size: UVec2, ink: Srgba) -> Self {
        Self { size, pixels: vec![ink.0; size.x as usize * size.y as usize] }
    }

    /// The GPU blends with premultiplied alpha, in linear light.
    pub(crate) fn from_gpu(size: UVec2, mut pixels: Vec<[u8; 4]>, translucent: bool) -> Self {
        for pixel in pixels.iter_mut().take_while(|_| translucent).filter(|pixel| !matches!(pixel[3], 0 | 255)) {
            let alpha = f32::from(pixel[3]) / 255.0;
            pixel[..3].iter_mut().for_each(|byte| *byte = byte_of_linear(LINEAR_OF_BYTE[usize::from(*byte)] / alpha));
        }
        Self { size, pixels }
    }

    /// Width and height.
    pub fn size(&self) -> [u32; 2] {
        self.size.into()
    }

    /// Red, green, blue and alpha at a column and row. Panics outside the picture.
    pub fn pixel(&self, x: u32, y: u32) -> [u8; 4] {
        self.pixels[index(self.size, x, y)]
    }

    /// Four bytes for each pixel.
    pub fn rgba(&self) -> &[u8] {
        self.pixels.as_flattened()
    }

    /// Writes a PNG, JPEG or GIF file, by the path's extension, whole or not at all.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), WriteError> {
        self.encode_to(path.as_ref())?.commit()
    }

    pub(crate) fn encode_to(&self, path: &Path) -> Result<PendingFile, WriteError> {
        let unknown = || WriteError::new(path, io::Error::other("the name must end in .png, .jpg or .gif"));
        write_image(path, Format::of(path).ok_or_else(unknown)?, self.size(), self.rgba())
    }

    fn blend(&mut self, at: IVec2, ink: Srgba, coverage: f32) {
        let Some(at) = UVec2::try_from(at).ok().filter(|at| at.cmplt(self.size).all()) else { return };
        let pixel = &mut self.pixels[index(self.size, at.x, at.y)];
        let over = coverage.min(1.0) * f32::from(ink.0[3]) / 255.0;
        let under = f32::from(pixel[3]) / 255.0 * (1.0 - over);
        if over > 0.0 {
            let mix = |channel: usize| {
                (f32::from(ink.0[channel]) * over + f32::from(pixel[channel]) * under) / (over + under)
            };
            *pixel = [mix(0), mix(1), mix(2), (over + under) * 255.0].map(|value| (value + 0.5) as u8);
        }
    }

    pub(crate) fn paste(&mut self, other: &Self, origin: UVec2) {
        paste(&mut self.pixels, self.size, &other.pixels, other.size, origin);
    }

    /// A rectangle with rounded corners.
    pub(crate) fn fill(&mut self, centre: DVec2, half: DVec2, rounding: f64, ink: Srgba) {
        let (low, high) = ((centre - half).floor().as_ivec2(), (centre + half).ceil().as_ivec2());
        for at in (low.y..high.y).flat_map(|y| (low.x..high.x).map(move |x| IVec2::new(x, y))) {
            let beyond = ((at.as_dvec2() + 0.5 - centre).abs() - half + rounding).max(DVec2::ZERO).length() - rounding;
            self.blend(at, ink, if rounding > 0.0 { (0.5 - beyond) as f32 } else { 1.0 });
        }
    }

    pub(crate) fn write(&mut self, label: &Label) {
        let mut pen = (label.centre + dvec2(-text_width(&label.text, label.height) / 2.0, label.height * 0.33)).round();
        for (font, glyph, advance) in glyphs(&label.text, label.height) {
            if let Some(outline) =
                font.outline_glyph(glyph.with_scale_and_position(font.scale, (pen.x as f32, pen.y as f32)))
            {
                let corner = IVec2::new(outline.px_bounds().min.x as i32, outline.px_bounds().min.y as i32);
                // The light face needs a little more weight to stand up on a slide.
                outline.draw(|x, y, coverage| {
                    self.blend(corner + UVec2::new(x, y).as_ivec2(), label.colour, coverage * 1.45)
                });
            }
            pen.x += advance;
        }
    }

    /// Writes a label on a patch of `ground`, so that it can be read over anything.
    pub(crate) fn tag(&mut self, label: &Label, ground: Srgba) {
        let half = dvec2(text_width(&label.text, label.height) / 2.0 + label.height * 0.22, label.height * 0.58);
        self.fill(label.centre, half, label.height * 0.25, ground.faded(0.72));
        self.write(label);
    }
}

fn index(size: UVec2, x: u32, y: u32) -> usize {
    assert!(x < size.x && y < size.y, "{x},{y} is outside a picture of {size}");
    y as usize * size.x as usize + x as usize
}

fn paste<T: Copy>(into: &mut [T], size: UVec2, other: &[T], other_size: UVec2, origin: UVec2) {
    for (y, row) in (origin.y..size.y).zip(other.chunks(other_size.x as usize)) {
        let width = row.len().min(size.x.saturating_sub(origin.x) as usize);
        into[y as usize * size.x as usize + origin.x.min(size.x) as usize..][..width].copy_from_slice(&row[..width]);
    }
}

/// The distance along the view direction at each pixel's centre, top row first; 0 where nothing is drawn.
#[derive(Clone, Debug, PartialEq)]
pub struct DepthMap {
    size: UVec2,
    distances: Vec<f32>,
}

impl DepthMap {
    pub(crate) fn empty(size: UVec2) -> Self {
        Self { size, distances: vec![0.0; size.x as usize * size.y as usize] }
    }

    pub(crate) fn paste(&mut self, distances: &[f32], size: UVec2, origin: UVec2) {
        paste(&mut self.distances, self.size, distances, size, origin);
    }

    /// Width and height.
    pub fn size(&self) -> [u32; 2] {
        self.size.into()
    }

    /// The distance at a column and row. Panics outside the picture.
    pub fn at(&self, x: u32, y: u32) -> f32 {
        self.distances[index(self.size, x, y)]
    }

    /// One value for each pixel.
    pub fn distances(&self) -> &[f32] {
        &self.distances
    }

    /// Writes a NumPy `.npy` file, whole or not at all.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), WriteError> {
        write_depth(path.as_ref(), self.size(), &self.distances)?.commit()
    }
}
