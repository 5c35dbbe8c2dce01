//! A picture in floats, into a texture whose mip levels are ever more blurred.

use glam::UVec2;

use crate::render::gpu::{FullScreenShader, Gpu, Input, TargetPool, size_of_texture};

pub struct BlurChain {
    shader: FullScreenShader,
    /// Kept for the next frame.
    pub chain: Option<wgpu::Texture>,
}

impl BlurChain {
    pub fn new(gpu: &Gpu) -> Self {
        Self { shader: FullScreenShader::new(gpu, "blur_chain.wgsl"), chain: None }
    }

    /// Each level is drawn apart and copied in, since OpenGL may not draw to a texture that it is reading.
    pub fn draw(
        &mut self,
        encoder: &mut wgpu::CommandEncoder,
        picture: &wgpu::Texture,
        targets: &mut TargetPool,
    ) -> wgpu::TextureView {
        let gpu = &self.shader.gpu.clone();
        let levels = picture.size().max_mips(wgpu::TextureDimension::D2);
        let kept = self.chain.take().filter(|chain| chain.size() == picture.size());
        let chain = kept
            .unwrap_or_else(|| gpu.sampled_texture("blur chain", size_of_texture(picture), picture.format(), levels));
        let mut level = picture.clone();
        for mip_level in 0..levels {
            if mip_level > 0 {
                let size = (size_of_texture(&level) / 2).max(UVec2::ONE);
                let smaller = targets.get("blurred level", size, picture.format(), 1);
                self.shader.draw(
                    encoder,
                    &smaller,
                    "fragment_main",
                    &[Input::texture(&level), Input::linear_sampler(gpu)],
                );
                level = smaller;
            }
            let destination = wgpu::TexelCopyTextureInfo { mip_level, ..chain.as_image_copy() };
            encoder.copy_texture_to_texture(level.as_image_copy(), destination, level.size());
        }
        self.chain.insert(chain).create_view(&Default::default())
    }
}
