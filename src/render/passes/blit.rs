//! One finished picture into a rectangle of another: panes into a layout, and eyes into a stereo picture.

use glam::UVec2;
use wgpu::{BindingResource, BlendComponent, BlendFactor, BlendOperation, BlendState, ColorWrites, TextureFormat};

use crate::render::gpu::{
    Attachments, Binding, Features, Gpu, PipelineCache, PipelineDescriptor, Shader, bind_group, bind_group_layout,
    size_of_texture, whole_view,
};

const GREATER_ALPHA: BlendComponent =
    BlendComponent { src_factor: BlendFactor::One, dst_factor: BlendFactor::One, operation: BlendOperation::Max };

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Channels {
    All,
    Red,
    Cyan,
}

pub struct BlitPass {
    gpu: Gpu,
    layout: wgpu::BindGroupLayout,
    pipelines: PipelineCache<Channels>,
}

impl BlitPass {
    pub fn new(gpu: &Gpu) -> Self {
        let layout =
            bind_group_layout(gpu, "blit", wgpu::ShaderStages::FRAGMENT, &[Binding::Texture, Binding::Sampler]);
        Self { gpu: gpu.clone(), layout, pipelines: PipelineCache::new(gpu, "blit") }
    }

    pub fn draw(&mut self, source: &wgpu::Texture, target: &wgpu::Texture, origin: UVec2, channels: Channels) {
        let size = size_of_texture(source);
        let mut encoder = self.gpu.encoder("blit");
        if channels == Channels::All && self.can_copy(source, target) {
            let origin = wgpu::Origin3d { x: origin.x, y: origin.y, z: 0 };
            let destination = wgpu::TexelCopyTextureInfo { origin, ..target.as_image_copy() };
            encoder.copy_texture_to_texture(source.as_image_copy(), destination, source.size());
        } else {
            let view = whole_view(source, "blit source");
            let sampler = wgpu::SamplerDescriptor { label: Some("blit"), ..Default::default() };
            let sampler = self.gpu.device.create_sampler(&sampler);
            let resources = [BindingResource::TextureView(&view), BindingResource::Sampler(&sampler)];
            let attachments = Attachments::colour_only(target);
            let mut pass = attachments.begin(&mut encoder, "blit", None);
            let describe = || describe(&self.layout, channels, target.format());
            self.pipelines.bind(&mut pass, channels, attachments.state(), describe);
            pass.set_bind_group(0, &bind_group(&self.gpu, "blit", &self.layout, &resources), &[]);
            pass.set_viewport(origin.x as f32, origin.y as f32, size.x as f32, size.y as f32, 0.0, 1.0);
            pass.draw(0..3, 0..1);
        }
        self.gpu.submit(encoder);
    }

    fn can_copy(&self, source: &wgpu::Texture, target: &wgpu::Texture) -> bool {
        // OpenGL may convert colours while it copies.
        self.gpu.info.backend != wgpu::Backend::Gl
            && target.usage().contains(wgpu::TextureUsages::COPY_DST)
            && source.format() == target.format().add_srgb_suffix()
    }
}

fn describe(layout: &wgpu::BindGroupLayout, channels: Channels, format: TextureFormat) -> PipelineDescriptor {
    let mut features = Features::empty();
    features.set(Features::GREYSCALE, channels == Channels::Red);
    features.set(Features::ENCODE_SRGB, !takes_linear(format));
    let mut descriptor = PipelineDescriptor::new(Shader::new("blit.wgsl", features), vec![layout.clone()]);
    match channels {
        Channels::All => {}
        Channels::Red => descriptor.write_mask = ColorWrites::RED | ColorWrites::ALPHA,
        Channels::Cyan => {
            descriptor.write_mask = ColorWrites::ALL - ColorWrites::RED;
            // The second eye of an anaglyph must not erase the first one's coverage.
            descriptor.blend = Some(BlendState { color: BlendComponent::REPLACE, alpha: GREATER_ALPHA });
        }
    }
    descriptor
}

/// Whether a format stores the linear colours that a shader gives it faithfully.
fn takes_linear(format: TextureFormat) -> bool {
    format.is_srgb()
        || matches!(format, TextureFormat::Rgba16Float | TextureFormat::Rgba32Float | TextureFormat::Rg11b10Ufloat)
}
