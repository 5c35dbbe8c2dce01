//! How images are sampled.

use crate::settings::Filter;

/// UVs that pass the edge of an image by no more than this were meant to end there.
pub const UV_SLACK: f32 = 0.005;

/// What a coordinate outside 0..1 reads.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Wrap {
    #[default]
    Repeat,
    Clamp,
    Mirror,
}

impl Wrap {
    pub fn apply(self, coordinate: f32) -> f32 {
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
