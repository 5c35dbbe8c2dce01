//! Polygons' edges, blended into the frame's colour.

use crate::render::draw::{DrawList, MeshPipelines, MeshState};
use crate::render::gpu::{Gpu, TargetState};
use crate::render::resources::MeshLayouts;

pub struct EdgePass(MeshPipelines);

impl EdgePass {
    pub fn new(gpu: &Gpu, layouts: &MeshLayouts) -> Self {
        Self(MeshPipelines::new(gpu, layouts, MeshState::blended("edges", "edges.wgsl")))
    }

    pub fn record(&mut self, pass: &mut wgpu::RenderPass<'_>, target: TargetState, list: &DrawList) {
        self.0.record(pass, target, list, &list.queues.edges, None);
    }
}
