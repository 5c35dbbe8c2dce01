//! Edges and the selection, blended into the frame's colour.

use crate::render::draw::{DrawList, MeshPipelines, MeshState};
use crate::render::gpu::{DepthTest, Gpu, TargetState};
use crate::render::resources::MeshLayouts;

const STATE: MeshState = MeshState {
    label: "marks",
    shader: "marks.wgsl",
    blend: Some(wgpu::BlendState::PREMULTIPLIED_ALPHA_BLENDING),
    depth_test: DepthTest::ReadOnly,
};

pub struct MarksPass(MeshPipelines);

impl MarksPass {
    pub fn new(gpu: &Gpu, layouts: &MeshLayouts) -> Self {
        Self(MeshPipelines::new(gpu, layouts, STATE))
    }

    pub fn record(&mut self, pass: &mut wgpu::RenderPass<'_>, target: TargetState, list: &DrawList) {
        self.0.record(pass, target, list, &list.queues.marks);
    }
}
