//! Screen-space ambient occlusion: measured and then blurred, into textures of its own. Opaque surfaces read it.

use bytemuck::{Pod, Zeroable};
use glam::{IVec2, Vec2, Vec4, dvec4};
use wgpu::BindingResource::TextureView;
use wgpu::ShaderStages;

use crate::render::context::ViewContext;
use crate::render::draw::{Input, PassInputs};
use crate::render::gpu::{
    Attachments, Binding, Features, Gpu, PipelineCache, PipelineDescriptor, RenderError, Shader, TargetPool,
    bind_group, bind_group_layout, buffer_from_slice, whole_view,
};

const SHADER: &str = "occlusion.wgsl";
const FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::R8Unorm;
/// How far a surface looks for others, as a share of the scene's radius.
const RADIUS: f32 = 0.14;

/// Mirrors `Occlusion` in occlusion.wgsl.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct OcclusionUniform {
    pub window: Vec4,
    pub whole_size: Vec2,
    pub tile_origin: IVec2,
    pub perspective: f32,
    pub radius: f32,
    pub inverse_unit: f32,
    pub padding: f32,
}

impl OcclusionUniform {
    fn of(context: &ViewContext<'_>) -> Self {
        let frustum = &context.whole_view().frustum;
        let unit = context.gpu_space.unit;
        let extent = frustum.high - frustum.low;
        let window = dvec4(frustum.low.x, frustum.high.y, extent.x, -extent.y);
        Self {
            window: if frustum.is_parallel() { (window / unit).as_vec4() } else { window.as_vec4() },
            whole_size: context.whole_view().size.as_vec2(),
            tile_origin: context.tile_origin().as_ivec2(),
            perspective: f32::from(!frustum.is_parallel()),
            radius: RADIUS,
            inverse_unit: (1.0 / unit) as f32,
            padding: 0.0,
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Step {
    Measure,
    Blur,
}

impl Step {
    fn entry_point(self) -> &'static str {
        match self {
            Self::Measure => "measure_main",
            Self::Blur => "blur_main",
        }
    }
}

pub struct OcclusionPass {
    gpu: Gpu,
    pipelines: PipelineCache<Step>,
}

impl OcclusionPass {
    pub fn new(gpu: &Gpu) -> Self {
        Self { gpu: gpu.clone(), pipelines: PipelineCache::new(gpu, "occlusion") }
    }

    pub fn is_wanted(context: &ViewContext<'_>) -> bool {
        let picture = context.picture();
        picture.occlusion && !picture.wireframe && !picture.shading.is_data() && context.warp.is_none()
    }

    pub fn draw(
        &mut self,
        context: &ViewContext<'_>,
        distances: &wgpu::Texture,
        targets: &mut TargetPool,
    ) -> Result<PassInputs, RenderError> {
        let uniform =
            buffer_from_slice(&self.gpu, "occlusion", wgpu::BufferUsages::UNIFORM, &[OcclusionUniform::of(context)])?;
        let measured = targets.get("measured occlusion", context.view.size, FORMAT, 1);
        let blurred = targets.get("blurred occlusion", context.view.size, FORMAT, 1);
        let distances_view = whole_view(distances, "distances");
        let measured_view = whole_view(&measured, "measured occlusion");
        let occluders = context.tile().and_then(|tile| tile.occluders).unwrap_or(distances);
        let occluders_view = whole_view(occluders, "occluders");
        let resources = [
            uniform.as_entire_binding(),
            TextureView(&distances_view),
            TextureView(&occluders_view),
            TextureView(&measured_view),
        ];

        let mut encoder = self.gpu.encoder("occlusion");
        self.record(&mut encoder, Step::Measure, &resources[..3], &measured);
        self.record(&mut encoder, Step::Blur, &resources, &blurred);
        self.gpu.submit(encoder);
        let blurred_view = whole_view(&blurred, "blurred occlusion");
        Ok(PassInputs::new(&self.gpu, "occlusion", Features::OCCLUSION, [Input::Texture(blurred_view)]))
    }

    fn record(
        &mut self,
        encoder: &mut wgpu::CommandEncoder,
        step: Step,
        resources: &[wgpu::BindingResource<'_>],
        target: &wgpu::Texture,
    ) {
        let bindings = [Binding::Uniform, Binding::IntegerTexture, Binding::IntegerTexture, Binding::Texture];
        let layout = bind_group_layout(&self.gpu, "occlusion", ShaderStages::FRAGMENT, &bindings[..resources.len()]);
        let attachments = Attachments::colour_only(target);
        let mut pass = attachments.begin(encoder, step.entry_point(), Some(wgpu::Color::WHITE));
        self.pipelines.bind(&mut pass, step, attachments.state(), || PipelineDescriptor {
            fragment_entry: step.entry_point(),
            ..PipelineDescriptor::new(Shader::new(SHADER, Features::empty()), vec![layout.clone()])
        });
        pass.set_bind_group(0, &bind_group(&self.gpu, "occlusion", &layout, resources), &[]);
        pass.draw(0..3, 0..1);
    }
}
