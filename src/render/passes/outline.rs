//! The selection's outline: its silhouette into a mask of its own, then a line around that into the frame's colour.
//!
//! Nothing hides it, so a part that was picked from the list can be found behind others.

use glam::Vec3;
use wgpu::BindingResource::{Sampler, TextureView};

use crate::render::context::ViewContext;
use crate::render::draw::{COVERAGE_FEATURES, DrawList, MeshPipelines, MeshState};
use crate::render::gpu::{
    Attachments, Binding, DepthTest, Features, Gpu, PipelineCache, PipelineDescriptor, RenderError, Shader, TargetPool,
    TargetState, bind_group, bind_group_layout, buffer_from_slice, whole_view,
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
    gpu: Gpu,
    layout: wgpu::BindGroupLayout,
    mask: MeshPipelines,
    line: PipelineCache<()>,
}

impl OutlinePass {
    pub fn new(gpu: &Gpu, layouts: &MeshLayouts) -> Self {
        let bindings = [Binding::Uniform, Binding::Texture, Binding::Sampler];
        Self {
            gpu: gpu.clone(),
            layout: bind_group_layout(gpu, "outline", wgpu::ShaderStages::FRAGMENT, &bindings),
            mask: MeshPipelines::new(gpu, layouts, MASK),
            line: PipelineCache::new(gpu, "outline"),
        }
    }

    /// Gives what [`Self::record`] needs, if anything is selected.
    pub fn draw_mask(
        &mut self,
        encoder: &mut wgpu::CommandEncoder,
        context: &ViewContext<'_>,
        list: &DrawList,
        targets: &mut TargetPool,
    ) -> Result<Option<wgpu::BindGroup>, RenderError> {
        if list.queues.selection.is_empty() {
            return Ok(None);
        }
        let mask = targets.get("selection", context.view.size, MASK_FORMAT, 1);
        let attachments = Attachments::colour_only(&mask);
        let mut pass = attachments.begin(encoder, "selection", Some(wgpu::Color::TRANSPARENT));
        self.mask.record(&mut pass, attachments.state(), list, &list.queues.selection, None);

        let uniform = COLOUR.extend((WIDTH * context.options.pixel_ratio) as f32);
        let uniform = buffer_from_slice(&self.gpu, "outline", wgpu::BufferUsages::UNIFORM, &[uniform])?;
        let sampler = self.gpu.device.create_sampler(&wgpu::SamplerDescriptor {
            label: Some("outline"),
            mag_filter: wgpu::FilterMode::Linear,
            min_filter: wgpu::FilterMode::Linear,
            ..Default::default()
        });
        let view = whole_view(&mask, "selection");
        let resources = [uniform.as_entire_binding(), TextureView(&view), Sampler(&sampler)];
        Ok(Some(bind_group(&self.gpu, "outline", &self.layout, &resources)))
    }

    pub fn record(&mut self, pass: &mut wgpu::RenderPass<'_>, target: TargetState, mask: Option<&wgpu::BindGroup>) {
        let Some(mask) = mask else { return };
        self.line.bind(pass, (), target, || PipelineDescriptor {
            blend: Some(wgpu::BlendState::PREMULTIPLIED_ALPHA_BLENDING),
            ..PipelineDescriptor::new(Shader::new("outline.wgsl", Features::empty()), vec![self.layout.clone()])
        });
        pass.set_bind_group(0, mask, &[]);
        pass.draw(0..3, 0..1);
    }
}
