//! A decoded image.

use glam::{UVec2, Vec2};
use image::{RgbImage, Rgba, RgbaImage};

use super::sampler::Sampler;

/// With straight alpha, top row first.
#[derive(Debug)]
pub enum Pixels {
    Rgb(RgbImage),
    Rgba(RgbaImage),
}

impl Pixels {
    pub fn from_fn(size: UVec2, texel: impl Fn(u32, u32) -> [u8; 4]) -> Self {
        Self::Rgba(RgbaImage::from_fn(size.x, size.y, |x, y| Rgba(texel(x, y))))
    }

    pub fn size(&self) -> UVec2 {
        match self {
            Self::Rgb(image) => image.dimensions().into(),
            Self::Rgba(image) => image.dimensions().into(),
        }
    }

    pub fn bytes(&self) -> &[u8] {
        match self {
            Self::Rgb(image) => image,
            Self::Rgba(image) => image,
        }
    }

    pub fn byte_count(&self) -> u64 {
        self.bytes().len() as u64
    }

    #[inline]
    pub fn texel(&self, x: u32, y: u32) -> [u8; 4] {
        match self {
            Self::Rgb(image) => {
                let [red, green, blue] = image.get_pixel(x, y).0;
                [red, green, blue, u8::MAX]
            }
            Self::Rgba(image) => image.get_pixel(x, y).0,
        }
    }

    /// The texel under a point, where 0,0 is the top left corner and 1,1 the bottom right.
    pub fn texel_at(&self, point: Vec2, sampler: Sampler) -> [u8; 4] {
        let wrapped = Vec2::new(sampler.wrap[0].apply(point.x), sampler.wrap[1].apply(point.y));
        let texel = (wrapped * self.size().as_vec2()).as_uvec2().min(self.size() - 1);
        self.texel(texel.x, texel.y)
    }
}
