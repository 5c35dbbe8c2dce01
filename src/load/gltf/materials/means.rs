//! The mean colours of maps.

use std::collections::HashMap;
use std::sync::Arc;

use glam::{Vec2, Vec4};
use rayon::prelude::*;

use crate::load::images;
use crate::scene::{Material, Sampler, Texture, TextureSlot};
use crate::settings::linear_from_srgb;

/// A map's mean is taken on a grid with this many points a side.
const GRID: u32 = 16;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Key {
    address: usize,
    srgb: bool,
}

impl Key {
    fn of(texture: &Arc<Texture>, slot: TextureSlot) -> Self {
        Self { address: Arc::as_ptr(texture).addr(), srgb: slot.is_srgb() }
    }
}

pub struct MapMeans(HashMap<Key, Vec4>);

impl MapMeans {
    /// Decodes these maps on all cores.
    pub fn of(wanted: &[(&Material, TextureSlot)]) -> Self {
        let mut textures = HashMap::new();
        for &(material, slot) in wanted {
            if let Some(map) = material.map(slot) {
                textures.insert(Key::of(&map.texture, slot), &map.texture);
            }
        }
        Self(textures.into_par_iter().map(|(key, texture)| (key, mean_texel(texture, key.srgb))).collect())
    }

    /// Linear. White where there is no such map, or it was not wanted.
    pub fn get(&self, material: &Material, slot: TextureSlot) -> Vec4 {
        let mean = material.map(slot).and_then(|map| self.0.get(&Key::of(&map.texture, slot)));
        mean.copied().unwrap_or(Vec4::ONE)
    }
}

fn mean_texel(texture: &Texture, srgb: bool) -> Vec4 {
    let Ok(pixels) = images::with_room_for(texture.size(), || texture.pixels()) else { return Vec4::ONE };
    let mut sum = Vec4::ZERO;
    for row in 0..GRID {
        for column in 0..GRID {
            let point = (Vec2::new(column as f32, row as f32) + 0.5) / GRID as f32;
            let texel = Vec4::from(pixels.texel_at(point, Sampler::default()).map(f32::from)) / 255.0;
            sum += if srgb { texel.truncate().map(linear_from_srgb).extend(texel.w) } else { texel };
        }
    }
    sum / (GRID * GRID) as f32
}
