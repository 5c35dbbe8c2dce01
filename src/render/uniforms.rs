//! What the shaders are told. Each struct mirrors the WGSL one of the same name.

use bytemuck::{Pod, Zeroable};
use glam::{DMat3, DMat4, DVec3, DVec4, Mat4, Vec2, Vec3, Vec4};

use super::ViewContext;
use crate::scene::{self, Instance};
use crate::settings::MAX_LIGHTS;
use crate::viewing::{DepthRange, normal_matrix};

/// The spacing of uniforms that share a buffer: the largest alignment that any device asks for.
pub const STRIDE: usize = 256;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Light {
    pub position: Vec4,
    pub colour: Vec3,
    pub reach: f32,
    pub specular: Vec4,
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Frame {
    pub view_from_world: Mat4,
    pub clip_from_view: Mat4,
    pub stage_from_world: Mat4,
    pub stage_plane_from_world: Mat4,
    pub inspected_clip_from_world: Mat4,
    pub eye: Vec4,
    pub sky: Vec4,
    pub section: Vec4,
    pub sprite: Vec2,
    pub near: f32,
    pub far: f32,
    pub unit: f32,
    pub stage_reach: f32,
    pub outside_tint: f32,
    pub back_tint: f32,
    pub lights: [Light; MAX_LIGHTS],
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Placement {
    pub world_from_model: Mat4,
    pub normal_matrix: [Vec4; 3],
    pub ink: Vec4,
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Material {
    pub diffuse: Vec4,
    pub ambient: Vec4,
    pub ambient_scale: Vec4,
    pub specular: Vec3,
    pub shininess: f32,
    pub emissive: Vec3,
    pub bump_strength: f32,
    pub mapping: [Vec4; 5],
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Occlusion {
    pub window: Vec4,
    pub converging: f32,
    pub reach: f32,
    pub shrink: f32,
    pub unused: f32,
}

/// Items padded to [`STRIDE`], for use with dynamic offsets.
pub fn strided<T: Pod>(items: &[T]) -> Vec<u8> {
    let mut bytes = vec![0; items.len().max(1) * STRIDE];
    for (slot, item) in bytes.chunks_mut(STRIDE).zip(items) {
        slot[..size_of::<T>()].copy_from_slice(bytemuck::bytes_of(item));
    }
    bytes
}

impl Material {
    pub fn new(material: &scene::Material) -> Self {
        let mapping = |map: &Option<scene::TextureMap>| {
            map.as_ref()
                .map_or(Vec4::ZERO, |map| (map.image_from_uv.matrix2.diagonal(), map.image_from_uv.translation).into())
        };
        Self {
            diffuse: material.base_colour.extend(material.opacity),
            ambient: material.ambient_colour.extend(0.0),
            ambient_scale: material.ambient_scale.extend(0.0),
            specular: material.specular,
            shininess: material.shininess,
            emissive: material.emissive,
            bump_strength: material.normal_strength,
            mapping: material.maps.each_ref().map(mapping),
        }
    }
}

/// The origin and unit in which the GPU sees a space: see shaders/lighting.wgsl.
#[derive(Clone, Copy)]
pub struct Rebase {
    pub origin: DVec3,
    pub unit: f64,
}

impl Rebase {
    pub fn restore(&self) -> DMat4 {
        DMat4::from_translation(self.origin) * DMat4::from_scale(DVec3::splat(self.unit))
    }

    pub fn apply(&self) -> DMat4 {
        DMat4::from_scale(DVec3::splat(1.0 / self.unit)) * DMat4::from_translation(-self.origin)
    }
}

impl ViewContext<'_> {
    pub(super) fn world_rebase(&self) -> Rebase {
        let origin = self.warp.as_ref().map_or(self.view.target, |warp| warp.inspected.target);
        Rebase { origin, unit: self.world.bounds.radius() }
    }

    pub(super) fn frame_uniform(&self, point_size: f64) -> Frame {
        let (view, picture, world) = (&self.view, self.look.picture, self.world_rebase());
        // An observer looks at a stage, which is already about one unit across.
        let seen = if self.warp.is_some() { Rebase { origin: DVec3::ZERO, unit: 1.0 } } else { world };
        let view_space = Rebase { origin: DVec3::ZERO, unit: seen.unit };
        let w_scale = if view.frustum.is_parallel() { 1.0 } else { 1.0 / seen.unit };
        let clip_from_view = view.frustum.clip_from_view(picture.depth_buffer.range()) * view_space.restore() * w_scale;
        let homogeneous = |point: DVec4| match point.w {
            0.0 => point.normalize().as_vec4(),
            _ => (seen.apply() * point).as_vec4(),
        };
        let section =
            picture.section_plane().map_or(DVec4::ZERO, |plane| world.restore().transpose() * plane / world.unit);
        let mut frame = Frame {
            view_from_world: (view_space.apply() * view.view_from_world * seen.restore()).as_mat4(),
            clip_from_view: clip_from_view.as_mat4(),
            eye: homogeneous(view.centre_of_projection()),
            sky: self.up.as_vec3().extend(picture.lighting.ambient()),
            section: section.as_vec4(),
            sprite: (point_size / view.size.as_dvec2()).as_vec2(),
            near: (view.frustum.near / seen.unit) as f32,
            far: (view.frustum.far / seen.unit) as f32,
            unit: seen.unit as f32,
            ..Frame::zeroed()
        };
        for (slot, light) in frame.lights.iter_mut().zip(&self.lights) {
            let stated =
                light.position.map_or(light.direction.unwrap_or(DVec3::Z).extend(0.0), |point| point.extend(1.0));
            let placed = if light.follow_camera { view.world_from_view * stated } else { stated };
            let reach = (placed.truncate().distance(self.world.bounds.centre()) / seen.unit).max(0.25);
            let colour = light.colour.linear() * light.intensity as f32;
            *slot = Light {
                position: homogeneous(placed),
                colour,
                reach: (reach * reach).min(1e30) as f32,
                specular: Vec4::splat(light.specular.into()),
            };
        }
        if let Some(warp) = &self.warp {
            let stage_from_world = warp.stage_from_world * world.restore();
            // A mirrored stage swaps the sides of each face. Mirroring x swaps them back, and clips the same.
            let mirror = DMat4::from_scale(DVec3::new(stage_from_world.determinant().signum(), 1.0, 1.0));
            let inspected = mirror * warp.inspected.clip_from_world(DepthRange::WebGpu) * world.restore();
            frame.stage_from_world = stage_from_world.as_mat4();
            frame.stage_plane_from_world = stage_from_world.inverse().transpose().as_mat4();
            frame.inspected_clip_from_world = (inspected / inspected.row(0).truncate().length()).as_mat4();
            frame.stage_reach = warp.reach as f32;
            [frame.outside_tint, frame.back_tint] = [warp.tint_outside, warp.tint_back].map(|on| f32::from(on) * 0.85);
        }
        frame
    }

    pub(super) fn placement_uniform(&self, instance: &Instance<'_>, packing: &Rebase, ink: Vec4) -> Placement {
        let world_from_model = self.world_rebase().apply() * (instance.world_from_model * packing.restore());
        let normals = normal_matrix(instance.world_from_model);
        // Only directions matter, so the matrix is brought to a size that f32 can square.
        let normals: DMat3 =
            normals / normals.to_cols_array().iter().fold(0.0, |most: f64, entry| most.max(entry.abs()));
        Placement {
            world_from_model: world_from_model.as_mat4(),
            normal_matrix: [0, 1, 2].map(|column| normals.col(column).extend(0.0).as_vec4()),
            ink,
        }
    }
}

/// A window onto one item of a [`strided`] buffer.
pub fn one_of(buffer: &wgpu::Buffer) -> wgpu::BindingResource<'_> {
    wgpu::BindingResource::Buffer(wgpu::BufferBinding { buffer, offset: 0, size: wgpu::BufferSize::new(STRIDE as u64) })
}
