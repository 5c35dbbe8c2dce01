//! Counting the fragments at each pixel's centre, with no depth test, and showing the counts as a heat map.

use wgpu::{BlendComponent, BlendFactor, BlendOperation, BlendState};

use crate::render::context::ViewContext;
use crate::render::draw::{DrawList, MeshPipelines, MeshState};
use crate::render::gpu::{Attachments, FullScreenShader, Gpu, Input, TargetPool, TargetState, Variant};
use crate::render::resources::MeshLayouts;
use crate::settings::Shading;

const ADD: BlendComponent =
    BlendComponent { src_factor: BlendFactor::One, dst_factor: BlendFactor::One, operation: BlendOperation::Add };
const COUNT: MeshState =
    MeshState { blend: Some(BlendState { color: ADD, alpha: ADD }), ..MeshState::opaque("count", "count.wgsl") };

pub struct OverdrawPass {
    count: MeshPipelines,
    heat_map: FullScreenShader,
}

impl OverdrawPass {
    pub fn new(gpu: &Gpu, layouts: &MeshLayouts) -> Self {
        Self { count: MeshPipelines::new(gpu, layouts, COUNT), heat_map: FullScreenShader::new(gpu, "overdraw.wgsl") }
    }

    pub fn is_wanted(context: &ViewContext<'_>) -> bool {
        context.picture().shading == Shading::Overdraw && !context.picture().wireframe
    }

    /// `list` is one for distances, which has every surface once. The result is for [`Self::record`].
    pub fn count(&mut self, context: &ViewContext<'_>, list: &DrawList, targets: &mut TargetPool) -> Input {
        let counts = targets.get("counts", context.view.size, wgpu::TextureFormat::R8Unorm, 1);
        let attachments = Attachments::colour_only(&counts);
        let mut encoder = self.heat_map.gpu.encoder("count");
        let mut pass = attachments.begin(&mut encoder, "count", Some(wgpu::Color::TRANSPARENT));
        self.count.record(&mut pass, attachments.state(), list, &list.queues.opaque, None);
        drop(pass);
        self.heat_map.gpu.submit(encoder);
        Input::texture(&counts)
    }

    pub fn record(&mut self, pass: &mut wgpu::RenderPass<'_>, target: TargetState, counts: Input) {
        self.heat_map.record(pass, target, Variant::PLAIN, &[counts]);
    }
}
