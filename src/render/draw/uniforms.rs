//! What the shaders are told of a view. Each struct mirrors one in mesh/uniforms.wgsl.

use bytemuck::{Pod, Zeroable};
use glam::{DMat4, DVec3, DVec4, Mat4, Vec2, Vec3, Vec4};

use crate::render::context::{LocalSpace, ViewContext, Warp};
use crate::scene::{LightSource, MAX_SCENE_LIGHTS, SceneLight};
use crate::viewing::DepthRange;

const DARK_EDGE_COLOUR: Vec4 = Vec4::new(0.006, 0.008, 0.014, 0.85);
const LIGHT_EDGE_COLOUR: Vec4 = Vec4::new(0.72, 0.76, 0.82, 1.0);
/// How much of a surface's colour the inspector's tints replace.
const TINT_STRENGTH: f32 = 0.85;
/// In scene radii.
const SECTION_TOLERANCE: f32 = 1e-6;
/// Between the cosines of a spot light's two angles.
const SHARPEST_CONE_EDGE: f64 = 1e-6;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct LightUniform {
    pub position: Vec4,
    pub colour: Vec3,
    pub reference_distance_squared: f32,
    pub specular: Vec4,
    pub cone_axis: Vec3,
    pub angular_radius: f32,
    pub cone_scale: f32,
    pub cone_offset: f32,
    pub inverse_range_squared: f32,
    pub index: u32,
}

impl LightUniform {
    fn of(light: &SceneLight, index: usize, space: LocalSpace) -> Self {
        let mut uniform = Self {
            position: point_or_direction(light.position(), space),
            colour: light.colour,
            specular: Vec4::splat(light.specular.into()),
            angular_radius: light.angular_radius as f32,
            cone_offset: 1.0,
            index: index as u32,
            ..Self::zeroed()
        };
        if let LightSource::Point { reference_distance, range, .. } = light.source {
            let square = |length: f64| (length * length).min(1e30) as f32;
            uniform.reference_distance_squared = square(reference_distance / space.unit);
            uniform.inverse_range_squared = range.map_or(0.0, |range| square(space.unit / range));
        }
        if let Some(cone) = light.cone() {
            let scale = 1.0 / (cone.inner_angle.cos() - cone.outer_angle.cos()).max(SHARPEST_CONE_EDGE);
            uniform.cone_axis = cone.axis.as_vec3();
            uniform.cone_scale = scale as f32;
            uniform.cone_offset = (-cone.outer_angle.cos() * scale) as f32;
        }
        uniform
    }
}

/// A homogeneous point in `space`, or a unit direction where w is 0.
fn point_or_direction(point: DVec4, space: LocalSpace) -> Vec4 {
    if point.w == 0.0 { point.normalize().as_vec4() } else { (space.local_from_global() * point).as_vec4() }
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct FrameUniform {
    pub view_from_world: Mat4,
    pub clip_from_view: Mat4,
    pub stage_from_world: Mat4,
    pub stage_plane_from_world: Mat4,
    pub inspected_clip_from_world: Mat4,
    pub eye: Vec4,
    pub up: Vec3,
    pub ambient: f32,
    pub section: Vec4,
    pub point_radius: Vec2,
    pub line_radius: Vec2,
    pub near: f32,
    pub far: f32,
    pub unit: f32,
    pub stage_reach: f32,
    pub outside_tint: f32,
    pub back_tint: f32,
    pub eye_section_height: f32,
    pub light_count: u32,
    pub exposure: f32,
    pub world_unit: f32,
    pub bulk_distances: Vec2,
    pub edge_colour: Vec4,
    pub lights: [LightUniform; MAX_SCENE_LIGHTS],
}

impl FrameUniform {
    pub fn of(context: &ViewContext<'_>) -> Self {
        let world = context.gpu_space;
        // An observer looks at a stage, which is already about one unit across.
        let seen = if context.warp.is_some() { LocalSpace::IDENTITY } else { world };
        let mut frame = Self::zeroed();
        frame.set_camera(context, seen);
        frame.set_lights(context, seen);
        frame.exposure = context.exposure();
        frame.world_unit = world.unit as f32;
        let has_dark_ground = context.picture().wireframe && !context.picture().background.is_light();
        frame.edge_colour = if has_dark_ground { LIGHT_EDGE_COLOUR } else { DARK_EDGE_COLOUR };
        if let Some(plane) = context.picture().section_plane() {
            frame.set_section(context, plane, world);
        }
        if let Some(warp) = &context.warp {
            frame.set_warp(warp, world);
        }
        frame
    }

    fn set_camera(&mut self, context: &ViewContext<'_>, seen: LocalSpace) {
        let view = &context.view;
        let view_space = LocalSpace { origin: DVec3::ZERO, unit: seen.unit };
        // Scaling all of clip space changes no picture, and keeps w near 1.
        let clip_scale = if view.frustum.is_parallel() { 1.0 } else { 1.0 / seen.unit };
        let projection = view.frustum.clip_from_view(context.picture().depth_buffer.range());
        self.view_from_world =
            (view_space.local_from_global() * view.view_from_world * seen.global_from_local()).as_mat4();
        self.clip_from_view = (projection * view_space.global_from_local() * clip_scale).as_mat4();
        self.eye = point_or_direction(view.centre_of_projection(), seen);
        self.point_radius = (context.point_size() / view.size.as_dvec2()).as_vec2();
        self.line_radius = (context.line_width().unwrap_or(1.0) / view.size.as_dvec2()).as_vec2();
        self.near = (view.frustum.near / seen.unit) as f32;
        self.far = (view.frustum.far / seen.unit) as f32;
        self.unit = seen.unit as f32;
        self.bulk_distances = Vec2::new(self.near, self.far);
        if !context.world.totals.strays.is_empty() {
            let distances = context.world.hull.iter().map(|&point| (view.distance_of(point) / seen.unit) as f32);
            let (nearest, farthest) =
                distances.fold((self.far, self.near), |(low, high), own| (low.min(own), high.max(own)));
            self.bulk_distances = Vec2::new(nearest.max(self.near), farthest.min(self.far));
        }
    }

    fn set_section(&mut self, context: &ViewContext<'_>, plane: DVec4, world: LocalSpace) {
        self.section = (world.global_from_local().transpose() * plane / world.unit).as_vec4();
        // Faces that lie in the plane are all kept, whichever way rounding takes them.
        self.section.w -= SECTION_TOLERANCE * (1.0 + self.section.w.abs());
        let eye = context.stage_from_world().inverse() * context.view.centre_of_projection();
        self.eye_section_height = plane.dot(eye).signum() as f32;
    }

    fn set_lights(&mut self, context: &ViewContext<'_>, seen: LocalSpace) {
        self.up = context.up.as_vec3();
        self.ambient = context.picture().lighting.ambient();
        for (index, light) in context.lights.iter().take(MAX_SCENE_LIGHTS).enumerate() {
            self.lights[index] = LightUniform::of(light, index, seen);
            self.light_count += 1;
        }
    }

    fn set_warp(&mut self, warp: &Warp, world: LocalSpace) {
        let stage_from_world = warp.stage_from_world * world.global_from_local();
        // A mirrored stage swaps the sides of each face. Mirroring x swaps them back, and clips the same.
        let mirror = DMat4::from_scale(DVec3::new(stage_from_world.determinant().signum(), 1.0, 1.0));
        let inspected = mirror * warp.inspected.clip_from_world(DepthRange::WebGpu) * world.global_from_local();
        self.stage_from_world = stage_from_world.as_mat4();
        self.stage_plane_from_world = stage_from_world.inverse().transpose().as_mat4();
        self.inspected_clip_from_world = (inspected / inspected.row(0).truncate().length()).as_mat4();
        self.stage_reach = warp.reach as f32;
        self.outside_tint = if warp.tint_outside { TINT_STRENGTH } else { 0.0 };
        self.back_tint = if warp.tint_back { TINT_STRENGTH } else { 0.0 };
    }
}
