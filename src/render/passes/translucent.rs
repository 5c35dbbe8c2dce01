//! Translucent surfaces, blended from back to front into the frame's colour.

use crate::render::draw::{DrawList, MeshPipelines, MeshState, PassInputs};
use crate::render::gpu::{Gpu, TargetState};
use crate::render::resources::MeshLayouts;

pub struct TranslucentPass(MeshPipelines);

impl TranslucentPass {
    pub fn new(gpu: &Gpu, layouts: &MeshLayouts) -> Self {
        Self(MeshPipelines::new(gpu, layouts, MeshState::blended("translucent", "surface.wgsl")))
    }

    /// The sorted triangles are drawn once for each of the peel pass's slabs, or once in all if it gave none.
    pub fn record(
        &mut self,
        pass: &mut wgpu::RenderPass<'_>,
        target: TargetState,
        list: &DrawList,
        slabs: &[PassInputs],
    ) {
        if slabs.is_empty() {
            self.0.record(pass, target, list, &list.queues.translucent, None);
        }
        for slab in slabs {
            self.0.record(pass, target, list, &list.queues.translucent, Some(slab));
        }
    }
}
