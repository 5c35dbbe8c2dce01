//! Putting mip levels on the device, all at once or a few rows at a time.

use glam::UVec2;

use super::halving::level_size;
use super::mipmaps::MipChain;
use super::texel_format::TexelFormat;
use crate::render::gpu::{Gpu, RenderError, extent, size_of_texture};

/// How much of an image is padded and uploaded at a time.
const STRIP_TEXELS: u32 = 1 << 21;
/// The most bytes that wait in staging memory.
const MOST_STAGED: usize = 32 << 20;

pub struct Upload {
    chain: MipChain,
    sizes: Vec<UVec2>,
    texture: wgpu::Texture,
    /// Where the next strip starts.
    level: usize,
    top: u32,
}

impl Upload {
    pub fn new(gpu: &Gpu, chain: MipChain, format: TexelFormat) -> Self {
        let sizes = chain.sizes();
        let format = if format.srgb { wgpu::TextureFormat::Rgba8UnormSrgb } else { wgpu::TextureFormat::Rgba8Unorm };
        Self { texture: create_texture(gpu, sizes[0], format), chain, sizes, level: 0, top: 0 }
    }

    pub fn is_done(&self) -> bool {
        self.level == self.sizes.len()
    }

    pub fn view(&self) -> wgpu::TextureView {
        self.texture.create_view(&Default::default())
    }

    /// Writes strips until it is done or has used up `allowance`, and gives the bytes that it wrote.
    pub fn advance(&mut self, gpu: &Gpu, allowance: usize) -> Result<usize, RenderError> {
        let mut written = 0;
        let mut staged = 0;
        while !self.is_done() && written < allowance {
            let bytes = self.write_strip(gpu);
            written += bytes;
            staged += bytes;
            if staged >= MOST_STAGED {
                gpu.release_staging(std::mem::take(&mut staged))?;
            }
        }
        gpu.release_staging(staged)?;
        Ok(written)
    }

    fn write_strip(&mut self, gpu: &Gpu) -> usize {
        let size = self.sizes[self.level];
        let bottom = (self.top + (STRIP_TEXELS / size.x).max(1)).min(size.y);
        let texels = self.chain.rows(self.level, self.top as usize..bottom as usize);
        let bytes = texels.as_flattened();
        gpu.write_rows(&self.texture, self.level as u32, self.top..bottom, bytes);
        self.top = bottom;
        if bottom == size.y {
            self.level += 1;
            self.top = 0;
        }
        bytes.len()
    }
}

/// An image larger than the device allows starts at the first mipmap that fits.
pub fn first_fitting_level(gpu: &Gpu, size: UVec2) -> u32 {
    let fits = |size: UVec2| {
        size.max_element() <= gpu.largest_texture() && u64::from(size.element_product()) * 4 <= gpu.buffer_limit
    };
    (0..last_level(size)).find(|&level| fits(level_size(size, level))).unwrap_or(last_level(size))
}

/// That of one texel.
pub fn last_level(size: UVec2) -> u32 {
    size.max_element().ilog2()
}

/// A copy of a texture, less its `count` largest levels.
pub fn without_levels(gpu: &Gpu, view: &wgpu::TextureView, count: u32) -> wgpu::TextureView {
    let source = view.texture();
    let size = level_size(size_of_texture(source), count);
    let copy = create_texture(gpu, size, source.format());
    let mut encoder = gpu.encoder("drop mip levels");
    for mip_level in 0..copy.mip_level_count() {
        encoder.copy_texture_to_texture(
            wgpu::TexelCopyTextureInfo { mip_level: mip_level + count, ..source.as_image_copy() },
            wgpu::TexelCopyTextureInfo { mip_level, ..copy.as_image_copy() },
            extent(level_size(size, mip_level)),
        );
    }
    gpu.submit(encoder);
    copy.create_view(&Default::default())
}

fn create_texture(gpu: &Gpu, size: UVec2, format: wgpu::TextureFormat) -> wgpu::Texture {
    gpu.sampled_texture("material texture", size, format, last_level(size) + 1)
}
