//! Blinn-Phong terms that come close to a physical material.

use std::collections::HashMap;
use std::sync::Arc;

use glam::{Vec2, Vec3, Vec4};
use image::{Rgba, RgbaImage};

use crate::scene::{Material, Physical, Sampler, StatedAlpha, Texture, TextureMap, TextureSlot};
use crate::settings::{AlphaMode, linear_from_srgb};

/// The highlight of a dielectric with the usual index of refraction, where it is rough and where it is smooth.
const ROUGH_HIGHLIGHT: f32 = 0.1;
const SMOOTH_HIGHLIGHT: f32 = 0.5;
/// That of a white metal. A metal keeps its diffuse colour, since with nothing to mirror it would be black.
const METAL_HIGHLIGHT: f32 = 0.8;
/// A sharper highlight of a point-like light would be too small to see.
const MOST_SHININESS: f32 = 400.0;
const LEAST_SHININESS: f32 = 2.0;
/// How much of what lies behind shows through clear glass. The rest shows its shape.
const GLASS_CLARITY: f32 = 0.75;
/// How much of the ambient light a white sheen reflects.
const SHEEN_SHARE: f32 = 0.5;
/// A map's mean is taken on a grid with this many points a side.
const MEAN_GRID: u32 = 16;

/// Keeps the alpha maps that it makes, since materials may share a transmission map.
#[derive(Default)]
pub struct PhongFitter {
    alpha_maps: HashMap<*const Texture, Arc<Texture>>,
}

impl PhongFitter {
    /// For a material that has its maps.
    pub fn fit(&mut self, material: &mut Material) {
        let Some(mut physical) = material.physical else { return };
        let packed = mean_texel(material, TextureSlot::MetallicRoughness);
        let metallic = physical.metallic * packed.z;
        if let Some(glossy) = physical.specular_glossiness {
            material.specular = glossy.specular;
            material.shininess = shininess(1.0 - glossy.glossiness * mean_texel(material, TextureSlot::Specular).w);
        } else {
            fit_highlight(material, &physical, metallic, physical.roughness * packed.y);
        }
        // Sheen comes from every side, and is most of the colour of a dark velvet.
        material.ambient_colour =
            physical.sheen_colour * mean_texel(material, TextureSlot::SheenColour).truncate() * SHEEN_SHARE;
        if physical.transmission > 0.0 {
            physical.stated_alpha = Some(StatedAlpha { opacity: material.opacity, mode: material.alpha_mode });
            material.physical = Some(physical);
            self.fit_transmission(material, physical.transmission, metallic);
        }
    }

    fn fit_transmission(&mut self, material: &mut Material, transmission: f32, metallic: f32) {
        if material.alpha_mode == AlphaMode::Opaque {
            material.opacity = 1.0;
        }
        material.alpha_mode = AlphaMode::Blend;
        match material.map(TextureSlot::Transmission).cloned() {
            // The map tells the panes from their frame, which an even opacity would lose.
            Some(map) if transmission >= 0.5 => {
                let known = self.alpha_maps.entry(Arc::as_ptr(&map.texture));
                let texture = Arc::clone(known.or_insert_with(|| Arc::new(alpha_from_transmission(&map.texture))));
                material.set_map(TextureSlot::Alpha, TextureMap { texture, ..map });
            }
            _ => {
                let mean = transmission * mean_texel(material, TextureSlot::Transmission).x;
                material.opacity *= 1.0 - GLASS_CLARITY * mean * (1.0 - metallic);
            }
        }
    }
}

fn fit_highlight(material: &mut Material, physical: &Physical, metallic: f32, base_roughness: f32) {
    let coat = physical.clear_coat * mean_texel(material, TextureSlot::ClearCoat).x;
    let coat_roughness = physical.clear_coat_roughness * mean_texel(material, TextureSlot::ClearCoatRoughness).y;
    let roughness = base_roughness + (coat_roughness.min(base_roughness) - base_roughness) * coat;
    let strength = SMOOTH_HIGHLIGHT + (ROUGH_HIGHLIGHT - SMOOTH_HIGHLIGHT) * roughness;
    let dielectric = physical.specular_tint * physical.specular_strength * strength;
    let metal = material.base_colour * mean_texel(material, TextureSlot::BaseColour).truncate() * METAL_HIGHLIGHT;
    material.specular = dielectric.lerp(metal, metallic).min(Vec3::ONE);
    material.shininess = shininess(roughness);
}

/// The exponent whose lobe is as wide as a Beckmann distribution of this perceptual roughness.
fn shininess(roughness: f32) -> f32 {
    (2.0 / roughness.powi(4) - 2.0).clamp(LEAST_SHININESS, MOST_SHININESS)
}

/// Linear. White where there is no such map.
fn mean_texel(material: &Material, slot: TextureSlot) -> Vec4 {
    let Some(map) = material.map(slot) else { return Vec4::ONE };
    let mut sum = Vec4::ZERO;
    for row in 0..MEAN_GRID {
        for column in 0..MEAN_GRID {
            let point = (Vec2::new(column as f32, row as f32) + 0.5) / MEAN_GRID as f32;
            let texel = Vec4::from(map.texture.texel_at(point, Sampler::default()).map(f32::from)) / 255.0;
            sum += if slot.is_srgb() { texel.truncate().map(linear_from_srgb).extend(texel.w) } else { texel };
        }
    }
    sum / (MEAN_GRID * MEAN_GRID) as f32
}

fn alpha_from_transmission(texture: &Texture) -> Texture {
    let pixels = &texture.pixels;
    Texture::new(RgbaImage::from_fn(pixels.width(), pixels.height(), |x, y| {
        let transmitted = f32::from(pixels.get_pixel(x, y)[0]) * GLASS_CLARITY;
        Rgba([255, 255, 255, 255 - transmitted as u8])
    }))
}
