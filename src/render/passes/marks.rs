//! Edges and the selection, blended into the frame's colour.

use crate::render::draw::{DrawList, MeshPipelines, MeshState};
use crate::render::gpu::{Gpu, TargetState};
use crate::render::resources::MeshLayouts;

pub struct MarksPass(MeshPipelines);

impl MarksPass {
    pub fn new(gpu: &Gpu, layouts: &MeshLayouts) -> Self {
        Self(MeshPipelines::new(gpu, layouts, MeshState::blended("marks", "marks.wgsl")))
    }

    pub fn record(&mut self, pass: &mut wgpu::RenderPass<'_>, target: TargetState, list: &DrawList) {
        self.0.record(pass, target, list, &list.queues.marks, None);
    }
}
