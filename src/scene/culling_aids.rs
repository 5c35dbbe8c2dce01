//! What occlusion culling keeps of a model from one frame to the next. Each is worked out when it is first of use.

use std::sync::OnceLock;

use rayon::prelude::*;

use crate::geometry::{Mesh, Occluder, Primitive, find_occluders};
use crate::viewing::Bounds;

/// A block is this many consecutive triangle indices. Files keep neighbours together, so most blocks are compact.
pub const BLOCK_INDICES: usize = 3 * 256;

#[derive(Debug, Default)]
pub struct CullingAids {
    occluders: OnceLock<Vec<Occluder>>,
    block_bounds: OnceLock<Vec<Bounds>>,
}

impl CullingAids {
    /// The first call decides how many there may be.
    pub fn occluders(&self, mesh: &Mesh, most: usize, is_assembly: bool) -> &[Occluder] {
        // Threads must not wait on the lock, since one that fills it may be handed their work meanwhile.
        if let Some(known) = self.occluders.get() {
            return known;
        }
        let found = find_occluders(mesh, most, is_assembly);
        self.occluders.get_or_init(|| found)
    }

    pub fn block_bounds(&self, mesh: &Mesh) -> &[Bounds] {
        if let Some(known) = self.block_bounds.get() {
            return known;
        }
        let blocks = mesh.indices(Primitive::Triangle).par_chunks(BLOCK_INDICES);
        let found = blocks.map(|block| mesh.bounds_of(block)).collect();
        self.block_bounds.get_or_init(|| found)
    }
}
