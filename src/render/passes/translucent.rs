//! Translucent surfaces, blended from back to front into the frame's colour.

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

    /// The sorted triangles are drawn once for each of the peel pass's slabs, or once in all if it gave none.
    pub fn record(
        &mut self,
        pass: &mut wgpu::RenderPass<'_>,
        target: TargetState,
        list: &DrawList,
        slabs: &[PassInputs],
        lighting: Option<&PassInputs>,
    ) {
        if slabs.is_empty() {
            self.pipelines.record(pass, target, list, &list.queues.translucent, lighting);
        }
        for slab in slabs {
            let inputs = PassInputs::joined(&self.gpu, "translucent inputs", &[Some(slab), lighting]);
            self.pipelines.record(pass, target, list, &list.queues.translucent, inputs.as_ref());
        }
    }
}
