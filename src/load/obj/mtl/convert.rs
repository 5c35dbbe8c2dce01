//! From MTL's values, and its exporters' habits, to an explicit `Material`.

use glam::{Affine2, Mat2};

use super::colours::{has_highlight, read_colours};
use super::map_statement::{MapKind, MapStatement};
use super::parse::Definition;
use super::physical::read_physical;
use super::textures::DecodedTexture;
use crate::load::assembly::IMAGE_FROM_UV;
use crate::load::obj::tobj_float::single;
use crate::scene::{ColourReadings, Material, Sampler, TextureMap, TextureSlot, UvSet, VertexColours, Wrap};
use crate::settings::{AlphaMode, ColourSpace};

const ILLUM_UNLIT: u8 = 0;
const MOST_SHININESS: f32 = 2000.0;

/// The material without its maps and colours. Attach the maps, then call [`finish`].
pub fn to_material(parsed: &tobj::Material) -> Material {
    let plain = Material::default();
    Material {
        shininess: parsed.shininess.map(single).unwrap_or(plain.shininess).clamp(0.0, MOST_SHININESS),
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
    let map =
        TextureMap { texture: image.texture, image_from_uv: image_from_uv(statement), uv_set: UvSet::First, sampler };
    match kind {
        MapKind::Diffuse | MapKind::Ambient => {
            material.set_map(TextureSlot::BaseColour, map);
            material.vertex_colours = VertexColours::Ignore;
            material.alpha_mode = material.alpha_mode.max(image.alpha_mode);
        }
        MapKind::Emissive => material.set_map(TextureSlot::Emissive, map),
        MapKind::Roughness | MapKind::Metallic => material.set_map(kind.slot(), map),
        MapKind::Specular if !has_highlight(parsed) => {}
        MapKind::Specular => material.set_map(TextureSlot::Specular, map),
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
pub fn finish(material: &mut Material, definition: &Definition) {
    material.colour_readings = Some(ColourReadings {
        srgb: read_colours(material, definition, ColourSpace::Srgb),
        linear: read_colours(material, definition, ColourSpace::Linear),
    });
    material.read_colours_as(if definition.is_from_blender { ColourSpace::Linear } else { ColourSpace::Srgb });
    material.physical = read_physical(material, definition);
    if material.opacity < 1.0 {
        material.alpha_mode = AlphaMode::Blend;
    }
}

fn image_from_uv(statement: &MapStatement) -> Affine2 {
    IMAGE_FROM_UV * Affine2::from_mat2_translation(Mat2::from_diagonal(statement.scale), statement.offset)
}

fn opacity(parsed: &tobj::Material) -> f32 {
    if let Some(dissolve) = parsed.dissolve {
        return single(dissolve);
    }
    match parsed.unknown_param.get("Tr").and_then(|text| text.parse::<f32>().ok()) {
        Some(transparency) if transparency < 1.0 => 1.0 - transparency,
        // Some exporters write Tr as opacity, so a lone `Tr 1` cannot be meant to hide the surface.
        _ => 1.0,
    }
}
