//! Textures and samplers on the GPU.

use std::collections::HashMap;
use std::sync::Arc;

use glam::UVec2;

use super::mipmaps::MipLevel;
use crate::render::gpu::{Gpu, RenderError};
use crate::scene::{Sampler, Texture, Wrap};
use crate::settings::Filter;

const ANISOTROPY: u16 = 8;

/// Uploads each texture of a model once, however many materials use it.
pub struct TextureCache<'a> {
    pub gpu: &'a Gpu,
    /// By the texture, and whether it is read as sRGB.
    views: HashMap<(*const Texture, bool), wgpu::TextureView>,
    samplers: HashMap<Sampler, wgpu::Sampler>,
}

impl<'a> TextureCache<'a> {
    pub fn new(gpu: &'a Gpu) -> Self {
        Self { gpu, views: HashMap::new(), samplers: HashMap::new() }
    }

    pub fn view(&mut self, texture: &Arc<Texture>, srgb: bool) -> Result<wgpu::TextureView, RenderError> {
        let key = (Arc::as_ptr(texture), srgb);
        if let Some(view) = self.views.get(&key) {
            return Ok(view.clone());
        }
        let view = upload_texture(self.gpu, &texture.pixels, srgb)?;
        self.views.insert(key, view.clone());
        Ok(view)
    }

    pub fn sampler(&mut self, sampler: Sampler) -> wgpu::Sampler {
        self.samplers.entry(sampler).or_insert_with(|| create_sampler(self.gpu, sampler)).clone()
    }
}

fn create_sampler(gpu: &Gpu, sampler: Sampler) -> wgpu::Sampler {
    let [address_mode_u, address_mode_v] = sampler.wrap.map(|wrap| match wrap {
        Wrap::Repeat => wgpu::AddressMode::Repeat,
        Wrap::Clamp => wgpu::AddressMode::ClampToEdge,
    });
    // Anisotropy is nearly free in hardware, and many times slower in software. It needs linear filters.
    let is_anisotropic = !gpu.is_software() && sampler.filter == Filter::Linear;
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
        anisotropy_clamp: if is_anisotropic { ANISOTROPY } else { 1 },
        ..Default::default()
    })
}

fn extent(size: UVec2) -> wgpu::Extent3d {
    wgpu::Extent3d { width: size.x, height: size.y, depth_or_array_layers: 1 }
}

/// An image larger than the device allows starts at the first mipmap that fits.
pub fn upload_texture(gpu: &Gpu, image: &image::RgbaImage, srgb: bool) -> Result<wgpu::TextureView, RenderError> {
    let fits = |size: UVec2| {
        size.max_element() <= gpu.largest_texture() && u64::from(size.element_product()) * 4 <= gpu.buffer_limit
    };
    let mut level = MipLevel::of(image);
    while !fits(level.size) {
        level = level.halved(srgb);
    }
    let texture = gpu.device.create_texture(&wgpu::TextureDescriptor {
        label: Some("material texture"),
        size: extent(level.size),
        mip_level_count: level.size.max_element().ilog2() + 1,
        sample_count: 1,
        dimension: wgpu::TextureDimension::D2,
        format: if srgb { wgpu::TextureFormat::Rgba8UnormSrgb } else { wgpu::TextureFormat::Rgba8Unorm },
        usage: wgpu::TextureUsages::TEXTURE_BINDING | wgpu::TextureUsages::COPY_DST,
        view_formats: &[],
    });
    for mip_level in 0..texture.mip_level_count() {
        if mip_level > 0 {
            level = level.halved(srgb);
        }
        let bytes_per_row = Some(level.size.x * 4);
        let layout = wgpu::TexelCopyBufferLayout { offset: 0, bytes_per_row, rows_per_image: None };
        let destination = wgpu::TexelCopyTextureInfo { mip_level, ..texture.as_image_copy() };
        gpu.queue.write_texture(destination, level.texels.as_flattened(), layout, extent(level.size));
    }
    gpu.release_staging(image.as_raw().len())?;
    Ok(texture.create_view(&wgpu::TextureViewDescriptor { label: Some("material texture"), ..Default::default() }))
}
