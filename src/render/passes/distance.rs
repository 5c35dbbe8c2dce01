//! The distance of every surface, or its normal and part, into a texture of its own. Arrays and occlusion read it.

use super::CapPass;
use crate::render::context::ViewContext;
use crate::render::draw::{DrawList, MeshPipelines, MeshState};
use crate::render::gpu::{Attachments, Gpu, TargetPool};
use crate::render::resources::MeshLayouts;

pub struct DistancePass {
    /// Floats are held as their bits. Integers are the one 32-bit kind that every back end can draw to and read back.
    format: wgpu::TextureFormat,
    surfaces: MeshPipelines,
    cap: CapPass,
}

impl DistancePass {
    pub fn new(gpu: &Gpu, layouts: &MeshLayouts) -> Self {
        Self::with_shader(gpu, layouts, "distance.wgsl", wgpu::TextureFormat::R32Uint)
    }

    /// Draws the same fragments, but keeps their normals and the ids of their parts.
    pub fn for_attributes(gpu: &Gpu, layouts: &MeshLayouts) -> Self {
        Self::with_shader(gpu, layouts, "attributes.wgsl", wgpu::TextureFormat::Rgba32Uint)
    }

    fn with_shader(gpu: &Gpu, layouts: &MeshLayouts, shader: &'static str, format: wgpu::TextureFormat) -> Self {
        let surfaces = MeshPipelines::new(gpu, layouts, MeshState::opaque("distance", shader));
        Self { format, surfaces, cap: CapPass::new(gpu, layouts, shader) }
    }

    /// The result is 0 where nothing is drawn.
    pub fn draw(
        &mut self,
        encoder: &mut wgpu::CommandEncoder,
        context: &ViewContext<'_>,
        list: &DrawList,
        targets: &mut TargetPool,
    ) -> wgpu::Texture {
        let distances = targets.get("distances", context.view.size, self.format, 1);
        let attachments = Attachments::with_depth(targets, &distances, 1, list.depth);
        let mut pass = attachments.begin(encoder, "distance", Some(wgpu::Color::TRANSPARENT));
        self.surfaces.record(&mut pass, attachments.state(), list, &list.queues.opaque, None);
        self.cap.record(&mut pass, attachments.state(), list, None);
        distances
    }
}
