//! Reading textures on the CPU as a GPU's trilinear sampler does, from the very mipmaps that would be uploaded.

use std::collections::HashMap;
use std::sync::{Arc, Weak};

use glam::{I64Vec2, UVec2, Vec2, Vec4};

use super::texture_use::{MapImages, TextureFaces, TextureKey};
use crate::scene::{Asset, Material, MaterialOverrides, Sampler, TEXTURE_MEMORY, TextureSlot, Wrap};
use crate::settings::{Filter, LINEAR_OF_BYTE};

struct Level {
    size: UVec2,
    texels: Vec<[u8; 4]>,
}

pub struct CpuTexture {
    levels: Vec<Level>,
    srgb: bool,
}

impl CpuTexture {
    /// The mip level for a pixel that covers this many texels of the first.
    pub fn level_for(&self, texels_per_pixel: f32, sampler: Sampler) -> f32 {
        let last = if sampler.skips_mipmaps { 0 } else { self.levels.len() - 1 };
        texels_per_pixel.max(1.0).log2().min(last as f32)
    }

    /// Linear. In `uv`, 0,0 is the top left corner and 1,1 the bottom right.
    pub fn sample(&self, uv: Vec2, level: f32, sampler: Sampler) -> Vec4 {
        let finer = self.sample_level(&self.levels[level.floor() as usize], uv, sampler);
        let coarser = self.sample_level(&self.levels[level.ceil() as usize], uv, sampler);
        finer.lerp(coarser, level.fract())
    }

    fn sample_level(&self, level: &Level, uv: Vec2, sampler: Sampler) -> Vec4 {
        let fetch = |texel: Vec2| self.fetch(level, texel.as_i64vec2(), sampler);
        let point = uv * level.size.as_vec2();
        if sampler.filter == Filter::Nearest {
            return fetch(point.floor());
        }
        let first = (point - 0.5).floor();
        let share = point - 0.5 - first;
        let upper = fetch(first).lerp(fetch(first + Vec2::X), share.x);
        let lower = fetch(first + Vec2::Y).lerp(fetch(first + Vec2::ONE), share.x);
        upper.lerp(lower, share.y)
    }

    fn fetch(&self, level: &Level, texel: I64Vec2, sampler: Sampler) -> Vec4 {
        let x = wrapped(texel.x, level.size.x.into(), sampler.wrap[0]);
        let y = wrapped(texel.y, level.size.y.into(), sampler.wrap[1]);
        let bytes = level.texels[y * level.size.x as usize + x];
        let plain = Vec4::from(bytes.map(f32::from)) / 255.0;
        if self.srgb { Vec4::from(bytes.map(|byte| LINEAR_OF_BYTE[usize::from(byte)])).with_w(plain.w) } else { plain }
    }
}

fn wrapped(index: i64, length: i64, wrap: Wrap) -> usize {
    let inside = match wrap {
        Wrap::Repeat => index.rem_euclid(length),
        Wrap::Clamp => index.clamp(0, length - 1),
        Wrap::Mirror => {
            let in_pair = index.rem_euclid(2 * length);
            in_pair.min(2 * length - 1 - in_pair)
        }
    };
    inside as usize
}

struct AssetTextures {
    asset: Weak<Asset>,
    overrides: MaterialOverrides,
    textures: HashMap<TextureKey, CpuTexture>,
}

/// Keeps the mipmaps that it makes while their asset lives and there is room.
#[derive(Default)]
pub struct CpuTextures {
    assets: Vec<AssetTextures>,
}

impl CpuTextures {
    /// `material` is one of the asset's, with the overrides applied.
    pub fn get(
        &mut self,
        asset: &Arc<Asset>,
        overrides: &MaterialOverrides,
        material: &Material,
        slot: TextureSlot,
    ) -> Option<&CpuTexture> {
        let map = material.map(slot)?;
        self.assets.retain(|known| known.asset.strong_count() > 0 && known.overrides == *overrides);
        let index = self.assets.iter().position(|known| known.asset.as_ptr() == Arc::as_ptr(asset));
        let index = index.unwrap_or(self.assets.len());
        if index == self.assets.len() {
            let asset = Arc::downgrade(asset);
            self.assets.push(AssetTextures { asset, overrides: overrides.clone(), textures: HashMap::new() });
        }
        let key = TextureKey::of(material, slot, map);
        if !self.assets[index].textures.contains_key(&key) {
            self.make_room();
            let images = MapImages::decode(material, slot, map).ok()?;
            let chain = TextureFaces::of_texture(asset, overrides, &map.texture).mip_chain(images, map, 0);
            let level =
                |(index, size): (usize, UVec2)| Level { size, texels: chain.rows(index, 0..size.y as usize).into() };
            let levels = chain.sizes().into_iter().enumerate().map(level).collect();
            self.assets[index].textures.insert(key, CpuTexture { levels, srgb: key.format.srgb });
        }
        self.assets[index].textures.get(&key)
    }

    /// The limit is generous, since a fragment that needs more than it allows would decode at every look.
    fn make_room(&mut self) {
        let textures = self.assets.iter().flat_map(|known| known.textures.values());
        let held: usize = textures.map(|texture| size_of_val(&texture.levels[0].texels[..])).sum();
        if held as u64 > TEXTURE_MEMORY.on_device(None).max(TEXTURE_MEMORY.decoded) {
            for known in &mut self.assets {
                known.textures.clear();
            }
        }
    }
}
