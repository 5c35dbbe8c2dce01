//! One draw call, and what its pipeline depends on.

use std::ops::Range;
use std::sync::Arc;

use crate::geometry::Primitive;
use crate::render::gpu::Features;
use crate::render::resources::{GpuMaterials, GpuMesh};
use crate::settings::Cull;
use crate::viewing::Bounds;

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
    /// The places of its transforms in the list, where it draws several copies.
    pub copies: Option<Range<u32>>,
    /// In place of `range`, where each copy has lost some triangles.
    pub survivors: Option<Arc<Survivors>>,
    /// In the model.
    pub bounds: Bounds,
}

pub struct Survivors {
    pub indices: wgpu::Buffer,
    /// How many of them each copy takes in turn.
    pub counts: Vec<u32>,
}

/// Equal for calls that differ only in their instance.
#[derive(PartialEq, Eq, Hash)]
pub struct Subject {
    key: PipelineKey,
    mesh: *const GpuMesh,
    chunk: usize,
    range: Range<u32>,
    materials: *const GpuMaterials,
    material: u32,
}

impl DrawCall {
    pub fn subject(&self) -> Subject {
        Subject {
            key: self.key,
            mesh: Arc::as_ptr(&self.mesh),
            chunk: self.chunk,
            range: self.range.clone(),
            materials: Arc::as_ptr(&self.materials),
            material: self.material,
        }
    }

    pub fn copy_count(&self) -> u32 {
        self.copies.as_ref().map_or(1, |copies| copies.end - copies.start)
    }

    /// Whether the pipeline and buffers that were bound for `other` serve for it too.
    pub fn shares_state_with(&self, other: &Self) -> bool {
        let has_same_buffers = self.chunk == other.chunk && Arc::ptr_eq(&self.mesh, &other.mesh);
        self.key == other.key && has_same_buffers && other.survivors.is_none()
    }
}
