//! Finished depth maps in memory.

use std::path::Path;

use glam::UVec2;

use super::grid::index;
use super::{WriteError, write_depth};

/// The distance along the view direction at each pixel's centre, top row first; 0 where nothing is drawn.
#[derive(Clone, Debug, PartialEq)]
pub struct DepthMap {
    size: UVec2,
    distances: Vec<f32>,
}

impl DepthMap {
    pub(crate) fn new(size: UVec2, distances: Vec<f32>) -> Self {
        Self { size, distances }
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
