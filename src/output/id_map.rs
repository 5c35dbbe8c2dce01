//! Finished arrays of part ids in memory.

use std::path::Path;

use glam::UVec2;

use super::grid::index;
use super::{WriteError, write_ids};

/// The part at each pixel's centre, by its place in [`Scene::parts_in`](crate::Scene::parts_in) from 1, top row
/// first; 0 where nothing is drawn.
#[derive(Clone, Debug, PartialEq)]
pub struct IdMap {
    size: UVec2,
    ids: Vec<u32>,
}

impl IdMap {
    /// The id of a section's cap, which is no part of the model.
    pub const CAP: u32 = u32::MAX;

    pub(crate) fn new(size: UVec2, ids: Vec<u32>) -> Self {
        Self { size, ids }
    }

    /// Width and height.
    pub fn size(&self) -> [u32; 2] {
        self.size.into()
    }

    /// The id at a column and row. Panics outside the picture.
    pub fn at(&self, x: u32, y: u32) -> u32 {
        self.ids[index(self.size, x, y)]
    }

    /// One value for each pixel.
    pub fn ids(&self) -> &[u32] {
        &self.ids
    }

    /// Writes a NumPy `.npy` file, whole or not at all.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), WriteError> {
        write_ids(path.as_ref(), self.size(), &self.ids)?.commit()
    }
}
