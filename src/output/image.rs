//! Finished pictures in memory, and writing text on them.

use std::io;
use std::path::Path;

use ab_glyph::ScaleFont;
use glam::{DVec2, IVec2, UVec2, dvec2};

use super::grid::{index, paste};
use super::label::{Glyph, glyphs};
use super::{Format, Label, PendingFile, Srgba, WriteError, text_width, write_image};
use crate::settings::{LINEAR_OF_BYTE, byte_of_linear};

/// The font is light, so its coverage is boosted to keep it legible on a slide.
const TEXT_WEIGHT: f32 = 1.45;
/// How far the baseline lies below the middle of a line of text, in ems.
const BASELINE_DROP: f64 = 0.33;

/// A picture: sRGB with straight alpha, top row first.
#[derive(Clone, Debug, PartialEq)]
pub struct Image {
    size: UVec2,
    pixels: Vec<[u8; 4]>,
}

impl Image {
    pub(crate) fn filled(size: UVec2, colour: Srgba) -> Self {
        Self { size, pixels: vec![colour.0; size.x as usize * size.y as usize] }
    }

    /// The GPU blends with premultiplied alpha, in linear light.
    pub(crate) fn from_gpu(size: UVec2, mut pixels: Vec<[u8; 4]>, translucent: bool) -> Self {
        if translucent {
            for pixel in &mut pixels {
                unpremultiply(pixel);
            }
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

    /// The Porter-Duff "over" operator. Pixels outside the picture are ignored.
    fn blend(&mut self, at: IVec2, colour: Srgba, coverage: f32) {
        let Some(at) = UVec2::try_from(at).ok().filter(|at| at.cmplt(self.size).all()) else { return };
        let pixel = &mut self.pixels[index(self.size, at.x, at.y)];
        let over = coverage.min(1.0) * f32::from(colour.0[3]) / 255.0;
        let under = f32::from(pixel[3]) / 255.0 * (1.0 - over);
        if over > 0.0 {
            let mix = |channel: usize| {
                (f32::from(colour.0[channel]) * over + f32::from(pixel[channel]) * under) / (over + under)
            };
            *pixel = [mix(0), mix(1), mix(2), (over + under) * 255.0].map(|value| (value + 0.5) as u8);
        }
    }

    pub(crate) fn paste(&mut self, other: &Self, origin: UVec2) {
        paste(&mut self.pixels, self.size, &other.pixels, other.size, origin);
    }

    /// A rectangle with rounded corners.
    pub(crate) fn fill(&mut self, centre: DVec2, half: DVec2, rounding: f64, colour: Srgba) {
        let low = (centre - half).floor().as_ivec2();
        let high = (centre + half).ceil().as_ivec2();
        for y in low.y..high.y {
            for x in low.x..high.x {
                let at = IVec2::new(x, y);
                let past_straight_sides = (at.as_dvec2() + 0.5 - centre).abs() - half + rounding;
                let signed_distance = past_straight_sides.max(DVec2::ZERO).length() - rounding;
                let coverage = if rounding > 0.0 { (0.5 - signed_distance) as f32 } else { 1.0 };
                self.blend(at, colour, coverage);
            }
        }
    }

    /// A line with round ends, which is a dot if they are the same.
    pub(crate) fn stroke(&mut self, [start, end]: [DVec2; 2], width: f64, colour: Srgba) {
        let low = (start.min(end) - width).max(DVec2::ZERO).as_ivec2();
        let high = (start.max(end) + width).min(self.size.as_dvec2()).ceil().as_ivec2();
        let along = end - start;
        for y in low.y..high.y {
            for x in low.x..high.x {
                let at = IVec2::new(x, y);
                let from_start = at.as_dvec2() + 0.5 - start;
                let nearest = (from_start.dot(along) / along.length_squared().max(f64::EPSILON)).clamp(0.0, 1.0);
                self.blend(at, colour, (width / 2.0 + 0.5 - from_start.distance(along * nearest)) as f32);
            }
        }
    }

    pub(crate) fn write(&mut self, label: &Label) {
        let width = text_width(&label.text, label.height);
        let mut pen = (label.centre + dvec2(-width / 2.0, label.height * BASELINE_DROP)).round();
        for Glyph { font, id, advance } in glyphs(&label.text, label.height) {
            let placed = id.with_scale_and_position(font.scale, (pen.x as f32, pen.y as f32));
            if let Some(outline) = font.outline_glyph(placed) {
                let corner = IVec2::new(outline.px_bounds().min.x as i32, outline.px_bounds().min.y as i32);
                outline.draw(|x, y, coverage| {
                    self.blend(corner + UVec2::new(x, y).as_ivec2(), label.colour, coverage * TEXT_WEIGHT);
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

fn unpremultiply([colour @ .., alpha]: &mut [u8; 4]) {
    if matches!(*alpha, 0 | 255) {
        return;
    }
    let alpha = f32::from(*alpha) / 255.0;
    for byte in colour {
        *byte = byte_of_linear(LINEAR_OF_BYTE[usize::from(*byte)] / alpha);
    }
}
