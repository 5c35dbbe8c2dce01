//! Textures and samplers on the GPU.

use std::collections::HashMap;
use std::sync::Arc;

use glam::UVec2;

use super::mipmaps::MipChain;
use super::texel_format::TexelFormat;
use super::texture_use::{MapImages, TextureFaces, TextureKey, is_streamed};
use super::upload::{Upload, first_fitting_level};
use crate::render::gpu::{Gpu, LevelRule, RenderError};
use crate::scene::{Material, Pixels, Sampler, TextureMap, TextureSlot, Wrap};
use crate::settings::Filter;

pub const ANISOTROPY: u16 = 16;

pub type TextureViews = HashMap<TextureKey, wgpu::TextureView>;

/// Uploads each small texture of an asset once, however many materials use it.
pub struct TextureCache<'a> {
    pub gpu: &'a Gpu,
    faces: TextureFaces<'a>,
    pub views: TextureViews,
    samplers: HashMap<Sampler, wgpu::Sampler>,
}

impl<'a> TextureCache<'a> {
    pub fn new(gpu: &'a Gpu, faces: TextureFaces<'a>, views: TextureViews) -> Self {
        Self { gpu, faces, views, samplers: HashMap::new() }
    }

    /// A large texture gets a plain stand-in, until its levels are streamed in.
    pub fn view(
        &mut self,
        material: &Material,
        slot: TextureSlot,
        map: &TextureMap,
    ) -> Result<wgpu::TextureView, RenderError> {
        let key = TextureKey::of(material, slot, map);
        if let Some(view) = self.views.get(&key) {
            return Ok(view.clone());
        }
        let is_streamed = is_streamed(material, slot, map);
        let images = if is_streamed { None } else { MapImages::decode(material, slot, map).ok() };
        let chain = match images {
            Some(images) => self.faces.mip_chain(images, map, first_fitting_level(self.gpu, map.texture.size())),
            None => stand_in(slot, key.format),
        };
        let mut upload = Upload::new(self.gpu, chain, key.format);
        upload.advance(self.gpu, usize::MAX)?;
        self.views.insert(key, upload.view());
        Ok(self.views[&key].clone())
    }

    pub fn sampler(&mut self, sampler: Sampler) -> wgpu::Sampler {
        self.samplers.entry(sampler).or_insert_with(|| create_sampler(self.gpu, sampler)).clone()
    }
}

fn create_sampler(gpu: &Gpu, sampler: Sampler) -> wgpu::Sampler {
    let [address_mode_u, address_mode_v] = sampler.wrap.map(|wrap| match wrap {
        Wrap::Repeat => wgpu::AddressMode::Repeat,
        Wrap::Clamp => wgpu::AddressMode::ClampToEdge,
        Wrap::Mirror => wgpu::AddressMode::MirrorRepeat,
    });
    // Anisotropy needs linear filters, and would blur a texture that asks for no mipmaps.
    let is_anisotropic =
        gpu.profile.level_rule == LevelRule::Anisotropic && sampler.filter == Filter::Linear && !sampler.skips_mipmaps;
    let mag_filter = match sampler.filter {
        Filter::Linear => wgpu::FilterMode::Linear,
        Filter::Nearest => wgpu::FilterMode::Nearest,
    };
    gpu.device.create_sampler(&wgpu::SamplerDescriptor {
        label: Some("material sampler"),
        address_mode_u,
        address_mode_v,
        mag_filter,
        min_filter: mag_filter,
        mipmap_filter: wgpu::MipmapFilterMode::Linear,
        lod_max_clamp: if sampler.skips_mipmaps { 0.0 } else { wgpu::SamplerDescriptor::default().lod_max_clamp },
        anisotropy_clamp: if is_anisotropic { ANISOTROPY } else { 1 },
        ..Default::default()
    })
}

fn stand_in(slot: TextureSlot, format: TexelFormat) -> MipChain {
    let texel = match slot {
        TextureSlot::BaseColour => [170, 170, 170, 255],
        TextureSlot::Normal | TextureSlot::ClearCoatNormal => [128, 128, 255, 255],
        TextureSlot::Anisotropy => [255, 128, 255, 255],
        TextureSlot::Emissive => [0, 0, 0, 255],
        _ => [255; 4],
    };
    MipChain::new(Arc::new(Pixels::from_fn(UVec2::ONE, |_, _| texel)), format, None, 0)
}
