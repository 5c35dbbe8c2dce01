//! Screen-space ambient occlusion: measured and then blurred, into textures of its own. Opaque surfaces read it.

use bytemuck::{Pod, Zeroable};
use glam::{IVec2, Vec2, Vec4, dvec4};

use crate::render::context::ViewContext;
use crate::render::draw::PassInputs;
use crate::render::gpu::{Features, FullScreenShader, Gpu, Input, RenderError, TargetPool};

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

pub struct OcclusionPass(FullScreenShader);

impl OcclusionPass {
    pub fn new(gpu: &Gpu) -> Self {
        Self(FullScreenShader::new(gpu, "occlusion.wgsl"))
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
        let gpu = &self.0.gpu.clone();
        let measured = targets.get("measured occlusion", context.view.size, FORMAT, 1);
        let blurred = targets.get("blurred occlusion", context.view.size, FORMAT, 1);
        let inputs = [
            Input::uniform(gpu, "occlusion", OcclusionUniform::of(context))?,
            Input::texture(distances),
            Input::texture(context.tile().and_then(|tile| tile.occluders).unwrap_or(distances)),
            Input::texture(&measured),
        ];
        let mut encoder = gpu.encoder("occlusion");
        self.0.draw(&mut encoder, &measured, "measure_main", &inputs[..3]);
        self.0.draw(&mut encoder, &blurred, "blur_main", &inputs);
        gpu.submit(encoder);
        Ok(PassInputs::new(gpu, "occlusion", Features::OCCLUSION, [Input::texture(&blurred)]))
    }
}
