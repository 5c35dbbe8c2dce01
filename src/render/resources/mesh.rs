//! Vertices and indices on the GPU, and how they are drawn.

use std::ops::Range;

use crate::geometry::{Mesh, Primitive};
use crate::render::gpu::Features;

/// Each attribute that a draw may do without has a buffer of its own.
#[derive(Clone)]
pub(super) struct VertexBuffers {
    pub base: wgpu::Buffer,
    pub uvs: Option<wgpu::Buffer>,
    pub second_uvs: Option<wgpu::Buffer>,
    pub colours: Option<wgpu::Buffer>,
    pub tangents: Option<wgpu::Buffer>,
}

/// How a draw finds its vertices.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum VertexForm {
    Indexed,
    /// Copied out one after another, so that each point or segment can be an instance.
    InOrder,
}

/// Indices into a mesh on the CPU that share a material and a part.
#[derive(Clone, Copy)]
pub struct IndexRange<'a> {
    pub material: u32,
    pub part: u32,
    pub indices: &'a [u32],
}

/// Where an [`IndexRange`] lies in its chunk.
#[derive(Clone)]
pub struct DrawRange {
    pub material: u32,
    pub part: u32,
    pub range: Range<u32>,
    /// Where it starts among the mesh's own triangle indices, if it is a stretch of those.
    pub source: Option<usize>,
}

/// As much as one set of buffers holds.
pub struct BufferChunk {
    pub(super) vertices: VertexBuffers,
    /// `None` where the vertices are simply in order.
    pub(super) indices: Option<wgpu::Buffer>,
    /// Whether it numbers vertices as the model does.
    pub(super) shares_vertices: bool,
    pub ranges: Vec<DrawRange>,
}

impl BufferChunk {
    /// The same buffers.
    pub fn with_ranges(&self, ranges: Vec<DrawRange>) -> Self {
        Self { vertices: self.vertices.clone(), indices: self.indices.clone(), ranges, ..*self }
    }

    /// Binds the buffers that [`GpuMesh::vertex_layouts`] describes.
    pub fn bind(&self, pass: &mut wgpu::RenderPass<'_>, features: Features) {
        let mut buffers = vec![&self.vertices.base];
        if features.contains(Features::UVS) {
            buffers.extend(&self.vertices.uvs);
        }
        if features.contains(Features::UVS | Features::SECOND_UVS) {
            buffers.extend(&self.vertices.second_uvs);
        }
        if features.contains(Features::VERTEX_COLOURS) {
            buffers.extend(&self.vertices.colours);
        }
        if features.contains(Features::TANGENTS) {
            buffers.extend(&self.vertices.tangents);
        }
        for (slot, buffer) in (0..).zip(buffers) {
            pass.set_vertex_buffer(slot, buffer.slice(..));
        }
        if let Some(indices) = &self.indices {
            pass.set_index_buffer(indices.slice(..), wgpu::IndexFormat::Uint32);
        }
    }

    /// What a stretch of its index buffer holds, if that is some of the model's own triangle indices.
    pub fn model_indices(&self, mesh: &Mesh, wanted: Range<u32>) -> Option<Vec<u32>> {
        if !self.shares_vertices {
            return None;
        }
        let mut indices = Vec::with_capacity(wanted.len());
        for DrawRange { range, source, .. } in &self.ranges {
            let overlap = range.start.max(wanted.start)..range.end.min(wanted.end);
            if !overlap.is_empty() {
                let first = (*source)? + (overlap.start - range.start) as usize;
                indices.extend(&mesh.indices(Primitive::Triangle)[first..first + overlap.len()]);
            }
        }
        Some(indices)
    }

    /// Sprites and wide lines are instances themselves, and so have one copy.
    pub fn draw(&self, pass: &mut wgpu::RenderPass<'_>, features: Features, range: Range<u32>, copies: u32) {
        if self.indices.is_some() {
            pass.draw_indexed(range, 0, 0..copies);
        } else if features.contains(Features::POINT_SPRITES) {
            pass.draw(0..4, range);
        } else if features.contains(Features::WIDE_LINES) {
            // As in mesh/wide_line.wgsl.
            let corners_per_cap = if features.contains(Features::FINE_LINE_CAPS) { 16 } else { 4 };
            pass.draw(0..corners_per_cap * 2, range.start / 2..range.end / 2);
        } else {
            pass.draw(range, 0..copies);
        }
    }
}

/// Primitives of one kind, ready to draw in order.
pub struct GpuMesh {
    pub primitive: Primitive,
    pub chunks: Vec<BufferChunk>,
}

impl GpuMesh {
    pub fn ranges(&self) -> impl Iterator<Item = &DrawRange> {
        self.chunks.iter().flat_map(|chunk| &chunk.ranges)
    }

    pub fn vertex_layouts(features: Features) -> Vec<wgpu::VertexBufferLayout<'static>> {
        const BASE: &[wgpu::VertexAttribute] = &wgpu::vertex_attr_array![0 => Float32x3, 1 => Sint32];
        const UV: &[wgpu::VertexAttribute] = &wgpu::vertex_attr_array![2 => Float32x2];
        const SECOND_UV: &[wgpu::VertexAttribute] = &wgpu::vertex_attr_array![8 => Float32x2];
        const COLOUR: &[wgpu::VertexAttribute] = &wgpu::vertex_attr_array![3 => Unorm8x4];
        const TANGENT: &[wgpu::VertexAttribute] = &wgpu::vertex_attr_array![10 => Snorm16x4];
        // A wide segment reads two vertices at a time. The second normal only fills out the stride.
        const BASE_PAIR: &[wgpu::VertexAttribute] =
            &wgpu::vertex_attr_array![0 => Float32x3, 1 => Sint32, 4 => Float32x3, 7 => Sint32];
        const UV_PAIR: &[wgpu::VertexAttribute] = &wgpu::vertex_attr_array![2 => Float32x2, 5 => Float32x2];
        const SECOND_UV_PAIR: &[wgpu::VertexAttribute] = &wgpu::vertex_attr_array![8 => Float32x2, 9 => Float32x2];
        const COLOUR_PAIR: &[wgpu::VertexAttribute] = &wgpu::vertex_attr_array![3 => Unorm8x4, 6 => Unorm8x4];
        let is_wide = features.contains(Features::WIDE_LINES);
        let is_instanced = is_wide || features.contains(Features::POINT_SPRITES);
        let layout = |attributes: &'static [wgpu::VertexAttribute]| wgpu::VertexBufferLayout {
            array_stride: attributes.iter().map(|attribute| attribute.format.size()).sum(),
            step_mode: if is_instanced { wgpu::VertexStepMode::Instance } else { wgpu::VertexStepMode::Vertex },
            attributes,
        };
        let mut layouts = vec![layout(if is_wide { BASE_PAIR } else { BASE })];
        if features.contains(Features::UVS) {
            layouts.push(layout(if is_wide { UV_PAIR } else { UV }));
        }
        if features.contains(Features::UVS | Features::SECOND_UVS) {
            layouts.push(layout(if is_wide { SECOND_UV_PAIR } else { SECOND_UV }));
        }
        if features.contains(Features::VERTEX_COLOURS) {
            layouts.push(layout(if is_wide { COLOUR_PAIR } else { COLOUR }));
        }
        if features.contains(Features::TANGENTS) {
            layouts.push(layout(TANGENT));
        }
        layouts
    }
}
