//! Counting the fragments at each pixel's centre, with no depth test, and showing the counts as a heat map.

use wgpu::{BindingResource, BlendComponent, BlendFactor, BlendOperation, BlendState};

use crate::render::context::ViewContext;
use crate::render::draw::{DrawList, MeshPipelines, MeshState};
use crate::render::gpu::{
    Attachments, Binding, Features, Gpu, PipelineCache, PipelineDescriptor, Shader, TargetPool, TargetState,
    bind_group, bind_group_layout, whole_view,
};
use crate::render::resources::MeshLayouts;
use crate::settings::Shading;

const ADD: BlendComponent =
    BlendComponent { src_factor: BlendFactor::One, dst_factor: BlendFactor::One, operation: BlendOperation::Add };
const COUNT: MeshState =
    MeshState { blend: Some(BlendState { color: ADD, alpha: ADD }), ..MeshState::opaque("count", "count.wgsl") };

pub struct OverdrawPass {
    gpu: Gpu,
    count: MeshPipelines,
    layout: wgpu::BindGroupLayout,
    heat_map: PipelineCache<()>,
}

impl OverdrawPass {
    pub fn new(gpu: &Gpu, layouts: &MeshLayouts) -> Self {
        Self {
            gpu: gpu.clone(),
            count: MeshPipelines::new(gpu, layouts, COUNT),
            layout: bind_group_layout(gpu, "overdraw", wgpu::ShaderStages::FRAGMENT, &[Binding::Texture]),
            heat_map: PipelineCache::new(gpu, "overdraw"),
        }
    }

    pub fn is_wanted(context: &ViewContext<'_>) -> bool {
        context.picture().shading == Shading::Overdraw && !context.picture().wireframe
    }

    /// `list` is one for distances, which has every surface once. The result is for [`Self::record`].
    pub fn count(&mut self, context: &ViewContext<'_>, list: &DrawList, targets: &mut TargetPool) -> wgpu::BindGroup {
        let counts = targets.get("counts", context.view.size, wgpu::TextureFormat::R8Unorm, 1);
        let attachments = Attachments::colour_only(&counts);
        let mut encoder = self.gpu.encoder("count");
        let mut pass = attachments.begin(&mut encoder, "count", Some(wgpu::Color::TRANSPARENT));
        self.count.record(&mut pass, attachments.state(), list, &list.queues.opaque, None);
        drop(pass);
        self.gpu.submit(encoder);
        let view = whole_view(&counts, "counts");
        bind_group(&self.gpu, "overdraw", &self.layout, &[BindingResource::TextureView(&view)])
    }

    pub fn record(&mut self, pass: &mut wgpu::RenderPass<'_>, target: TargetState, counts: &wgpu::BindGroup) {
        let describe =
            || PipelineDescriptor::new(Shader::new("overdraw.wgsl", Features::empty()), vec![self.layout.clone()]);
        self.heat_map.bind(pass, (), target, describe);
        pass.set_bind_group(0, counts, &[]);
        pass.draw(0..3, 0..1);
    }
}
