//! Finishes a tile: cuts off its margin, and averages each block of supersampled pixels.

use glam::IVec4;
use wgpu::BindingResource::TextureView;

use crate::render::gpu::{
    Attachments, Binding, Features, Gpu, PipelineCache, PipelineDescriptor, RenderError, Shader, bind_group,
    bind_group_layout, buffer_from_slice, whole_view,
};
use crate::render::tiling::Tile;

pub struct DownsamplePass {
    gpu: Gpu,
    pipelines: PipelineCache<()>,
}

impl DownsamplePass {
    pub fn new(gpu: &Gpu) -> Self {
        Self { gpu: gpu.clone(), pipelines: PipelineCache::new(gpu, "downsample") }
    }

    /// `drawn` holds the tile as it was drawn. `target` has the tile's size, and a format that takes linear colours.
    pub fn draw(
        &mut self,
        drawn: &wgpu::Texture,
        tile: &Tile,
        supersample: u32,
        target: &wgpu::Texture,
    ) -> Result<(), RenderError> {
        let offset = (tile.origin * supersample - tile.drawn_origin).as_ivec2();
        let blocks = IVec4::new(offset.x, offset.y, supersample as i32, 0);
        let uniform = buffer_from_slice(&self.gpu, "downsample", wgpu::BufferUsages::UNIFORM, &[blocks])?;
        let view = whole_view(drawn, "tile");
        let bindings = [Binding::Uniform, Binding::Texture];
        let layout = bind_group_layout(&self.gpu, "downsample", wgpu::ShaderStages::FRAGMENT, &bindings);
        let inputs = bind_group(&self.gpu, "downsample", &layout, &[uniform.as_entire_binding(), TextureView(&view)]);

        let mut encoder = self.gpu.encoder("downsample");
        let attachments = Attachments::colour_only(target);
        let mut pass = attachments.begin(&mut encoder, "downsample", None);
        let describe = || PipelineDescriptor::new(Shader::new("downsample.wgsl", Features::empty()), vec![layout]);
        self.pipelines.bind(&mut pass, (), attachments.state(), describe);
        pass.set_bind_group(0, &inputs, &[]);
        pass.draw(0..3, 0..1);
        drop(pass);
        self.gpu.submit(encoder);
        Ok(())
    }
}
