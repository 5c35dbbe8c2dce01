//! Finishes a tile: cuts off its margin, and averages each block of supersampled pixels.

use glam::IVec4;

use crate::render::gpu::{FullScreenShader, Gpu, Input, RenderError};
use crate::render::tiling::Tile;

pub struct DownsamplePass(FullScreenShader);

impl DownsamplePass {
    pub fn new(gpu: &Gpu) -> Self {
        Self(FullScreenShader::new(gpu, "downsample.wgsl"))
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
        let inputs = [Input::uniform(&self.0.gpu, "downsample", blocks)?, Input::texture(drawn)];
        let mut encoder = self.0.gpu.encoder("downsample");
        self.0.draw(&mut encoder, target, "fragment_main", &inputs);
        self.0.gpu.submit(encoder);
        Ok(())
    }
}
