//! One finished picture into a rectangle of another: panes into a layout, and eyes into a stereo picture.

use glam::UVec2;
use wgpu::{BlendComponent, BlendFactor, BlendOperation, BlendState, ColorWrites, TextureFormat};

use crate::render::gpu::{Attachments, Features, FullScreenShader, Gpu, Input, Variant, size_of_texture};

const GREATER_ALPHA: BlendComponent =
    BlendComponent { src_factor: BlendFactor::One, dst_factor: BlendFactor::One, operation: BlendOperation::Max };

#[derive(Clone, Copy, PartialEq)]
pub enum Channels {
    All,
    Red,
    Cyan,
}

pub struct BlitPass(FullScreenShader);

impl BlitPass {
    pub fn new(gpu: &Gpu) -> Self {
        Self(FullScreenShader::new(gpu, "blit.wgsl"))
    }

    pub fn draw(&mut self, source: &wgpu::Texture, target: &wgpu::Texture, origin: UVec2, channels: Channels) {
        let mut encoder = self.0.gpu.encoder("blit");
        self.record(&mut encoder, source, target, origin, channels);
        self.0.gpu.submit(encoder);
    }

    pub fn record(
        &mut self,
        encoder: &mut wgpu::CommandEncoder,
        source: &wgpu::Texture,
        target: &wgpu::Texture,
        origin: UVec2,
        channels: Channels,
    ) {
        let size = size_of_texture(source);
        if channels == Channels::All && self.can_copy(source, target) {
            let origin = wgpu::Origin3d { x: origin.x, y: origin.y, z: 0 };
            let destination = wgpu::TexelCopyTextureInfo { origin, ..target.as_image_copy() };
            encoder.copy_texture_to_texture(source.as_image_copy(), destination, source.size());
        } else {
            let inputs =
                [Input::texture(source), Input::Sampler(self.0.gpu.device.create_sampler(&Default::default()))];
            let attachments = Attachments::colour_only(target);
            let mut pass = attachments.begin(encoder, "blit", None);
            pass.set_viewport(origin.x as f32, origin.y as f32, size.x as f32, size.y as f32, 0.0, 1.0);
            self.0.record(&mut pass, attachments.state(), variant(channels, target.format()), &inputs);
        }
    }

    fn can_copy(&self, source: &wgpu::Texture, target: &wgpu::Texture) -> bool {
        // OpenGL may convert colours while it copies.
        self.0.gpu.info.backend != wgpu::Backend::Gl
            && target.usage().contains(wgpu::TextureUsages::COPY_DST)
            && source.format() == target.format().add_srgb_suffix()
    }
}

fn variant(channels: Channels, format: TextureFormat) -> Variant {
    let mut variant = Variant::PLAIN;
    variant.features.set(Features::GREYSCALE, channels == Channels::Red);
    variant.features.set(Features::ENCODE_SRGB, !takes_linear(format));
    match channels {
        Channels::All => {}
        Channels::Red => variant.write_mask = ColorWrites::RED | ColorWrites::ALPHA,
        Channels::Cyan => {
            variant.write_mask = ColorWrites::ALL - ColorWrites::RED;
            // The second eye of an anaglyph must not erase the first one's coverage.
            variant.blend = Some(BlendState { color: BlendComponent::REPLACE, alpha: GREATER_ALPHA });
        }
    }
    variant
}

/// Whether a format stores the linear colours that a shader gives it faithfully.
fn takes_linear(format: TextureFormat) -> bool {
    format.is_srgb()
        || matches!(format, TextureFormat::Rgba16Float | TextureFormat::Rgba32Float | TextureFormat::Rg11b10Ufloat)
}
