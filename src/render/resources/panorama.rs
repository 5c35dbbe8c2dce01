//! Environment maps as textures of half floats.

use std::borrow::Cow;

use glam::{UVec2, Vec3, Vec4, uvec2, vec4};
use half::f16;

use crate::render::gpu::{Gpu, Input, RenderError, linear_filtering, whole_view};
use crate::scene::environment::{FilteredLevel, Panorama};

/// The width of the last mipmap. A coarser one would be pinched at the poles.
const NARROWEST_MIPMAP: usize = 32;

type HalfTexel = [u16; 4];

/// The blurred levels of a map, one below another.
pub struct FilteredAtlas {
    pub view: wgpu::TextureView,
    /// Each level's first row, and its width.
    pub levels: Vec<Vec4>,
}

impl FilteredAtlas {
    /// Texels are radiance divided by `unit`.
    pub fn new(gpu: &Gpu, filtered: &[FilteredLevel], unit: f32) -> Self {
        let atlas_width = filtered[0].rows[0].len() + 2;
        let mut texels = Vec::new();
        let mut levels = Vec::new();
        for level in filtered {
            let width = level.rows[0].len();
            levels.push(vec4((texels.len() / atlas_width) as f32, width as f32, 0.0, 0.0));
            for row in &level.rows {
                // Each end gets a copy of the other, for filtering across the seam.
                let wrapped = [&row[width - 1..], row, &row[..1]];
                texels.extend(wrapped.into_iter().flatten().map(|&radiance| half_texel(radiance / unit)));
                texels.resize(texels.len().next_multiple_of(atlas_width), HalfTexel::default());
            }
        }
        let size = uvec2(atlas_width as u32, (texels.len() / atlas_width) as u32);
        gpu.note_preparation();
        let texture = gpu.sampled_texture("filtered environment", size, wgpu::TextureFormat::Rgba16Float, 1);
        gpu.write_rows(&texture, 0, 0..size.y, bytemuck::cast_slice(&texels));
        Self { view: whole_view(&texture, "filtered environment"), levels }
    }
}

/// With mipmaps. Its width is a power of two, and texels are radiance divided by `unit`.
pub fn upload_panorama(
    gpu: &Gpu,
    label: &str,
    panorama: &Panorama,
    unit: f32,
) -> Result<wgpu::TextureView, RenderError> {
    let bytes_of = |size: UVec2| size.element_product() as usize * size_of::<HalfTexel>();
    let mut level = Cow::Borrowed(panorama);
    while level.size().x > gpu.largest_texture() || bytes_of(level.size()) as u64 > gpu.buffer_limit {
        level = Cow::Owned(level.resized(level.width() / 2));
    }
    let level_count = (level.width() / NARROWEST_MIPMAP).max(1).ilog2() + 1;
    gpu.note_preparation();
    let texture = gpu.sampled_texture(label, level.size(), wgpu::TextureFormat::Rgba16Float, level_count);
    for mip_level in 0..level_count {
        if mip_level > 0 {
            level = Cow::Owned(level.resized(level.width() / 2));
        }
        let radiances = (0..level.height()).flat_map(|y| level.row(y));
        let texels: Vec<HalfTexel> = radiances.map(|&radiance| half_texel(radiance / unit)).collect();
        gpu.write_rows(&texture, mip_level, 0..level.size().y, bytemuck::cast_slice(&texels));
    }
    gpu.release_staging(bytes_of(panorama.size()))?;
    Ok(texture.create_view(&wgpu::TextureViewDescriptor { label: Some(label), ..Default::default() }))
}

pub fn panorama_sampler(gpu: &Gpu) -> Input {
    let descriptor = wgpu::SamplerDescriptor { address_mode_u: wgpu::AddressMode::Repeat, ..linear_filtering() };
    Input::Sampler(gpu.device.create_sampler(&descriptor))
}

fn half_texel(value: Vec3) -> HalfTexel {
    let half = |channel: f32| f16::from_f32(channel.min(f16::MAX.to_f32_const())).to_bits();
    [half(value.x), half(value.y), half(value.z), f16::ONE.to_bits()]
}
