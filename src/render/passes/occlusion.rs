//! Screen-space ambient occlusion: measured into a texture of its own, then multiplied into the frame's colour.

use bytemuck::{Pod, Zeroable};
use glam::{Vec4, dvec4};
use wgpu::BindingResource::TextureView;
use wgpu::{BlendComponent, BlendFactor, BlendOperation, BlendState, ShaderStages};

use crate::render::context::ViewContext;
use crate::render::gpu::{
    Attachments, Binding, Features, Gpu, PipelineCache, PipelineDescriptor, RenderError, Shader, TargetPool,
    TargetState, bind_group, bind_group_layout, buffer_from_slice, whole_view,
};

const SHADER: &str = "occlusion.wgsl";
const FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::R8Unorm;
/// How far a surface looks for others, as a share of the scene's radius.
const RADIUS: f32 = 0.14;
const MULTIPLY: BlendComponent =
    BlendComponent { src_factor: BlendFactor::Zero, dst_factor: BlendFactor::Src, operation: BlendOperation::Add };

/// Mirrors `Occlusion` in occlusion.wgsl.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct OcclusionUniform {
    pub window: Vec4,
    pub perspective: f32,
    pub radius: f32,
    pub inverse_unit: f32,
    pub padding: f32,
}

impl OcclusionUniform {
    fn of(context: &ViewContext<'_>) -> Self {
        let frustum = &context.view.frustum;
        let unit = context.gpu_world().unit;
        let extent = frustum.high - frustum.low;
        let window = dvec4(frustum.low.x, frustum.high.y, extent.x, -extent.y);
        Self {
            window: if frustum.is_parallel() { (window / unit).as_vec4() } else { window.as_vec4() },
            perspective: f32::from(!frustum.is_parallel()),
            radius: RADIUS,
            inverse_unit: (1.0 / unit) as f32,
            padding: 0.0,
        }
    }
}

/// One view's occlusion, ready to be applied.
pub struct MeasuredOcclusion(wgpu::BindGroup);

pub struct OcclusionPass {
    gpu: Gpu,
    measure_layout: wgpu::BindGroupLayout,
    apply_layout: wgpu::BindGroupLayout,
    measure_pipelines: PipelineCache<()>,
    apply_pipelines: PipelineCache<()>,
}

impl OcclusionPass {
    pub fn new(gpu: &Gpu) -> Self {
        let bindings = [Binding::Uniform, Binding::IntegerTexture, Binding::Texture];
        Self {
            gpu: gpu.clone(),
            measure_layout: bind_group_layout(gpu, "measure occlusion", ShaderStages::FRAGMENT, &bindings[..2]),
            apply_layout: bind_group_layout(gpu, "apply occlusion", ShaderStages::FRAGMENT, &bindings),
            measure_pipelines: PipelineCache::new(gpu, "measure occlusion"),
            apply_pipelines: PipelineCache::new(gpu, "apply occlusion"),
        }
    }

    pub fn is_wanted(context: &ViewContext<'_>) -> bool {
        context.picture().occlusion && !context.picture().wireframe && context.warp.is_none()
    }

    pub fn measure(
        &mut self,
        context: &ViewContext<'_>,
        distances: &wgpu::Texture,
        targets: &mut TargetPool,
    ) -> Result<MeasuredOcclusion, RenderError> {
        let gpu = &self.gpu;
        let uniform =
            buffer_from_slice(gpu, "occlusion", wgpu::BufferUsages::UNIFORM, &[OcclusionUniform::of(context)])?;
        let measured = targets.get("occlusion", context.view.size, FORMAT, 1);
        let distances_view = whole_view(distances, "distances");
        let measured_view = whole_view(&measured, "occlusion");
        let resources = [uniform.as_entire_binding(), TextureView(&distances_view), TextureView(&measured_view)];

        let attachments = Attachments::colour_only(&measured);
        let mut encoder = gpu.encoder("measure occlusion");
        let mut pass = attachments.begin(&mut encoder, "measure occlusion", Some(wgpu::Color::WHITE));
        pass.set_pipeline(self.measure_pipelines.get((), attachments.state(), || PipelineDescriptor {
            fragment_entry: "measure_main",
            ..PipelineDescriptor::new(Shader::new(SHADER, Features::empty()), vec![self.measure_layout.clone()])
        }));
        pass.set_bind_group(0, &bind_group(gpu, "measure occlusion", &self.measure_layout, &resources[..2]), &[]);
        pass.draw(0..3, 0..1);
        drop(pass);
        gpu.submit(encoder);
        Ok(MeasuredOcclusion(bind_group(gpu, "apply occlusion", &self.apply_layout, &resources)))
    }

    pub fn apply(&mut self, pass: &mut wgpu::RenderPass<'_>, target: TargetState, measured: &MeasuredOcclusion) {
        pass.set_pipeline(self.apply_pipelines.get((), target, || PipelineDescriptor {
            fragment_entry: "apply_main",
            blend: Some(BlendState { color: MULTIPLY, alpha: BlendComponent::REPLACE }),
            write_mask: wgpu::ColorWrites::COLOR,
            ..PipelineDescriptor::new(Shader::new(SHADER, Features::empty()), vec![self.apply_layout.clone()])
        }));
        pass.set_bind_group(0, &measured.0, &[]);
        pass.draw(0..3, 0..1);
    }
}
