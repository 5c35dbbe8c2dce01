//! A material's colours and normal at a fragment, as in shaders/mesh/material.wgsl and shading_point.wgsl.

use std::borrow::Cow;
use std::cell::RefCell;

use glam::{DVec2, DVec3, Vec2, Vec3, Vec4};

use super::cover::Cover;
use super::record::Texel;
use crate::render::{CpuTextures, ViewContext};
use crate::scene::{Instance, Material, MaterialOverrides, TextureMap, TextureSlot, UvSet, VertexColours};
use crate::settings::{AlphaMode, ColourSpace, LINEAR_OF_BYTE, Shading, linear_from_srgb};
use crate::viewing::normal_matrix;

const CLEARLY_INWARD: f64 = -0.3;

pub struct Surface<'a> {
    pub context: &'a ViewContext<'a>,
    pub instance: &'a Instance,
    pub material: Cow<'a, Material>,
    pub cover: Cover,
    pub overrides: &'a MaterialOverrides,
    pub textures: &'a RefCell<CpuTextures>,
}

impl Surface<'_> {
    pub fn vertices(&self) -> [u32; 3] {
        self.instance.model.mesh.triangles()[self.cover.triangle]
    }

    fn interpolate(&self, weights: DVec3, attribute: impl Fn(u32) -> Vec4) -> Vec4 {
        let [a, b, c] = self.vertices().map(|vertex| attribute(vertex).as_dvec4());
        (a * weights.x + b * weights.y + c * weights.z).as_vec4()
    }

    /// With steps in the weights, it gives steps in the UVs.
    pub fn uv(&self, weights: DVec3, set: UvSet) -> Vec2 {
        let mesh = &self.instance.model.mesh;
        let uv_of = |vertex: u32| {
            let second = mesh.second_uvs.get(mesh.position_index(vertex) as usize);
            let first = mesh.uvs.get(vertex as usize);
            let uv = if set == UvSet::Second { second.or(first) } else { first };
            uv.copied().unwrap_or_default().extend(0.0).extend(0.0)
        };
        self.interpolate(weights, uv_of).truncate().truncate()
    }

    fn map(&self, slot: TextureSlot) -> Option<&TextureMap> {
        if self.instance.model.mesh.uvs.is_empty() { None } else { self.material.map(slot) }
    }

    /// How the place in a map changes per pixel, across and down.
    fn place_steps(&self, map: &TextureMap) -> [Vec2; 2] {
        self.cover.weight_steps().map(|step| map.image_from_uv.transform_vector2(self.uv(step, map.uv_set)))
    }

    fn texels_per_pixel(&self, map: &TextureMap) -> f32 {
        let [across, down] = self.place_steps(map).map(|step| (step * map.texture.size().as_vec2()).length());
        across.max(down)
    }

    pub fn texel(&self, slot: TextureSlot) -> Option<Texel> {
        let map = self.map(slot)?;
        let mut textures = self.textures.borrow_mut();
        let texture = textures.get(&self.instance.asset, self.overrides, &self.material, slot)?;
        let place = map.image_from_uv.transform_point2(self.uv(self.cover.weights(), map.uv_set));
        let mip_level = texture.level_for(self.texels_per_pixel(map), map.sampler);
        let colour = texture.sample(place, mip_level, map.sampler);
        Some(Texel { colour, place: place * map.texture.size().as_vec2(), mip_level })
    }

    /// White where there is no such map.
    pub fn factor(&self, slot: TextureSlot) -> Vec3 {
        self.texel(slot).map_or(Vec3::ONE, |texel| texel.colour.truncate())
    }

    pub fn vertex_colour(&self) -> Option<Vec4> {
        let mesh = &self.instance.model.mesh;
        if mesh.colours.is_empty() || self.material.vertex_colours == VertexColours::Ignore {
            return None;
        }
        Some(self.interpolate(self.cover.weights(), |vertex| {
            let bytes = mesh.colours[mesh.position_index(vertex) as usize];
            let mut colour = Vec4::from(bytes.map(|byte| LINEAR_OF_BYTE[usize::from(byte)]));
            if self.material.vertex_colour_space == Some(ColourSpace::Srgb) {
                colour = colour.map(linear_from_srgb);
            }
            colour.with_w(f32::from(bytes[3]) / 255.0)
        }))
    }

    pub fn base_colour(&self) -> Vec3 {
        let own = self.material.base_colour;
        let tinted = match self.vertex_colour() {
            Some(vertex) if self.material.vertex_colours == VertexColours::Multiply => own * vertex.truncate(),
            Some(vertex) => vertex.truncate() + own * (1.0 - vertex.w),
            None => own,
        };
        tinted * self.factor(TextureSlot::BaseColour)
    }

    /// A cut-out's is 0 or 1.
    pub fn alpha(&self) -> f32 {
        let material = &self.material;
        let multiplies = material.vertex_colours == VertexColours::Multiply;
        let vertex_alpha = if multiplies { self.vertex_colour().map_or(1.0, |colour| colour.w) } else { 1.0 };
        let slots = [TextureSlot::BaseColour, TextureSlot::Alpha].into_iter();
        match material.alpha_mode {
            AlphaMode::Opaque => 1.0,
            AlphaMode::Blend => {
                let mapped: f32 = slots.filter_map(|slot| self.texel(slot)).map(|texel| texel.colour.w).product();
                (material.opacity * vertex_alpha * mapped).clamp(0.0, 1.0)
            }
            AlphaMode::Cutout if material.opacity * (vertex_alpha + 1e-5).min(1.0) < material.alpha_cutoff => 0.0,
            AlphaMode::Cutout => {
                let cover: f32 = slots.filter_map(|slot| self.cutout_cover(slot)).product();
                (cover + self.dither()).floor()
            }
        }
    }

    /// As in shaders/mesh/cutout.wgsl, with one sample.
    fn cutout_cover(&self, slot: TextureSlot) -> Option<f32> {
        let alpha = self.texel(slot)?.colour.w;
        let minified = ((self.texels_per_pixel(self.map(slot)?) - 1.0) * 2.0).clamp(0.0, 1.0);
        Some(alpha.round() + (alpha - alpha.round()) * minified)
    }

    fn dither(&self) -> f32 {
        let position = self.context.gpu_space.local_from_global().transform_point3(self.cover.point());
        let shift = self.cover.seen_side(self.eye_direction()).dot(position * 23.0 + DVec3::new(1.3, 2.9, 4.7));
        let noise = (self.cover.pixel().as_dvec2().dot(DVec2::new(0.7548777, 0.5698403)) + shift).rem_euclid(1.0);
        0.002 + 0.996 * noise as f32
    }

    pub fn eye_direction(&self) -> DVec3 {
        let eye = self.context.view.centre_of_projection();
        (eye.truncate() - self.cover.point() * eye.w).normalize_or_zero()
    }

    fn vertex_normal(&self) -> DVec3 {
        if self.context.picture().shading == Shading::Flat {
            return DVec3::ZERO;
        }
        let matrix = normal_matrix(self.instance.world_from_model);
        let normals = &self.instance.model.mesh.normals;
        let normal_of = |vertex: u32| (matrix * normals[vertex as usize].vector().as_dvec3()).normalize_or_zero();
        let weighted = self.interpolate(self.cover.weights(), |vertex| normal_of(vertex).as_vec3().extend(0.0));
        weighted.truncate().as_dvec3()
    }

    /// Turned to the side that is seen, and not yet tilted by a map.
    pub fn unmapped_normal(&self) -> DVec3 {
        let seen_side = self.cover.seen_side(self.eye_direction());
        let Some(normal) = self.vertex_normal().try_normalize() else { return seen_side };
        let is_turned = if self.material.trusts_normals {
            !self.cover.front_facing
        } else {
            normal.dot(seen_side) < CLEARLY_INWARD
        };
        if is_turned { -normal } else { normal }
    }

    pub fn mapped_normal(&self) -> DVec3 {
        let normal = self.unmapped_normal();
        let Some(map) = self.map(TextureSlot::Normal) else { return normal };
        let [tangent, bitangent] = self.own_tangents(normal).unwrap_or_else(|| self.cotangent_frame(normal, map));
        let tilt = self.factor(TextureSlot::Normal).as_dvec3() * 2.0 - 1.0;
        let sideways = (tangent * tilt.x + bitangent * tilt.y) * f64::from(self.material.normal_strength);
        (sideways + normal * tilt.z.max(0.05)).normalize_or(normal)
    }

    fn own_tangents(&self, normal: DVec3) -> Option<[DVec3; 2]> {
        let matrix = self.instance.world_from_model;
        let given = self.interpolate(self.cover.weights(), |vertex| {
            let tangent = self.instance.model.mesh.tangent(vertex);
            let turned = matrix.transform_vector3(tangent.truncate().as_dvec3()).normalize_or_zero();
            turned.as_vec3().extend(tangent.w)
        });
        if given.w.abs() <= 0.99 || self.context.picture().shading == Shading::Flat {
            return None;
        }
        let tangent = given.truncate().as_dvec3().reject_from_normalized(normal).normalize_or_zero();
        let side = normal.dot(self.vertex_normal()).signum();
        let handedness = f64::from(given.w.signum()) * matrix.determinant().signum();
        Some([tangent * side, normal.cross(tangent) * handedness])
    }

    fn cotangent_frame(&self, normal: DVec3, map: &TextureMap) -> [DVec3; 2] {
        let [position_dx, position_dy] = self.cover.weight_steps().map(|step| self.cover.corners * step);
        let [place_dx, place_dy] = self.place_steps(map).map(|step| step.as_dvec2());
        let across = position_dy.cross(normal);
        let down = normal.cross(position_dx);
        let side = across.dot(position_dx).signum();
        let tangent = (across * place_dx.x + down * place_dy.x).normalize_or_zero();
        let bitangent = -(across * place_dx.y + down * place_dy.y).normalize_or_zero();
        [tangent * side, bitangent * side]
    }
}
