//! Where each light's shadow maps lie in one texture, and what shaders need in order to read them.

use bytemuck::{Pod, Zeroable};
use glam::{DMat4, DVec3, Mat4, UVec2, UVec4, Vec2, Vec4};

use crate::render::context::{LocalSpace, ViewContext};
use crate::scene::{MAX_SCENE_LIGHTS, SHADOW_MAP_BORDER, SHADOW_MAP_SIZE, shadow_views};
use crate::viewing::{DepthRange, View};

const MOST_MAPS: usize = MAX_SCENE_LIGHTS * 6;
/// In texels. Past this, maps shrink to share the room.
const LARGEST_ATLAS: u32 = SHADOW_MAP_SIZE * 2;

/// Mirrors `ShadowMap` in mesh/shadows.wgsl.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct ShadowMapUniform {
    pub atlas_from_world: Mat4,
    pub atlas_plane_from_world: Mat4,
    pub near_plane: Vec4,
    pub centre: Vec2,
    pub depth_span: f32,
    pub texel_width: f32,
}

impl ShadowMapUniform {
    fn of(map: &ShadowMap, space: LocalSpace) -> Self {
        let ShadowMap { view, origin } = map;
        let frustum = &view.frustum;
        // So that w is a distance in the GPU's units.
        let w_unit = if frustum.is_parallel() { 1.0 } else { space.unit };
        let view_from_world = view.view_from_world * space.global_from_local();
        let clip_from_world = frustum.clip_from_view(DepthRange::Reversed) * view_from_world / w_unit;
        let atlas_from_window = DMat4::from_translation(origin.as_dvec2().extend(0.0));
        let atlas_from_world = atlas_from_window * view.window_from_ndc(DepthRange::Reversed) * clip_from_world;
        let near_plane = -view_from_world.row(2) - DVec3::ZERO.extend(frustum.near);
        let texel_width = (frustum.high.x - frustum.low.x) / f64::from(view.size.x);
        Self {
            atlas_from_world: atlas_from_world.as_mat4(),
            atlas_plane_from_world: atlas_from_world.inverse().transpose().as_mat4(),
            near_plane: (near_plane / space.unit).as_vec4(),
            centre: origin.as_vec2() + view.size.as_vec2() / 2.0,
            depth_span: ((frustum.far - frustum.near) / space.unit) as f32,
            texel_width: (texel_width * w_unit / space.unit) as f32,
        }
    }
}

/// Mirrors `Shadows` in mesh/shadows.wgsl.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct ShadowsUniform {
    pub half_map_size: f32,
    pub widest_filter: f32,
    pub bias: f32,
    pub padding: f32,
    pub lights: [UVec4; MAX_SCENE_LIGHTS],
    pub maps: [ShadowMapUniform; MOST_MAPS],
}

#[derive(Clone, PartialEq)]
pub struct ShadowMap {
    pub view: View,
    /// Its top left corner in the atlas.
    pub origin: UVec2,
}

pub struct ShadowAtlas {
    size: UVec2,
    map_size: u32,
    maps: Vec<ShadowMap>,
    /// How many maps each light has.
    counts: Vec<u32>,
}

impl ShadowAtlas {
    /// `None` if no light casts a shadow.
    pub fn of(context: &ViewContext<'_>, largest_map: u32, largest_texture: u32) -> Option<Self> {
        let mut views = Vec::new();
        let mut counts = Vec::new();
        for light in context.lights.iter().take(MAX_SCENE_LIGHTS) {
            let own = if light.casts_shadow { shadow_views(light, context.world, largest_map) } else { Vec::new() };
            counts.push(own.len() as u32);
            views.extend(own);
        }
        let count = views.len() as u32;
        let columns = count.checked_sub(1)?.isqrt() + 1;
        let map_size = largest_map.min(LARGEST_ATLAS.min(largest_texture) / columns);
        let mut maps = Vec::new();
        for (index, view) in (0..).zip(views) {
            let origin = UVec2::new(index % columns, index / columns) * map_size;
            maps.push(ShadowMap { view: View { size: UVec2::splat(map_size), ..view }, origin });
        }
        Some(Self { size: UVec2::new(columns, count.div_ceil(columns)) * map_size, map_size, maps, counts })
    }

    pub fn size(&self) -> UVec2 {
        self.size
    }

    pub fn maps(&self) -> &[ShadowMap] {
        &self.maps
    }

    pub fn uniform(&self, context: &ViewContext<'_>) -> ShadowsUniform {
        let mut uniform = ShadowsUniform::zeroed();
        uniform.half_map_size = self.map_size as f32 / 2.0;
        uniform.widest_filter = (f64::from(self.map_size) * SHADOW_MAP_BORDER) as f32 - 2.0;
        uniform.bias = context.picture().shadow_bias as f32;
        let mut first = 0;
        for (slot, &count) in uniform.lights.iter_mut().zip(&self.counts) {
            *slot = UVec4::new(first, count, 0, 0);
            first += count;
        }
        for (slot, map) in uniform.maps.iter_mut().zip(&self.maps) {
            *slot = ShadowMapUniform::of(map, context.gpu_space);
        }
        uniform
    }
}
