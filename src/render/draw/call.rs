//! One draw call, and what its pipeline depends on.

use std::ops::Range;
use std::sync::Arc;

use crate::geometry::Primitive;
use crate::render::gpu::Features;
use crate::render::resources::{GpuMaterials, GpuMesh};
use crate::settings::Cull;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct PipelineKey {
    pub features: Features,
    /// The maps in the material's bind group; empty where the shader samples none of them.
    pub bound_maps: Features,
    pub primitive: Primitive,
    pub cull: Cull,
    /// Whether the transform turns the winding round.
    pub mirrored: bool,
    /// Pushes surfaces back by about this many pixels' worth of their slope, so that lines and points on them win.
    pub clearance: u8,
    pub precedence: Precedence,
}

/// Which of two surfaces in one plane is seen.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Precedence {
    Wins = -1,
    Even = 0,
    Yields = 1,
}

#[derive(Clone)]
pub struct DrawCall {
    pub key: PipelineKey,
    pub mesh: Arc<GpuMesh>,
    pub chunk: usize,
    pub range: Range<u32>,
    pub materials: Arc<GpuMaterials>,
    pub material: u32,
    /// Its place among the list's instance uniforms.
    pub instance: u32,
}

impl DrawCall {
    /// Whether the pipeline and buffers that were bound for `other` serve for it too.
    pub fn shares_state_with(&self, other: &Self) -> bool {
        self.key == other.key && self.chunk == other.chunk && Arc::ptr_eq(&self.mesh, &other.mesh)
    }
}
