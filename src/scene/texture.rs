//! Images, and how they are sampled.

use glam::{UVec2, Vec2};
use image::RgbaImage;

use crate::settings::Filter;

/// UVs that pass the edge of an image by no more than this were meant to end there.
pub const UV_SLACK: f32 = 0.005;

/// An image with straight alpha, top row first.
#[derive(Debug)]
pub struct Texture {
    pub pixels: RgbaImage,
}

impl Texture {
    pub fn new(pixels: RgbaImage) -> Self {
        Self { pixels }
    }

    pub fn size(&self) -> UVec2 {
        self.pixels.dimensions().into()
    }

    /// The texel under a point, where 0,0 is the top left corner and 1,1 the bottom right.
    pub fn texel_at(&self, point: Vec2, sampler: Sampler) -> [u8; 4] {
        let wrapped = Vec2::new(sampler.wrap[0].apply(point.x), sampler.wrap[1].apply(point.y));
        let texel = (wrapped * self.size().as_vec2()).as_uvec2().min(self.size() - 1);
        self.pixels.get_pixel(texel.x, texel.y).0
    }
}

/// What a coordinate outside 0..1 reads.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Wrap {
    #[default]
    Repeat,
    Clamp,
    Mirror,
}

impl Wrap {
    fn apply(self, coordinate: f32) -> f32 {
        match self {
            Self::Repeat => coordinate - coordinate.floor(),
            Self::Clamp => coordinate.clamp(0.0, 1.0),
            Self::Mirror => 1.0 - (coordinate.rem_euclid(2.0) - 1.0).abs(),
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Sampler {
    /// Across the image, and down it.
    pub wrap: [Wrap; 2],
    pub filter: Filter,
    /// Reads only the largest level, however small the image is seen.
    pub skips_mipmaps: bool,
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn mirroring_turns_every_other_tile_round() {
        assert_eq!(
            [-0.25, 0.25, 1.25, 2.25].map(|coordinate| Wrap::Mirror.apply(coordinate)),
            [0.25, 0.25, 0.75, 0.25]
        );
    }
}
