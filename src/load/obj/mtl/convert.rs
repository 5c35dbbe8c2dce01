//! From MTL's values, and its exporters' habits, to an explicit `Material`.

use glam::{Affine2, Mat2, Vec2, Vec3};

use super::map_statement::{MapKind, MapStatement};
use super::textures::DecodedTexture;
use crate::scene::{Material, Sampler, TextureMap, TextureSlot, VertexColours, Wrap};
use crate::settings::{AlphaMode, linear_from_srgb};

const ILLUM_UNLIT: u8 = 0;
const ILLUM_NO_HIGHLIGHT: u8 = 1;
const BLACK: [f32; 3] = [0.0; 3];
const WHITE: [f32; 3] = [1.0; 3];
const MOST_SHININESS: f32 = 2000.0;

/// The material without its maps. Attach those, then call [`finish`].
pub fn to_material(parsed: &tobj::Material) -> Material {
    let plain = Material::default();
    Material {
        base_colour: diffuse(parsed).map_or(plain.base_colour, linear),
        specular: if has_highlight(parsed) { parsed.specular.map_or(Vec3::ZERO, linear) } else { Vec3::ZERO },
        emissive: parsed.emissive.map_or(Vec3::ZERO, linear),
        shininess: parsed.shininess.unwrap_or(plain.shininess).clamp(1.0, MOST_SHININESS),
        opacity: opacity(parsed).clamp(0.0, 1.0),
        lit: parsed.illumination_model != Some(ILLUM_UNLIT),
        ..plain
    }
}

pub fn set_map(
    material: &mut Material,
    parsed: &tobj::Material,
    kind: MapKind,
    image: DecodedTexture,
    statement: &MapStatement,
) {
    let wrap = if statement.clamp { Wrap::Clamp } else { Wrap::Repeat };
    let sampler = Sampler { wrap: [wrap; 2], ..Sampler::default() };
    let map = TextureMap { texture: image.texture, image_from_uv: image_from_uv(statement), sampler };
    match kind {
        MapKind::Diffuse => {
            material.set_map(TextureSlot::BaseColour, map);
            material.base_colour = tint(parsed.diffuse);
            material.vertex_colours = VertexColours::Ignore;
            material.alpha_mode = material.alpha_mode.max(image.alpha_mode);
        }
        MapKind::Emissive => {
            material.set_map(TextureSlot::Emissive, map);
            material.emissive = tint(parsed.emissive);
        }
        MapKind::Specular if !has_highlight(parsed) => {}
        MapKind::Specular => {
            material.set_map(TextureSlot::Specular, map);
            material.specular = tint(parsed.specular);
        }
        MapKind::Alpha => {
            material.set_map(TextureSlot::Alpha, map);
            material.alpha_mode = material.alpha_mode.max(image.alpha_mode);
            if material.opacity == 0.0 {
                material.opacity = 1.0;
            }
        }
        MapKind::Bump | MapKind::Normal => {
            material.set_map(TextureSlot::Normal, map);
            material.normal_strength = statement.bump_multiplier;
        }
    }
}

/// Sets what depends on the maps and on the final opacity.
pub fn finish(material: &mut Material, parsed: &tobj::Material, has_vertex_colours: bool) {
    set_ambient(material, parsed, has_vertex_colours);
    if material.opacity < 1.0 {
        material.alpha_mode = AlphaMode::Blend;
    }
}

/// `Ka` counts for half, so that the `Ka 0 0 0` of most exporters does not leave shadows black.
fn set_ambient(material: &mut Material, parsed: &tobj::Material, has_vertex_colours: bool) {
    // White is the default of exporters that have no ambient colour to give.
    let Some(ambient) = parsed.ambient.filter(|&ambient| ambient != WHITE).map(linear) else { return };
    if has_vertex_colours || material.map(TextureSlot::BaseColour).is_some() {
        material.ambient_scale = (ambient + 1.0) / 2.0;
    } else {
        material.ambient_scale = Vec3::splat(0.5);
        material.ambient_colour = ambient / 2.0;
    }
}

/// OBJ's v runs up, and an image's rows run down.
fn image_from_uv(statement: &MapStatement) -> Affine2 {
    let scale = Mat2::from_diagonal(statement.scale * Vec2::new(1.0, -1.0));
    Affine2::from_mat2_translation(scale, Vec2::new(statement.offset.x, 1.0 - statement.offset.y))
}

/// Black beside a texture is a placeholder, and would give a silhouette if the texture cannot be used.
fn diffuse(parsed: &tobj::Material) -> Option<[f32; 3]> {
    let is_placeholder = parsed.diffuse == Some(BLACK) && parsed.diffuse_texture.is_some();
    if is_placeholder { None } else { parsed.diffuse }
}

fn has_highlight(parsed: &tobj::Material) -> bool {
    parsed.illumination_model != Some(ILLUM_NO_HIGHLIGHT)
}

fn opacity(parsed: &tobj::Material) -> f32 {
    if let Some(dissolve) = parsed.dissolve {
        return dissolve;
    }
    match parsed.unknown_param.get("Tr").and_then(|text| text.parse::<f32>().ok()) {
        Some(transparency) if transparency < 1.0 => 1.0 - transparency,
        // Some exporters write Tr as opacity, so a lone `Tr 1` cannot be meant to hide the surface.
        _ => 1.0,
    }
}

/// The colour that multiplies a texture. A black or absent one would blot it out.
fn tint(colour: Option<[f32; 3]>) -> Vec3 {
    colour.map(linear).filter(|&colour| colour != Vec3::ZERO).unwrap_or(Vec3::ONE)
}

fn linear(colour: [f32; 3]) -> Vec3 {
    // Only colours on the 0..255 scale are this large and whole.
    let is_large = colour.iter().any(|&channel| channel > 32.0);
    let is_whole = colour.iter().all(|channel| channel.fract() == 0.0);
    let white = if is_large && is_whole { 255.0 } else { 1.0 };
    (Vec3::from(colour) / white).saturate().map(linear_from_srgb)
}
