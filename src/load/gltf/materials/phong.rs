//! Blinn-Phong terms that come close to a physical material.

use std::collections::HashMap;
use std::sync::Arc;

use glam::Vec3;

use super::means::MapMeans;
use crate::load::images;
use crate::scene::{Material, MaterialEntry, Physical, Pixels, StatedAlpha, Texture, TextureMap, TextureSlot};
use crate::settings::AlphaMode;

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
const AVERAGED_SLOTS: [TextureSlot; 6] = [
    TextureSlot::Occlusion,
    TextureSlot::MetallicRoughness,
    TextureSlot::SheenColour,
    TextureSlot::ClearCoat,
    TextureSlot::ClearCoatRoughness,
    TextureSlot::Transmission,
];

/// Keeps the alpha maps that it makes, since materials may share a transmission map.
pub struct PhongFitter {
    alpha_maps: HashMap<*const Texture, Arc<Texture>>,
    means: MapMeans,
}

impl PhongFitter {
    /// For materials that have their maps.
    pub fn new(entries: &[MaterialEntry]) -> Self {
        let mut wanted = Vec::new();
        for MaterialEntry { material, .. } in entries {
            let Some(physical) = &material.physical else { continue };
            wanted.extend(AVERAGED_SLOTS.map(|slot| (material, slot)));
            if physical.specular_glossiness.is_some() {
                wanted.push((material, TextureSlot::Specular));
            } else if physical.metallic != 0.0 {
                // Only a metal's highlight depends on it, so that of a scan need not be decoded here.
                wanted.push((material, TextureSlot::BaseColour));
            }
        }
        Self { alpha_maps: HashMap::new(), means: MapMeans::of(&wanted) }
    }

    pub fn means(&self) -> &MapMeans {
        &self.means
    }

    pub fn fit(&mut self, material: &mut Material) {
        let Some(mut physical) = material.physical else { return };
        let packed = self.means.get(material, TextureSlot::MetallicRoughness);
        let metallic = physical.metallic * packed.z;
        if let Some(glossy) = physical.specular_glossiness {
            material.specular = glossy.specular;
            material.shininess = shininess(1.0 - glossy.glossiness * self.means.get(material, TextureSlot::Specular).w);
        } else {
            fit_highlight(material, &self.means, &physical, metallic, physical.roughness * packed.y);
        }
        // Sheen comes from every side, and is most of the colour of a dark velvet.
        material.ambient_colour =
            physical.sheen_colour * self.means.get(material, TextureSlot::SheenColour).truncate() * SHEEN_SHARE;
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
                let Ok(pixels) = map.texture.pixels() else { return };
                let derive = || Arc::new(images::derive(&map.texture, &pixels, alpha_from_transmission));
                let known = self.alpha_maps.entry(Arc::as_ptr(&map.texture));
                let texture = Arc::clone(known.or_insert_with(derive));
                material.set_map(TextureSlot::Alpha, TextureMap { texture, ..map });
            }
            _ => {
                let mean = transmission * self.means.get(material, TextureSlot::Transmission).x;
                material.opacity *= 1.0 - GLASS_CLARITY * mean * (1.0 - metallic);
            }
        }
    }
}

fn fit_highlight(material: &mut Material, means: &MapMeans, physical: &Physical, metallic: f32, base_roughness: f32) {
    let coat = physical.clear_coat * means.get(material, TextureSlot::ClearCoat).x;
    let coat_roughness = physical.clear_coat_roughness * means.get(material, TextureSlot::ClearCoatRoughness).y;
    let roughness = base_roughness + (coat_roughness.min(base_roughness) - base_roughness) * coat;
    let strength = SMOOTH_HIGHLIGHT + (ROUGH_HIGHLIGHT - SMOOTH_HIGHLIGHT) * roughness;
    let dielectric = physical.specular_tint * physical.specular_strength * strength;
    let metal = material.base_colour * means.get(material, TextureSlot::BaseColour).truncate() * METAL_HIGHLIGHT;
    material.specular = dielectric.lerp(metal, metallic).min(Vec3::ONE);
    material.shininess = shininess(roughness);
}

/// The exponent whose lobe is as wide as a Beckmann distribution of this perceptual roughness.
fn shininess(roughness: f32) -> f32 {
    (2.0 / roughness.powi(4) - 2.0).clamp(LEAST_SHININESS, MOST_SHININESS)
}

fn alpha_from_transmission(transmission: &Pixels) -> Pixels {
    Pixels::from_fn(transmission.size(), |x, y| {
        let transmitted = f32::from(transmission.texel(x, y)[0]) * GLASS_CLARITY;
        [255, 255, 255, 255 - transmitted as u8]
    })
}
