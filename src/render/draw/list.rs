//! The draw calls of one view, by pass.

use super::call::DrawCall;
use crate::render::gpu::UniformArray;

/// What one picture cost.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct DrawStats {
    pub parts_drawn: usize,
    /// Wholly outside the frustum, and so never submitted.
    pub parts_culled: usize,
    pub draw_calls: usize,
    pub triangles: usize,
}

#[derive(Clone, Copy, PartialEq)]
pub enum ListKind {
    Colour,
    /// For a picture of distances, in which every surface is opaque.
    Distance,
}

#[derive(Default)]
pub struct DrawQueues {
    pub opaque: Vec<DrawCall>,
    /// Farthest first.
    pub translucent: Vec<DrawCall>,
    /// Edges and the selection.
    pub marks: Vec<DrawCall>,
}

pub struct DrawList {
    pub queues: DrawQueues,
    pub instances: UniformArray,
    /// The frame's uniform and `instances`.
    pub bind_group: wgpu::BindGroup,
    pub stats: DrawStats,
}
