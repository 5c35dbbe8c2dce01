//! Uploading textures with their mipmaps.

use std::borrow::Cow;

use glam::{UVec2, Vec4};
use rayon::prelude::*;

use super::{Gpu, RenderError};
use crate::settings::{LINEAR_OF_BYTE, byte_of_linear};

/// The next mipmap. Colours are averaged in linear light, and by alpha, so hidden texels do not darken a cut edge.
fn halve(texels: &[[u8; 4]], size: UVec2, srgb: bool) -> Vec<[u8; 4]> {
    let half = (size / 2).max(UVec2::ONE);
    let decode: [f32; 256] = if srgb { *LINEAR_OF_BYTE } else { std::array::from_fn(|byte| byte as f32 / 255.0) };
    let encode = |value: f32| if srgb { byte_of_linear(value) } else { (value * 255.0 + 0.5) as u8 };
    // An odd size leaves a row and a column over; each texel takes its whole share, so that none is dropped.
    let share = |index: usize, from: u32, to: u32| {
        index * from as usize / to as usize..(index + 1) * from as usize / to as usize
    };
    let mut smaller = vec![[0; 4]; half.element_product() as usize];
    smaller.par_chunks_mut(half.x as usize).with_min_len(32).enumerate().for_each(|(y, row)| {
        let rows = share(y, size.y, half.y);
        for (x, out) in row.iter_mut().enumerate() {
            let (mut sum, columns) = (Vec4::ZERO, share(x, size.x, half.x));
            for source in rows.clone() {
                for &[red, green, blue, alpha] in &texels[source * size.x as usize..][columns.clone()] {
                    let [red, green, blue] = [red, green, blue].map(|byte| decode[usize::from(byte)]);
                    sum += Vec4::new(red, green, blue, 1.0) * (f32::from(alpha) + 0.01);
                }
            }
            let (colour, alpha) = (sum / sum.w, sum.w / (rows.len() * columns.len()) as f32);
            *out = [encode(colour.x), encode(colour.y), encode(colour.z), (alpha + 0.5) as u8];
        }
    });
    smaller
}

/// An image larger than the device allows starts at the first mipmap that fits.
pub fn upload(gpu: &Gpu, image: &image::RgbaImage, srgb: bool) -> Result<wgpu::TextureView, RenderError> {
    let mut level = (Cow::Borrowed(image.as_raw().as_chunks().0), UVec2::from(image.dimensions()));
    let shrink = |(texels, size): &mut (Cow<'_, [[u8; 4]]>, UVec2)| {
        (*texels, *size) = (halve(texels, *size, srgb).into(), (*size / 2).max(UVec2::ONE));
    };
    while level.1.max_element() > gpu.largest_texture() || u64::from(level.1.element_product()) * 4 > gpu.buffer_limit {
        shrink(&mut level);
    }
    let extent = |size: UVec2| wgpu::Extent3d { width: size.x, height: size.y, depth_or_array_layers: 1 };
    let texture = gpu.device.create_texture(&wgpu::TextureDescriptor {
        label: None,
        size: extent(level.1),
        mip_level_count: level.1.max_element().ilog2() + 1,
        sample_count: 1,
        dimension: wgpu::TextureDimension::D2,
        format: if srgb { wgpu::TextureFormat::Rgba8UnormSrgb } else { wgpu::TextureFormat::Rgba8Unorm },
        usage: wgpu::TextureUsages::TEXTURE_BINDING | wgpu::TextureUsages::COPY_DST,
        view_formats: &[],
    });
    for mip_level in 0..texture.mip_level_count() {
        if mip_level > 0 {
            shrink(&mut level);
        }
        let layout =
            wgpu::TexelCopyBufferLayout { offset: 0, bytes_per_row: Some(level.1.x * 4), rows_per_image: None };
        let place = wgpu::TexelCopyTextureInfo { mip_level, ..texture.as_image_copy() };
        gpu.queue.write_texture(place, level.0.as_flattened(), layout, extent(level.1));
    }
    gpu.release_staging(image.as_raw().len())?;
    Ok(texture.create_view(&Default::default()))
}
