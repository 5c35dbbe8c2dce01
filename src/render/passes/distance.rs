//! The distance of every surface, into a texture of its own. Depth maps and ambient occlusion read it.

use super::CapPass;
use crate::render::context::ViewContext;
use crate::render::draw::{DrawList, MeshPipelines, MeshState};
use crate::render::gpu::{Attachments, Gpu, TargetPool};
use crate::render::resources::MeshLayouts;

/// It holds the bits of an f32. Integers are the one 32-bit kind that every back end can draw to and read back.
const FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::R32Uint;

const SHADER: &str = "distance.wgsl";

pub struct DistancePass {
    surfaces: MeshPipelines,
    cap: CapPass,
}

impl DistancePass {
    pub fn new(gpu: &Gpu, layouts: &MeshLayouts) -> Self {
        let surfaces = MeshPipelines::new(gpu, layouts, MeshState::opaque("distance", SHADER));
        Self { surfaces, cap: CapPass::new(gpu, layouts, SHADER) }
    }

    /// The result is 0 where nothing is drawn.
    pub fn draw(
        &mut self,
        encoder: &mut wgpu::CommandEncoder,
        context: &ViewContext<'_>,
        list: &DrawList,
        targets: &mut TargetPool,
    ) -> wgpu::Texture {
        let distances = targets.get("distances", context.view.size, FORMAT, 1);
        let attachments = Attachments::with_depth(targets, &distances, 1, list.depth);
        let mut pass = attachments.begin(encoder, "distance", Some(wgpu::Color::TRANSPARENT));
        self.surfaces.record(&mut pass, attachments.state(), list, &list.queues.opaque, None);
        self.cap.record(&mut pass, attachments.state(), list, None);
        distances
    }
}
