//! Vertices and indices on the GPU, and how they are drawn.

use std::ops::Range;

use super::vertex_buffers::VertexBuffers;
use crate::geometry::Primitive;
use crate::render::gpu::Features;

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
    /// Set where they were chosen for one instance: its slot in the instance data.
    pub slot: Option<u32>,
    /// In a page, the cluster that they belong to.
    pub cluster: u32,
}

impl<'a> IndexRange<'a> {
    pub fn new(material: u32, part: u32, indices: &'a [u32]) -> Self {
        Self { material, part, indices, slot: None, cluster: 0 }
    }
}

/// Where an [`IndexRange`] lies in its chunk.
#[derive(Clone)]
pub struct DrawRange {
    pub material: u32,
    pub part: u32,
    pub range: Range<u32>,
    /// Where it starts among the mesh's own triangle indices, if it is a stretch of those.
    pub source: Option<usize>,
    pub cluster: u32,
    pub slot: Option<u32>,
}

/// As much as one set of buffers holds.
pub struct BufferChunk {
    pub(super) vertices: VertexBuffers,
    /// `None` where the vertices are simply in order.
    pub(super) indices: Option<wgpu::Buffer>,
    pub ranges: Vec<DrawRange>,
}

impl BufferChunk {
    /// The same buffers.
    pub fn with_ranges(&self, ranges: Vec<DrawRange>) -> Self {
        Self { vertices: self.vertices.clone(), indices: self.indices.clone(), ranges }
    }

    pub fn has_buffers_of(&self, other: &Self) -> bool {
        self.vertices.base == other.vertices.base && self.indices == other.indices
    }

    /// Binds the buffers that [`GpuMesh::vertex_layouts`] describes, from `first_slot` on.
    pub fn bind(&self, pass: &mut wgpu::RenderPass<'_>, features: Features, first_slot: u32) {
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
        for (slot, buffer) in (first_slot..).zip(buffers) {
            pass.set_vertex_buffer(slot, buffer.slice(..));
        }
        if let Some(indices) = &self.indices {
            pass.set_index_buffer(indices.slice(..), wgpu::IndexFormat::Uint32);
        }
    }

    /// Sprites and wide lines are instances themselves, and so take no `instances`.
    pub fn draw(&self, pass: &mut wgpu::RenderPass<'_>, features: Features, range: Range<u32>, instances: Range<u32>) {
        if self.indices.is_some() {
            pass.draw_indexed(range, 0, instances);
        } else if features.contains(Features::POINT_SPRITES) {
            pass.draw(0..4, range);
        } else if features.contains(Features::WIDE_LINES) {
            // As in mesh/wide_line.wgsl.
            let corners_per_cap = if features.contains(Features::FINE_LINE_CAPS) { 16 } else { 4 };
            pass.draw(0..corners_per_cap * 2, range.start / 2..range.end / 2);
        } else {
            pass.draw(range, instances);
        }
    }
}

/// Primitives of one kind, ready to draw in order.
pub struct GpuMesh {
    pub primitive: Primitive,
    pub chunks: Vec<BufferChunk>,
}

impl GpuMesh {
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
