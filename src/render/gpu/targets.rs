//! Textures to draw into, and beginning a render pass on them.

use std::collections::HashSet;

use glam::UVec2;
use wgpu::{LoadOp, StoreOp, TextureFormat};

use super::{DepthScheme, Gpu, TargetState};

pub fn size_of_texture(texture: &wgpu::Texture) -> UVec2 {
    UVec2::new(texture.width(), texture.height())
}

/// A view of a texture's top level.
pub fn whole_view(texture: &wgpu::Texture, label: &str) -> wgpu::TextureView {
    let descriptor = wgpu::TextureViewDescriptor { label: Some(label), mip_level_count: Some(1), ..Default::default() };
    texture.create_view(&descriptor)
}

/// Render targets that are kept between frames.
pub struct TargetPool {
    gpu: Gpu,
    /// With their labels.
    kept: Vec<(&'static str, wgpu::Texture)>,
    /// Asked for since the last trim.
    sizes_in_use: HashSet<UVec2>,
}

impl TargetPool {
    pub fn new(gpu: &Gpu) -> Self {
        Self { gpu: gpu.clone(), kept: Vec::new(), sizes_in_use: HashSet::new() }
    }

    /// Textures that are alike but in use at the same time need different labels.
    pub fn get(&mut self, label: &'static str, size: UVec2, format: TextureFormat, samples: u32) -> wgpu::Texture {
        self.sizes_in_use.insert(size);
        let fits = |(own, texture): &&(&str, wgpu::Texture)| {
            *own == label
                && size_of_texture(texture) == size
                && texture.format() == format
                && texture.sample_count() == samples
        };
        if let Some((_, texture)) = self.kept.iter().find(fits) {
            return texture.clone();
        }
        let texture = self.gpu.target(label, size, format, samples);
        self.kept.push((label, texture.clone()));
        texture
    }

    /// Frees the targets of sizes that are no longer drawn at. If nothing was drawn since the last time, all are kept.
    pub fn trim(&mut self) {
        if !self.sizes_in_use.is_empty() {
            self.kept.retain(|(_, texture)| self.sizes_in_use.contains(&size_of_texture(texture)));
            self.sizes_in_use.clear();
        }
    }
}

/// What a render pass draws into.
pub struct Attachments {
    colour: wgpu::Texture,
    /// Where the samples of `colour` are averaged to.
    resolve: Option<wgpu::Texture>,
    depth: Option<(wgpu::Texture, DepthScheme)>,
}

impl Attachments {
    pub fn colour_only(target: &wgpu::Texture) -> Self {
        Self { colour: target.clone(), resolve: None, depth: None }
    }

    /// With a depth buffer, and samples of their own if there are several, that last for the one pass.
    pub fn with_depth(pool: &mut TargetPool, target: &wgpu::Texture, samples: u32, scheme: DepthScheme) -> Self {
        let size = size_of_texture(target);
        let depth = Some((pool.get("depth", size, scheme.format, samples), scheme));
        if samples == 1 {
            return Self { colour: target.clone(), resolve: None, depth };
        }
        let colour = pool.get("multisampled colour", size, target.format(), samples);
        Self { colour, resolve: Some(target.clone()), depth }
    }

    pub fn state(&self) -> TargetState {
        let depth = self.depth.as_ref().map(|(_, scheme)| *scheme);
        TargetState { format: self.colour.format(), samples: self.colour.sample_count(), depth }
    }

    /// Without `clear`, the colour that is there is kept.
    pub fn begin<'a>(
        &self,
        encoder: &'a mut wgpu::CommandEncoder,
        label: &str,
        clear: Option<wgpu::Color>,
    ) -> wgpu::RenderPass<'a> {
        self.begin_with_queries(encoder, label, clear, None)
    }

    pub fn begin_with_queries<'a>(
        &self,
        encoder: &'a mut wgpu::CommandEncoder,
        label: &str,
        clear: Option<wgpu::Color>,
        occlusion_query_set: Option<&wgpu::QuerySet>,
    ) -> wgpu::RenderPass<'a> {
        let colour_view = whole_view(&self.colour, label);
        let resolve_view = self.resolve.as_ref().map(|texture| whole_view(texture, label));
        let store = if self.resolve.is_some() { StoreOp::Discard } else { StoreOp::Store };
        let colour = wgpu::RenderPassColorAttachment {
            view: &colour_view,
            depth_slice: None,
            resolve_target: resolve_view.as_ref(),
            ops: wgpu::Operations { load: clear.map_or(LoadOp::Load, LoadOp::Clear), store },
        };
        let depth_view = self.depth.as_ref().map(|(texture, scheme)| (whole_view(texture, label), *scheme));
        let depth = depth_view.as_ref().map(|(view, scheme)| wgpu::RenderPassDepthStencilAttachment {
            view,
            depth_ops: Some(wgpu::Operations { load: LoadOp::Clear(scheme.clear_value()), store: StoreOp::Discard }),
            stencil_ops: scheme
                .format
                .has_stencil_aspect()
                .then_some(wgpu::Operations { load: LoadOp::Clear(0), store: StoreOp::Discard }),
        });
        encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            label: Some(label),
            color_attachments: &[Some(colour)],
            depth_stencil_attachment: depth,
            occlusion_query_set,
            ..Default::default()
        })
    }
}
