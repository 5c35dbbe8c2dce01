//! Textures and samplers on the GPU.

use std::collections::HashMap;

use glam::UVec2;

use super::mipmaps::{MipChain, TexelFormat};
use super::texel_mask::TexelMask;
use super::texture_use::{TextureFaces, TextureKey};
use crate::render::gpu::{Gpu, RenderError};
use crate::scene::{Material, Sampler, TextureMap, TextureSlot, Wrap};
use crate::settings::Filter;

const ANISOTROPY: u16 = 16;
/// How much of an image is padded and uploaded at a time.
const STRIP_TEXELS: u32 = 1 << 21;

/// Uploads each texture of an asset once, however many materials use it.
pub struct TextureCache<'a> {
    pub gpu: &'a Gpu,
    faces: TextureFaces<'a>,
    views: HashMap<TextureKey, wgpu::TextureView>,
    samplers: HashMap<Sampler, wgpu::Sampler>,
}

impl<'a> TextureCache<'a> {
    pub fn new(gpu: &'a Gpu, faces: TextureFaces<'a>) -> Self {
        Self { gpu, faces, views: HashMap::new(), samplers: HashMap::new() }
    }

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
        let coverage = self.faces.coverage(material, slot, map);
        let view = upload_texture(self.gpu, &map.texture.pixels, key.format(), coverage.as_ref())?;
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
        Wrap::Mirror => wgpu::AddressMode::MirrorRepeat,
    });
    // Anisotropy is nearly free in hardware, but llvmpipe is slow at it and leaves specks. It needs linear filters.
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
        lod_max_clamp: if sampler.skips_mipmaps { 0.0 } else { wgpu::SamplerDescriptor::default().lod_max_clamp },
        anisotropy_clamp: if is_anisotropic { ANISOTROPY } else { 1 },
        ..Default::default()
    })
}

fn extent(size: UVec2) -> wgpu::Extent3d {
    wgpu::Extent3d { width: size.x, height: size.y, depth_or_array_layers: 1 }
}

/// An image larger than the device allows starts at the first mipmap that fits.
pub fn upload_texture(
    gpu: &Gpu,
    image: &image::RgbaImage,
    format: TexelFormat,
    coverage: Option<&TexelMask>,
) -> Result<wgpu::TextureView, RenderError> {
    let fits = |size: UVec2| {
        size.max_element() <= gpu.largest_texture() && u64::from(size.element_product()) * 4 <= gpu.buffer_limit
    };
    let chain = MipChain::new(image, format, coverage);
    let sizes = chain.sizes();
    let first = sizes.partition_point(|&size| !fits(size));
    let texture = gpu.device.create_texture(&wgpu::TextureDescriptor {
        label: Some("material texture"),
        size: extent(sizes[first]),
        mip_level_count: (sizes.len() - first) as u32,
        sample_count: 1,
        dimension: wgpu::TextureDimension::D2,
        format: if format.srgb { wgpu::TextureFormat::Rgba8UnormSrgb } else { wgpu::TextureFormat::Rgba8Unorm },
        usage: wgpu::TextureUsages::TEXTURE_BINDING | wgpu::TextureUsages::COPY_DST,
        view_formats: &[],
    });
    for (mip_level, level) in (0..).zip(first..sizes.len()) {
        let size = sizes[level];
        let strip_height = if chain.pads_on_reading(level) { (STRIP_TEXELS / size.x).max(1) } else { size.y };
        let layout = wgpu::TexelCopyBufferLayout { offset: 0, bytes_per_row: Some(size.x * 4), rows_per_image: None };
        for top in (0..size.y).step_by(strip_height as usize) {
            let bottom = (top + strip_height).min(size.y);
            let texels = chain.rows(level, top as usize..bottom as usize);
            let origin = wgpu::Origin3d { x: 0, y: top, z: 0 };
            let destination = wgpu::TexelCopyTextureInfo { mip_level, origin, ..texture.as_image_copy() };
            gpu.queue.write_texture(destination, texels.as_flattened(), layout, extent(size.with_y(bottom - top)));
        }
    }
    drop(chain);
    gpu.release_staging(image.as_raw().len())?;
    Ok(texture.create_view(&wgpu::TextureViewDescriptor { label: Some("material texture"), ..Default::default() }))
}
