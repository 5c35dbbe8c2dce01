//! Finished arrays of normals in memory.

use std::path::Path;

use glam::UVec2;

use super::grid::index;
use super::{WriteError, write_normals};

/// The unit normal in world space at each pixel's centre, on the side that is seen, top row first; 0 where nothing is
/// drawn. A line, or a point with no normal, faces the eye.
#[derive(Clone, Debug, PartialEq)]
pub struct NormalMap {
    size: UVec2,
    normals: Vec<[f32; 3]>,
}

impl NormalMap {
    pub(crate) fn new(size: UVec2, normals: Vec<[f32; 3]>) -> Self {
        Self { size, normals }
    }

    /// Width and height.
    pub fn size(&self) -> [u32; 2] {
        self.size.into()
    }

    /// The normal at a column and row. Panics outside the picture.
    pub fn at(&self, x: u32, y: u32) -> [f32; 3] {
        self.normals[index(self.size, x, y)]
    }

    /// One value for each pixel.
    pub fn normals(&self) -> &[[f32; 3]] {
        &self.normals
    }

    /// Writes a NumPy `.npy` file, whole or not at all.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), WriteError> {
        write_normals(path.as_ref(), self.size(), &self.normals)?.commit()
    }
}
