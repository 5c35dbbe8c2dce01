//! Painting egui's triangles onto the window.
//!
//! egui_wgpu keeps the textures, but its shader is not used. That one chooses between ways of filtering as it runs, and
//! a software device takes every branch for every pixel, which makes the interface three times as slow there.

use std::collections::HashMap;

use bytemuck::{Pod, Zeroable};
use egui::epaint::textures::{TextureFilter, TextureWrapMode};
use egui::epaint::{ImageDelta, Primitive};
use egui::{ClippedPrimitive, TextureId};
use glam::{UVec2, Vec2, vec2};
use wgpu::{BindingResource, BlendComponent, BlendFactor, BlendOperation, BlendState, BufferUsages};

use crate::render::{Gpu, RenderError, buffer_from_slice};

const ATTRIBUTES: &[wgpu::VertexAttribute] = &wgpu::vertex_attr_array![0 => Float32x2, 1 => Float32x2, 2 => Unorm8x4];
const BLEND: BlendState = BlendState {
    color: BlendComponent::OVER,
    alpha: BlendComponent {
        src_factor: BlendFactor::OneMinusDstAlpha,
        dst_factor: BlendFactor::One,
        operation: BlendOperation::Add,
    },
};

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Vertex {
    ndc: Vec2,
    uv: Vec2,
    colour: [u8; 4],
}

/// The triangles of one texture and one clipping rectangle.
struct Batch {
    bind_group: wgpu::BindGroup,
    /// In pixels.
    clip_origin: UVec2,
    clip_size: UVec2,
    indices: std::ops::Range<u32>,
}

/// One frame's triangles, uploaded.
pub struct Painting {
    vertices: wgpu::Buffer,
    indices: wgpu::Buffer,
    batches: Vec<Batch>,
}

pub struct Painter {
    gpu: Gpu,
    textures: egui_wgpu::Renderer,
    bind_groups: HashMap<TextureId, wgpu::BindGroup>,
    pipeline: wgpu::RenderPipeline,
}

impl Painter {
    pub fn new(gpu: &Gpu, format: wgpu::TextureFormat) -> Self {
        let textures = egui_wgpu::Renderer::new(&gpu.device, format, egui_wgpu::RendererOptions::default());
        Self { gpu: gpu.clone(), textures, bind_groups: HashMap::new(), pipeline: compile(&gpu.device, format) }
    }

    pub fn update_texture(&mut self, id: TextureId, delta: &ImageDelta) {
        self.textures.update_texture(&self.gpu.device, &self.gpu.queue, id, delta);
        self.bind_groups.extend(self.bind_group(id).map(|bind_group| (id, bind_group)));
    }

    pub fn free_texture(&mut self, id: &TextureId) {
        self.textures.free_texture(id);
        self.bind_groups.remove(id);
    }

    /// `size` is the window's, in pixels.
    pub fn upload(
        &self,
        shapes: &[ClippedPrimitive],
        size: UVec2,
        pixels_per_point: f32,
    ) -> Result<Painting, RenderError> {
        let pixel_of = |point: egui::Pos2| vec2(point.x, point.y) * pixels_per_point;
        let mut vertices = Vec::new();
        let mut indices = Vec::new();
        let mut batches = Vec::new();
        for shape in shapes {
            let Primitive::Mesh(mesh) = &shape.primitive else { continue };
            let Some(bind_group) = self.bind_groups.get(&mesh.texture_id).cloned() else { continue };
            let clip_origin = pixel_of(shape.clip_rect.min).round().as_uvec2().min(size);
            let clip_size = pixel_of(shape.clip_rect.max).round().as_uvec2().min(size).saturating_sub(clip_origin);
            if clip_size.min_element() == 0 || mesh.indices.is_empty() {
                continue;
            }
            let first_vertex = vertices.len() as u32;
            let first_index = indices.len() as u32;
            vertices.extend(mesh.vertices.iter().map(|vertex| Vertex {
                ndc: (2.0 * pixel_of(vertex.pos) / size.as_vec2() - 1.0) * vec2(1.0, -1.0),
                uv: vec2(vertex.uv.x, vertex.uv.y),
                colour: vertex.color.to_array(),
            }));
            indices.extend(mesh.indices.iter().map(|index| first_vertex + index));
            batches.push(Batch { bind_group, clip_origin, clip_size, indices: first_index..indices.len() as u32 });
        }
        Ok(Painting {
            vertices: buffer_from_slice(&self.gpu, "interface vertices", BufferUsages::VERTEX, &vertices)?,
            indices: buffer_from_slice(&self.gpu, "interface indices", BufferUsages::INDEX, &indices)?,
            batches,
        })
    }

    fn bind_group(&self, id: TextureId) -> Option<wgpu::BindGroup> {
        let kept = self.textures.texture(&id)?;
        let options = kept.options?;
        let label = Some("interface texture");
        let view = kept.texture.as_ref()?.create_view(&wgpu::TextureViewDescriptor { label, ..Default::default() });
        let sampler = self.gpu.device.create_sampler(&wgpu::SamplerDescriptor {
            label,
            mag_filter: filter_mode(options.magnification),
            min_filter: filter_mode(options.minification),
            address_mode_u: address_mode(options.wrap_mode),
            address_mode_v: address_mode(options.wrap_mode),
            ..Default::default()
        });
        let entries = [
            wgpu::BindGroupEntry { binding: 0, resource: BindingResource::TextureView(&view) },
            wgpu::BindGroupEntry { binding: 1, resource: BindingResource::Sampler(&sampler) },
        ];
        let layout = &self.pipeline.get_bind_group_layout(0);
        Some(self.gpu.device.create_bind_group(&wgpu::BindGroupDescriptor { label, layout, entries: &entries }))
    }

    pub fn record(&self, pass: &mut wgpu::RenderPass<'_>, painting: &Painting) {
        if painting.batches.is_empty() {
            return;
        }
        pass.set_pipeline(&self.pipeline);
        pass.set_vertex_buffer(0, painting.vertices.slice(..));
        pass.set_index_buffer(painting.indices.slice(..), wgpu::IndexFormat::Uint32);
        for Batch { bind_group, clip_origin, clip_size, indices } in &painting.batches {
            pass.set_scissor_rect(clip_origin.x, clip_origin.y, clip_size.x, clip_size.y);
            pass.set_bind_group(0, bind_group, &[]);
            pass.draw_indexed(indices.clone(), 0, 0..1);
        }
    }
}

fn filter_mode(filter: TextureFilter) -> wgpu::FilterMode {
    match filter {
        TextureFilter::Nearest => wgpu::FilterMode::Nearest,
        TextureFilter::Linear => wgpu::FilterMode::Linear,
    }
}

fn address_mode(wrap: TextureWrapMode) -> wgpu::AddressMode {
    match wrap {
        TextureWrapMode::ClampToEdge => wgpu::AddressMode::ClampToEdge,
        TextureWrapMode::Repeat => wgpu::AddressMode::Repeat,
        TextureWrapMode::MirroredRepeat => wgpu::AddressMode::MirrorRepeat,
    }
}

fn compile(device: &wgpu::Device, format: wgpu::TextureFormat) -> wgpu::RenderPipeline {
    let label = Some("interface");
    let source = wgpu::ShaderSource::Wgsl(include_str!("../../shaders/window/interface.wgsl").into());
    let module = &device.create_shader_module(wgpu::ShaderModuleDescriptor { label, source });
    let layout = wgpu::VertexBufferLayout {
        array_stride: size_of::<Vertex>() as u64,
        step_mode: wgpu::VertexStepMode::Vertex,
        attributes: ATTRIBUTES,
    };
    let colour = wgpu::ColorTargetState { format, blend: Some(BLEND), write_mask: wgpu::ColorWrites::ALL };
    device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
        label,
        layout: None,
        vertex: wgpu::VertexState {
            module,
            entry_point: Some("vertex_main"),
            compilation_options: Default::default(),
            buffers: &[Some(layout)],
        },
        primitive: wgpu::PrimitiveState::default(),
        depth_stencil: None,
        multisample: wgpu::MultisampleState::default(),
        fragment: Some(wgpu::FragmentState {
            module,
            entry_point: Some(if format.is_srgb() { "fragment_linear" } else { "fragment_main" }),
            compilation_options: Default::default(),
            targets: &[Some(colour)],
        }),
        multiview_mask: None,
        cache: None,
    })
}
