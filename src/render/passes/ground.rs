//! The shadows on the unseen floor, as black blended over the background.
//!
//! The whole world is above the floor, so from above the floor is behind all of it. It is drawn at the far plane,
//! wherever nothing else is: no plane can clip it, and it cannot fight with a face that lies on it.

use bytemuck::{Pod, Zeroable};
use glam::{DMat3, DMat4, DVec3, DVec4, IVec2, Mat4, Vec4Swizzles};

use super::contact_shadow::ContactShadow;
use crate::render::context::ViewContext;
use crate::render::draw::{DrawList, PassInputs};
use crate::render::gpu::{
    DepthTest, Features, Gpu, Input, InputGroup, PipelineCache, PipelineDescriptor, RenderError, Shader, TargetState,
};
use crate::render::resources::{MeshLayouts, texture_slot_declarations};
use crate::settings::{Background, Picture};
use crate::viewing::DepthRange;

/// The floor is edge-on to an eye that is lower than this, in sides of the map or as the sine of a parallel view.
const LOWEST_EYE: f64 = 1e-6;
/// Near enough the exponent of sRGB.
const GAMMA: f32 = 2.2;
/// The darkest background that is fully dithered, from 0 to 255.
const DARKEST_DITHERED: f32 = 16.0;

/// Mirrors `Ground` in ground.wgsl.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct GroundUniform {
    pub map_from_ndc: Mat4,
    pub world_from_map: Mat4,
    pub tile_origin: IVec2,
    pub dither: f32,
    pub exponent: f32,
}

impl GroundUniform {
    /// `None` from below.
    fn of(context: &ViewContext<'_>, shadow: &ContactShadow) -> Option<Self> {
        let world_from_map = DMat4::from_mat3_translation(shadow.floor.axes * shadow.side, shadow.floor.centre);
        let eye = context.view.centre_of_projection();
        let eye_height = shadow.floor.up().dot(eye.truncate() - shadow.floor.centre * eye.w);
        if eye_height <= LOWEST_EYE * if eye.w == 0.0 { 1.0 } else { shadow.side } {
            return None;
        }
        // A plane is seen through a homography.
        let clip_from_map = context.view.clip_from_world(DepthRange::WebGpu) * world_from_map;
        let [x, y, w] = [0, 1, 3].map(|column| DVec4::xyw(clip_from_map.col(column)));
        let map_from_ndc = DMat3::from_cols(x, y, w).inverse();
        let largest_entry = map_from_ndc.to_cols_array().into_iter().map(f64::abs).fold(0.0, f64::max);
        Some(Self {
            map_from_ndc: DMat4::from_mat3_translation(map_from_ndc / largest_entry, DVec3::ZERO).as_mat4(),
            world_from_map: (context.gpu_space.local_from_global() * world_from_map).as_mat4(),
            tile_origin: context.tile_origin().as_ivec2(),
            dither: dither(context.picture().background),
            exponent: exponent(context.picture()),
        })
    }
}

/// Browsers and editors blend a transparent picture in sRGB, where the same alpha would make a much darker shadow.
fn exponent(picture: &Picture) -> f32 {
    if picture.background == Background::Transparent { 1.0 / GAMMA } else { 1.0 }
}

/// The alpha that darkens a background by one step of a byte.
fn dither(background: Background) -> f32 {
    let Background::Solid(colour) = background else { return 1.0 / 255.0 };
    let level = colour.linear().max_element().powf(1.0 / GAMMA) * 255.0;
    GAMMA / level.max(DARKEST_DITHERED)
}

pub struct GroundPass {
    gpu: Gpu,
    frame_layout: wgpu::BindGroupLayout,
    /// Of the view that was last prepared.
    uniform: Option<InputGroup>,
    pipelines: PipelineCache<Features>,
}

impl GroundPass {
    pub fn new(gpu: &Gpu, layouts: &MeshLayouts) -> Self {
        Self {
            gpu: gpu.clone(),
            frame_layout: layouts.frame.clone(),
            uniform: None,
            pipelines: PipelineCache::new(gpu, "ground"),
        }
    }

    pub fn is_wanted(context: &ViewContext<'_>) -> bool {
        context.picture().ground && !context.picture().shading.is_data() && context.warp.is_none()
    }

    /// What [`Self::record`] needs, unless the floor is seen from below. `lighting` brings the lights' shadows.
    pub fn prepare(
        &mut self,
        context: &ViewContext<'_>,
        shadow: &ContactShadow,
        lighting: Option<&PassInputs>,
    ) -> Result<Option<PassInputs>, RenderError> {
        let Some(uniform) = GroundUniform::of(context, shadow) else { return Ok(None) };
        let uniform = Input::uniform(&self.gpu, "ground", uniform)?;
        self.uniform = Some(InputGroup::new(&self.gpu, "ground", (0..).zip([&uniform])));
        let inputs = [shadow.map.clone(), Input::linear_sampler(&self.gpu)];
        let own = PassInputs::new(&self.gpu, "ground", Features::GROUND, inputs);
        Ok(PassInputs::joined(&self.gpu, "ground", &[Some(&own), lighting]))
    }

    pub fn record(
        &mut self,
        pass: &mut wgpu::RenderPass<'_>,
        target: TargetState,
        list: &DrawList,
        inputs: Option<&PassInputs>,
    ) {
        let (Some(inputs), Some(uniform)) = (inputs, &self.uniform) else { return };
        let mut features = inputs.features;
        features.set(Features::REVERSED_DEPTH, list.depth.away() < 0);
        self.pipelines.bind(pass, features, target, || {
            let texture_slots = texture_slot_declarations(Features::empty());
            PipelineDescriptor {
                vertex_entry: "far_plane_main",
                bind_groups: vec![
                    Some(self.frame_layout.clone()),
                    Some(uniform.layout.clone()),
                    None,
                    Some(inputs.group.layout.clone()),
                ],
                blend: Some(wgpu::BlendState::PREMULTIPLIED_ALPHA_BLENDING),
                depth_test: DepthTest::ReadOnly,
                ..PipelineDescriptor::new(Shader { file: "ground.wgsl", features, texture_slots }, Vec::new())
            }
        });
        pass.set_bind_group(0, &list.bind_group, &[0]);
        pass.set_bind_group(1, &uniform.bind_group, &[]);
        pass.set_bind_group(3, &inputs.group.bind_group, &[]);
        pass.draw(0..3, 0..1);
    }
}
