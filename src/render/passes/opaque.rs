//! Opaque and cut-out surfaces, into the frame's colour and depth.

use crate::render::draw::{DrawList, MeshPipelines, MeshState, PassInputs};
use crate::render::gpu::{Gpu, TargetState};
use crate::render::resources::MeshLayouts;

pub struct OpaquePass(MeshPipelines);

impl OpaquePass {
    pub fn new(gpu: &Gpu, layouts: &MeshLayouts) -> Self {
        Self(MeshPipelines::new(gpu, layouts, MeshState::opaque("opaque", "surface.wgsl")))
    }

    pub fn record(
        &mut self,
        pass: &mut wgpu::RenderPass<'_>,
        target: TargetState,
        list: &DrawList,
        inputs: Option<&PassInputs>,
    ) {
        self.0.record(pass, target, list, &list.queues.opaque, inputs);
    }
}
