//! What `Kd`, `Ka`, `Ks` and `Ke` come to. MTL does not say which colour space they are in.

use glam::Vec3;

use super::parse::Definition;
use crate::load::obj::tobj_float::singles;
use crate::scene::{Material, MaterialColours, TextureSlot};
use crate::settings::{ColourSpace, linear_from_srgb};

const ILLUM_NO_HIGHLIGHT: u8 = 1;
const BLACK: [f32; 3] = [0.0; 3];
const WHITE: [f32; 3] = [1.0; 3];

pub fn has_highlight(parsed: &tobj::Material) -> bool {
    parsed.illumination_model != Some(ILLUM_NO_HIGHLIGHT)
}

/// For a material whose maps are attached.
pub fn read_colours(material: &Material, definition: &Definition, space: ColourSpace) -> MaterialColours {
    let parsed = &definition.parsed;
    let linear = |written: [f32; 3]| {
        let colour = (Vec3::from(written) / white_level(written, definition)).saturate();
        if space == ColourSpace::Srgb { colour.map(linear_from_srgb) } else { colour }
    };
    let colour_for = |slot: TextureSlot, written: Option<[f32; 3]>, absent: Vec3| {
        let colour = written.map(linear);
        if material.map(slot).is_some() { tint(colour) } else { colour.unwrap_or(absent) }
    };
    let specular = if has_highlight(parsed) { parsed.specular.map(singles) } else { None };
    let mut colours = MaterialColours {
        base_colour: colour_for(TextureSlot::BaseColour, diffuse(parsed), Material::default().base_colour),
        ambient_scale: Vec3::ONE,
        ambient_colour: Vec3::ZERO,
        specular: colour_for(TextureSlot::Specular, specular, Vec3::ZERO),
        emissive: colour_for(TextureSlot::Emissive, parsed.emissive.map(singles), Vec3::ZERO),
    };

    // White is the default of exporters that have no ambient colour to give.
    if let Some(ambient) = parsed.ambient.map(singles).filter(|&ambient| ambient != WHITE).map(linear) {
        // `Ka` counts for half, so that the `Ka 0 0 0` of most exporters does not leave shadows black.
        if material.map(TextureSlot::BaseColour).is_some() {
            colours.ambient_scale = (ambient + 1.0) / 2.0;
        } else {
            colours.ambient_scale = Vec3::splat(0.5);
            colours.ambient_colour = ambient / 2.0;
        }
    }
    colours
}

/// Black beside a texture is a placeholder, and would give a silhouette if the texture cannot be used.
fn diffuse(parsed: &tobj::Material) -> Option<[f32; 3]> {
    let names_texture = parsed.diffuse_texture.is_some() || parsed.ambient_texture.is_some();
    let diffuse = parsed.diffuse.map(singles);
    if names_texture && diffuse == Some(BLACK) { None } else { diffuse }
}

/// The colour that multiplies a texture. A black or absent one would blot it out.
fn tint(colour: Option<Vec3>) -> Vec3 {
    colour.filter(|&colour| colour != Vec3::ZERO).unwrap_or(Vec3::ONE)
}

/// Only colours on the 0..255 scale are this large and whole, apart from Blender's strong lamps.
fn white_level(colour: [f32; 3], definition: &Definition) -> f32 {
    let is_large = colour.iter().any(|&channel| channel > 32.0);
    let is_whole = colour.iter().all(|channel| channel.fract() == 0.0);
    if is_large && is_whole && !definition.is_from_blender { 255.0 } else { 1.0 }
}
