//! A picture in floats, into a texture whose mip levels are ever more blurred.

use glam::UVec2;
use wgpu::{BindingResource, FilterMode, TextureUsages};

use crate::render::gpu::{
    Attachments, Binding, Features, Gpu, PipelineCache, PipelineDescriptor, Shader, TargetPool, bind_group,
    bind_group_layout, size_of_texture, whole_view,
};

const LABEL: &str = "blur chain";

pub struct BlurChain {
    gpu: Gpu,
    layout: wgpu::BindGroupLayout,
    sampler: wgpu::Sampler,
    pipelines: PipelineCache<()>,
    /// Kept for the next frame.
    chain: Option<wgpu::Texture>,
}

impl BlurChain {
    pub fn new(gpu: &Gpu) -> Self {
        let layout = bind_group_layout(gpu, LABEL, wgpu::ShaderStages::FRAGMENT, &[Binding::Texture, Binding::Sampler]);
        let sampler = gpu.device.create_sampler(&wgpu::SamplerDescriptor {
            label: Some(LABEL),
            mag_filter: FilterMode::Linear,
            min_filter: FilterMode::Linear,
            mipmap_filter: wgpu::MipmapFilterMode::Linear,
            ..Default::default()
        });
        Self { gpu: gpu.clone(), layout, sampler, pipelines: PipelineCache::new(gpu, LABEL), chain: None }
    }

    /// Trilinear, and clamped to the edges.
    pub fn sampler(&self) -> &wgpu::Sampler {
        &self.sampler
    }

    /// Each level is drawn apart and copied in, since OpenGL may not draw to a texture that it is reading.
    pub fn draw(
        &mut self,
        encoder: &mut wgpu::CommandEncoder,
        picture: &wgpu::Texture,
        targets: &mut TargetPool,
    ) -> wgpu::TextureView {
        let chain = self.chain_for(picture);
        let mut level = picture.clone();
        for mip_level in 0..chain.mip_level_count() {
            if mip_level > 0 {
                let size = (size_of_texture(&level) / 2).max(UVec2::ONE);
                let smaller = targets.get("blurred level", size, picture.format(), 1);
                self.downsample(encoder, &level, &smaller);
                level = smaller;
            }
            let destination = wgpu::TexelCopyTextureInfo { mip_level, ..chain.as_image_copy() };
            encoder.copy_texture_to_texture(level.as_image_copy(), destination, level.size());
        }
        chain.create_view(&Default::default())
    }

    pub fn take(&mut self) -> Option<wgpu::Texture> {
        self.chain.take()
    }

    fn chain_for(&mut self, picture: &wgpu::Texture) -> wgpu::Texture {
        if let Some(chain) = &self.chain
            && chain.size() == picture.size()
        {
            return chain.clone();
        }
        let chain = self.gpu.device.create_texture(&wgpu::TextureDescriptor {
            label: Some(LABEL),
            size: picture.size(),
            mip_level_count: picture.size().max_mips(wgpu::TextureDimension::D2),
            sample_count: 1,
            dimension: wgpu::TextureDimension::D2,
            format: picture.format(),
            usage: TextureUsages::TEXTURE_BINDING | TextureUsages::COPY_DST,
            view_formats: &[],
        });
        self.chain.insert(chain).clone()
    }

    fn downsample(&mut self, encoder: &mut wgpu::CommandEncoder, source: &wgpu::Texture, target: &wgpu::Texture) {
        let view = whole_view(source, LABEL);
        let resources = [BindingResource::TextureView(&view), BindingResource::Sampler(&self.sampler)];
        let attachments = Attachments::colour_only(target);
        let mut pass = attachments.begin(encoder, LABEL, Some(wgpu::Color::TRANSPARENT));
        self.pipelines.bind(&mut pass, (), attachments.state(), || {
            PipelineDescriptor::new(Shader::new("blur_chain.wgsl", Features::empty()), vec![self.layout.clone()])
        });
        pass.set_bind_group(0, &bind_group(&self.gpu, LABEL, &self.layout, &resources), &[]);
        pass.draw(0..3, 0..1);
    }
}
