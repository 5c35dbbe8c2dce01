//! Opaque and cut-out surfaces, into the frame's colour and depth.

use crate::render::draw::{DrawList, MeshPipelines, MeshState};
use crate::render::gpu::{DepthTest, Gpu, TargetState};
use crate::render::resources::MeshLayouts;

const STATE: MeshState =
    MeshState { label: "opaque", shader: "surface.wgsl", blend: None, depth_test: DepthTest::ReadWrite };

pub struct OpaquePass(MeshPipelines);

impl OpaquePass {
    pub fn new(gpu: &Gpu, layouts: &MeshLayouts) -> Self {
        Self(MeshPipelines::new(gpu, layouts, STATE))
    }

    pub fn record(&mut self, pass: &mut wgpu::RenderPass<'_>, target: TargetState, list: &DrawList) {
        self.0.record(pass, target, list, &list.queues.opaque);
    }
}
