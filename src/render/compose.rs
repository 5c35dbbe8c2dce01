//! Putting finished pictures together: panes into a layout, and eyes into a stereo picture.

use glam::UVec2;
use wgpu::{BindingResource, ColorWrites, TextureFormat};

use super::Renderer;
use super::pipelines::{Job, Output};
use super::shaders::Features;
use super::targets::{begin_pass, size_of};

#[derive(Clone, Copy, PartialEq)]
pub enum Channels {
    All,
    Red,
    Cyan,
}

/// Whether a format stores the linear colours that a shader gives it faithfully.
pub fn takes_linear(format: TextureFormat) -> bool {
    format.is_srgb()
        || matches!(format, TextureFormat::Rgba16Float | TextureFormat::Rgba32Float | TextureFormat::Rg11b10Ufloat)
}

impl Renderer {
    /// Puts `source` at `origin` in `target`, and leaves the rest as it is.
    pub(crate) fn blit(&mut self, source: &wgpu::Texture, target: &wgpu::Texture, origin: UVec2, channels: Channels) {
        let gpu = &self.gpu;
        let mut encoder = gpu.device.create_command_encoder(&Default::default());
        // OpenGL may convert colours while it copies.
        let can_copy = gpu.info.backend != wgpu::Backend::Gl
            && target.usage().contains(wgpu::TextureUsages::COPY_DST)
            && (source.format(), channels) == (target.format().add_srgb_suffix(), Channels::All);
        if can_copy {
            let origin = wgpu::Origin3d { x: origin.x, y: origin.y, z: 0 };
            let place = wgpu::TexelCopyTextureInfo { origin, ..target.as_image_copy() };
            encoder.copy_texture_to_texture(source.as_image_copy(), place, source.size());
        } else {
            let features = Features::GREY.when(channels == Channels::Red)
                | Features::ENCODE_SRGB.when(!takes_linear(target.format()));
            let writes = match channels {
                Channels::All => ColorWrites::ALL,
                Channels::Red => ColorWrites::RED | ColorWrites::ALPHA,
                Channels::Cyan => ColorWrites::ALL - ColorWrites::RED,
            };
            let (sampler, size) = (gpu.device.create_sampler(&Default::default()), size_of(source));
            let view = source.create_view(&Default::default());
            let resources = [BindingResource::TextureView(&view), BindingResource::Sampler(&sampler)];
            let mut pass = begin_pass(&mut encoder, target, None, None, None);
            pass.set_pipeline(
                self.pipelines
                    .get(Job::Place(features, writes), Output { format: target.format(), samples: 1, depth: None }),
            );
            pass.set_bind_group(0, &gpu.bind(&self.pipelines.layouts.place, &resources), &[]);
            pass.set_viewport(origin.x as f32, origin.y as f32, size.x as f32, size.y as f32, 0.0, 1.0);
            pass.draw(0..3, 0..1);
        }
        gpu.queue.submit([encoder.finish()]);
    }
}
