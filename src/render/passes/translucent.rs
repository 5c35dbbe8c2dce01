//! Translucent surfaces, blended from back to front into the frame's colour.

use super::Slabs;
use crate::render::draw::{DrawList, MeshPipelines, MeshState, PassInputs};
use crate::render::gpu::{Gpu, TargetState};
use crate::render::resources::MeshLayouts;

pub struct TranslucentPass {
    gpu: Gpu,
    pipelines: MeshPipelines,
}

impl TranslucentPass {
    pub fn new(gpu: &Gpu, layouts: &MeshLayouts) -> Self {
        let pipelines = MeshPipelines::new(gpu, layouts, MeshState::blended("translucent", "surface.wgsl"));
        Self { gpu: gpu.clone(), pipelines }
    }

    /// The surfaces are drawn once for each slab, or once in all if there are none.
    pub fn record(
        &mut self,
        pass: &mut wgpu::RenderPass<'_>,
        target: TargetState,
        list: &DrawList,
        slabs: &Slabs,
        lighting: Option<&PassInputs>,
    ) {
        let mut calls = slabs.sorted.as_ref().unwrap_or(&list.queues.translucent);
        if slabs.inputs.is_empty() {
            self.pipelines.record(pass, target, list, calls, lighting);
        }
        for slab in &slabs.inputs {
            let inputs = PassInputs::joined(&self.gpu, "translucent inputs", &[Some(slab), lighting]);
            self.pipelines.record(pass, target, list, calls, inputs.as_ref());
            calls = &list.queues.translucent;
        }
    }
}
