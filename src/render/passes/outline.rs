//! The selection's outline: its silhouette into a mask of its own, then a line around that into the frame's colour.
//!
//! Nothing hides it, so a part that was picked from the list can be found behind others.

use glam::Vec3;

use crate::render::context::ViewContext;
use crate::render::draw::{COVERAGE_FEATURES, DrawList, MeshPipelines, MeshState};
use crate::render::gpu::{
    Attachments, DepthTest, FullScreenShader, Gpu, Input, RenderError, TargetPool, TargetState, Variant,
};
use crate::render::resources::MeshLayouts;

const MASK_FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::R8Unorm;
const MASK: MeshState = MeshState {
    features: COVERAGE_FEATURES,
    depth_test: DepthTest::Off,
    ..MeshState::opaque("selection", "mask.wgsl")
};
const COLOUR: Vec3 = Vec3::new(1.0, 0.35, 0.02);
/// In pixels of an ordinary screen.
const WIDTH: f64 = 2.0;

pub struct OutlinePass {
    mask: MeshPipelines,
    line: FullScreenShader,
}

impl OutlinePass {
    pub fn new(gpu: &Gpu, layouts: &MeshLayouts) -> Self {
        Self { mask: MeshPipelines::new(gpu, layouts, MASK), line: FullScreenShader::new(gpu, "outline.wgsl") }
    }

    /// Gives what [`Self::record`] needs, if anything is selected.
    pub fn draw_mask(
        &mut self,
        encoder: &mut wgpu::CommandEncoder,
        context: &ViewContext<'_>,
        list: &DrawList,
        targets: &mut TargetPool,
    ) -> Result<Option<[Input; 3]>, RenderError> {
        if list.queues.selection.is_empty() {
            return Ok(None);
        }
        let mask = targets.get("selection", context.view.size, MASK_FORMAT, 1);
        let attachments = Attachments::colour_only(&mask);
        let mut pass = attachments.begin(encoder, "selection", Some(wgpu::Color::TRANSPARENT));
        self.mask.record(&mut pass, attachments.state(), list, &list.queues.selection, None);

        let gpu = &self.line.gpu;
        let uniform = Input::uniform(gpu, "outline", COLOUR.extend((WIDTH * context.options.pixel_ratio) as f32))?;
        Ok(Some([uniform, Input::texture(&mask), Input::linear_sampler(gpu)]))
    }

    pub fn record(&mut self, pass: &mut wgpu::RenderPass<'_>, target: TargetState, inputs: &[Input]) {
        let blend = Some(wgpu::BlendState::PREMULTIPLIED_ALPHA_BLENDING);
        self.line.record(pass, target, Variant { blend, ..Variant::PLAIN }, inputs);
    }
}
