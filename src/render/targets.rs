//! Textures to draw into, kept between frames.

use glam::UVec2;
use wgpu::{TextureFormat, TextureUsages};

use super::Gpu;

/// Enough for every pane and pass of one frame. Sizes left behind by a resize soon drop out.
const KEPT: usize = 12;

/// Tells apart textures that are alike but in use at the same time.
#[derive(Clone, Copy, PartialEq)]
pub enum Purpose {
    Attachment,
    Eye,
    Pane,
    Picture,
}

#[derive(Default)]
pub struct Targets(Vec<(Purpose, wgpu::Texture)>);

pub fn size_of(texture: &wgpu::Texture) -> UVec2 {
    UVec2::new(texture.width(), texture.height())
}

impl Gpu {
    pub fn target(&self, size: UVec2, format: TextureFormat, samples: u32) -> wgpu::Texture {
        let read_later = samples == 1 && !format.has_depth_aspect();
        let reading = TextureUsages::TEXTURE_BINDING | TextureUsages::COPY_SRC | TextureUsages::COPY_DST;
        self.device.create_texture(&wgpu::TextureDescriptor {
            label: None,
            size: wgpu::Extent3d { width: size.x, height: size.y, depth_or_array_layers: 1 },
            mip_level_count: 1,
            sample_count: samples,
            dimension: wgpu::TextureDimension::D2,
            format,
            usage: TextureUsages::RENDER_ATTACHMENT | if read_later { reading } else { TextureUsages::empty() },
            view_formats: &[],
        })
    }
}

impl Targets {
    pub fn get(
        &mut self,
        gpu: &Gpu,
        purpose: Purpose,
        size: UVec2,
        format: TextureFormat,
        samples: u32,
    ) -> wgpu::Texture {
        let fits = |(kept, texture): &(Purpose, wgpu::Texture)| {
            (*kept, size_of(texture), texture.format(), texture.sample_count()) == (purpose, size, format, samples)
        };
        let texture = match self.0.iter().position(fits) {
            Some(index) => self.0.remove(index).1,
            None => gpu.target(size, format, samples),
        };
        self.0.insert(0, (purpose, texture.clone()));
        self.0.truncate(KEPT);
        texture
    }
}

/// Begins a pass on one colour target, which is cleared or else kept.
pub fn begin_pass<'a>(
    encoder: &'a mut wgpu::CommandEncoder,
    colour: &wgpu::Texture,
    clear: Option<wgpu::Color>,
    resolve: Option<&wgpu::Texture>,
    depth: Option<(&wgpu::Texture, f32)>,
) -> wgpu::RenderPass<'a> {
    let whole = wgpu::TextureViewDescriptor { mip_level_count: Some(1), ..Default::default() };
    let view = |texture: &wgpu::Texture| texture.create_view(&whole);
    let (resolve, depth) = (resolve.map(view), depth.map(|(texture, empty)| (view(texture), empty)));
    let store = if resolve.is_some() { wgpu::StoreOp::Discard } else { wgpu::StoreOp::Store };
    encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
        color_attachments: &[Some(wgpu::RenderPassColorAttachment {
            view: &view(colour),
            depth_slice: None,
            resolve_target: resolve.as_ref(),
            ops: wgpu::Operations { load: clear.map_or(wgpu::LoadOp::Load, wgpu::LoadOp::Clear), store },
        })],
        depth_stencil_attachment: depth.as_ref().map(|(view, empty)| wgpu::RenderPassDepthStencilAttachment {
            view,
            depth_ops: Some(wgpu::Operations { load: wgpu::LoadOp::Clear(*empty), store: wgpu::StoreOp::Discard }),
            stencil_ops: None,
        }),
        ..Default::default()
    })
}
