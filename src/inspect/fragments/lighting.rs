//! The colour of one fragment, as in shaders/surface.wgsl, mesh/blinn_phong.wgsl and mesh/lights.wgsl.

use glam::{DVec3, Vec2, Vec3, Vec4};

use super::record::{LightShare, Radiance, Shaded};
use super::surface::Surface;
use super::tone_map::tone_map;
use crate::scene::{LightSource, MAX_SCENE_LIGHTS, SceneLight, TextureSlot, UvSet};
use crate::settings::{Highlight, Shading, linear_from_srgb};

const BACK_FACE_COLOUR: Vec3 = Vec3::new(0.85, 0.08, 0.3);

fn is_lit(surface: &Surface<'_>) -> bool {
    match surface.context.picture().shading {
        Shading::Unlit | Shading::Normals | Shading::Depth => false,
        Shading::Checker => true,
        _ => surface.material.lit,
    }
}

/// The one that it is shaded with.
pub fn shading_normal(surface: &Surface<'_>) -> DVec3 {
    let is_mapped = surface.material.lit && surface.context.picture().shading != Shading::Checker;
    if is_mapped { surface.mapped_normal() } else { surface.unmapped_normal() }
}

/// The blend is left for the caller to fill in.
pub fn shade(surface: &Surface<'_>, normal: DVec3) -> Shaded {
    let context = surface.context;
    let picture = context.picture();
    let material = &surface.material;
    let albedo = albedo(surface);
    let radiance = is_lit(surface).then(|| radiance(surface, albedo, normal));
    let only_glows = material.base_colour == Vec3::ZERO && material.physical.is_none();
    let colour = if let Some(radiance) = &radiance {
        tone_map(radiance.total() * context.exposure(), context.world.tone_map(picture))
    } else if picture.shading == Shading::Normals {
        (normal.as_vec3() * 0.5 + 0.5).map(linear_from_srgb)
    } else if picture.shading == Shading::Depth {
        let frustum = &context.view.frustum;
        let share = (context.view.distance_of(surface.cover.point()) - frustum.near) / (frustum.far - frustum.near);
        Vec3::splat(linear_from_srgb(1.0 - 0.9 * share as f32))
    } else if only_glows && material.emissive != Vec3::ZERO {
        albedo + emissive(surface)
    } else {
        albedo
    };
    Shaded {
        texel: surface.texel(TextureSlot::BaseColour),
        albedo,
        to_eye: surface.eye_direction(),
        radiance,
        shaded: colour.max(Vec3::ZERO).min(Vec3::ONE),
        behind: Vec4::ZERO,
        result: Vec4::ZERO,
    }
}

fn albedo(surface: &Surface<'_>) -> Vec3 {
    let picture = surface.context.picture();
    if !surface.cover.front_facing && picture.highlight.contains(&Highlight::BackFaces) {
        BACK_FACE_COLOUR
    } else if picture.shading == Shading::Checker && !surface.instance.model.mesh.uvs.is_empty() {
        checker(surface)
    } else {
        surface.base_colour()
    }
}

fn checker(surface: &Surface<'_>) -> Vec3 {
    const SQUARES: f32 = 8.0;
    let uv = surface.uv(surface.cover.weights(), UvSet::First);
    let [across, down] = surface.cover.weight_steps().map(|step| surface.uv(step, UvSet::First).abs());
    let width = (across + down) * SQUARES + 1e-4;
    let zigzag = |cell: Vec2| (cell.fract_gl() - 0.5).abs();
    let wave = (zigzag(uv * SQUARES - width / 2.0) - zigzag(uv * SQUARES + width / 2.0)) / width;
    let hue = (0.25 + 0.6 * uv.fract_gl()).extend(0.55);
    (hue * 0.22).lerp(hue.lerp(Vec3::splat(0.9), 0.55), 0.5 + 0.5 * wave.x * wave.y)
}

fn emissive(surface: &Surface<'_>) -> Vec3 {
    surface.material.emissive * surface.factor(TextureSlot::Emissive)
}

fn radiance(surface: &Surface<'_>, albedo: Vec3, normal: DVec3) -> Radiance {
    let context = surface.context;
    let material = &surface.material;
    // The checker is matt, and takes nothing from the material's maps.
    let is_plain = context.picture().shading == Shading::Checker;
    let specular =
        if is_plain { Vec3::ZERO } else { material.highlight_colour() * surface.factor(TextureSlot::Specular) };
    let occlusion_strength = if is_plain { 0.0 } else { material.as_physical().occlusion_strength };
    let openness = 1.0 + (surface.factor(TextureSlot::Occlusion).x - 1.0) * occlusion_strength;

    let tint = surface.vertex_colour().map_or(Vec3::ONE, |colour| colour.truncate() + 1.0 - colour.w);
    let ambient_albedo = albedo * material.ambient_scale + material.ambient_colour * tint;
    let ambient_light = context.picture().lighting.ambient() * (0.7 + 0.3 * normal.dot(context.up) as f32);

    let environment = context.environment.as_ref();
    let gain = environment.map_or(1.0, |environment| environment.phong_gain());
    let point = surface.cover.point();
    let share_of = |light: &SceneLight| {
        let position = light.position();
        let to_light = (position.truncate() - point * position.w).normalize_or_zero();
        let halfway = (to_light + surface.eye_direction()).normalize_or_zero();
        let n_dot_l = normal.dot(to_light).max(0.0) as f32;
        let n_dot_h = normal.dot(halfway).max(0.0) as f32;
        let colour = light.colour * attenuation(light, point) * gain;
        let lobe = n_dot_h.max(1e-6).powf(material.shininess) * (n_dot_l * 4.0).min(1.0) * f32::from(light.specular);
        let diffuse = albedo * colour * n_dot_l;
        LightShare { to_light, halfway, n_dot_l, n_dot_h, diffuse, specular: specular * colour * lobe }
    };
    Radiance {
        ambient: ambient_albedo * ambient_light * openness,
        emissive: if is_plain { Vec3::ZERO } else { emissive(surface) },
        lights: context.lights.iter().take(MAX_SCENE_LIGHTS).map(share_of).collect(),
    }
}

/// What distance, range and cone leave of a light.
fn attenuation(light: &SceneLight, point: DVec3) -> f32 {
    let LightSource::Point { position, reference_distance, range, cone } = light.source else { return 1.0 };
    let distance = position.distance(point).max(reference_distance * 1e-6);
    let in_range = range.map_or(1.0, |range| 1.0 - (distance / range).min(1.0).powi(4));
    let in_cone = cone.map_or(1.0, |cone| {
        let edge = (cone.inner_angle.cos() - cone.outer_angle.cos()).max(1e-6);
        ((cone.axis.dot(point - position) / distance - cone.outer_angle.cos()) / edge).clamp(0.0, 1.0)
    });
    ((reference_distance / distance * in_cone).powi(2) * in_range) as f32
}
