//! The environment, wherever no opaque surface has been drawn.

use std::sync::Arc;

use bytemuck::{Pod, Zeroable};
use glam::{DMat3, Vec4, dvec3};

use crate::render::context::ViewContext;
use crate::render::environment::{ViewEnvironment, shows_sky};
use crate::render::gpu::{DepthTest, Features, FullScreenShader, Gpu, Input, RenderError, TargetState, Variant};
use crate::render::resources::{panorama_sampler, upload_panorama};
use crate::scene::environment::EnvironmentMap;

/// Parallel lines of sight would all see one colour, so the sky is seen in perspective from this many scene radii.
const PARALLEL_DISTANCE: f64 = 2.5;

/// Mirrors `Sky` in sky.wgsl.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct SkyUniform {
    pub map_from_ndc: [Vec4; 3],
    pub scale: f32,
    pub padding: [f32; 3],
}

impl SkyUniform {
    fn of(context: &ViewContext<'_>, environment: &ViewEnvironment) -> Self {
        let frustum = &context.view.frustum;
        let distance = if frustum.is_parallel() { PARALLEL_DISTANCE * context.world.bounds.radius() } else { 1.0 };
        let centre = (frustum.low + frustum.high) / (2.0 * distance);
        let half = (frustum.high - frustum.low) / (2.0 * distance);
        let view_from_ndc = DMat3::from_cols(dvec3(half.x, 0.0, 0.0), dvec3(0.0, half.y, 0.0), centre.extend(-1.0));
        let map_from_ndc = environment.map_from_world * DMat3::from_mat4(context.view.world_from_view) * view_from_ndc;
        Self {
            map_from_ndc: [0, 1, 2].map(|column| map_from_ndc.col(column).extend(0.0).as_vec4()),
            scale: environment.texel_scale() * context.picture().exposure.exp2() as f32,
            padding: [0.0; 3],
        }
    }
}

pub struct SkyPass {
    shader: FullScreenShader,
    uploaded: Option<(Arc<EnvironmentMap>, wgpu::TextureView)>,
}

impl SkyPass {
    pub fn new(gpu: &Gpu) -> Self {
        Self { shader: FullScreenShader::new(gpu, "sky.wgsl"), uploaded: None }
    }

    /// Gives what [`Self::record`] needs. `None` if the view shows no sky.
    pub fn prepare(&mut self, context: &ViewContext<'_>) -> Result<Option<[Input; 3]>, RenderError> {
        let Some(environment) = &context.environment else { return Ok(None) };
        if !shows_sky(context.picture()) {
            return Ok(None);
        }
        let gpu = &self.shader.gpu;
        let map = &environment.map;
        let view = match &self.uploaded {
            Some((uploaded, view)) if Arc::ptr_eq(uploaded, map) => view.clone(),
            _ => upload_panorama(gpu, "sky", &map.sky, map.unit)?,
        };
        self.uploaded = Some((Arc::clone(map), view.clone()));
        let uniform = Input::uniform(gpu, "sky", SkyUniform::of(context, environment))?;
        Ok(Some([uniform, Input::Texture(view), panorama_sampler(gpu)]))
    }

    /// `features` choose the tone map.
    pub fn record(
        &mut self,
        pass: &mut wgpu::RenderPass<'_>,
        target: TargetState,
        inputs: &[Input],
        mut features: Features,
    ) {
        features.set(Features::REVERSED_DEPTH, target.depth.is_some_and(|depth| depth.away() < 0));
        self.shader.record(
            pass,
            target,
            Variant { features, depth_test: DepthTest::ReadOnly, ..Variant::PLAIN },
            inputs,
        );
    }
}
