//! Converting vertices to the form that shaders read, and uploading them.

use bytemuck::{Pod, Zeroable};
use glam::{DVec3, Vec3};
use rayon::prelude::*;

use crate::geometry::{Mesh, PackedNormal, Primitive};
use crate::render::context::LocalSpace;
use crate::render::gpu::{Gpu, RenderError, buffer_with};
use crate::scene::Model;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Vertex {
    position: Vec3,
    normal: PackedNormal,
}

/// Each attribute that a draw may do without has a buffer of its own.
#[derive(Clone)]
pub struct VertexBuffers {
    pub base: wgpu::Buffer,
    pub uvs: Option<wgpu::Buffer>,
    pub second_uvs: Option<wgpu::Buffer>,
    pub colours: Option<wgpu::Buffer>,
    pub tangents: Option<wgpu::Buffer>,
}

/// Vertices of one mesh.
#[derive(Clone, Copy)]
pub struct VertexSource<'a> {
    pub mesh: &'a Mesh,
    /// The one that they are stored in.
    pub space: LocalSpace,
    /// `None` for all of them, in their own order.
    pub chosen: Option<&'a [u32]>,
}

impl VertexSource<'_> {
    fn len(&self) -> usize {
        self.chosen.map_or(self.mesh.vertex_count(), <[u32]>::len)
    }
}

/// Whether a mesh has UVs, second UVs, colours and tangents.
pub fn attributes_of(mesh: &Mesh) -> [bool; 4] {
    [mesh.uvs.len(), mesh.second_uvs.len(), mesh.colours.len(), mesh.tangents.len()].map(|length| length > 0)
}

impl VertexBuffers {
    /// The sources one after another. There must be at least one, and all must have the same attributes.
    pub fn new(gpu: &Gpu, sources: &[VertexSource<'_>]) -> Result<Self, RenderError> {
        let base = stream(gpu, "positions and normals", sources, |VertexSource { mesh, space, .. }, vertex| Vertex {
            position: ((mesh.position(vertex) - space.origin) * space.unit.recip()).as_vec3(),
            normal: mesh.normals[vertex as usize],
        })?;
        let uv = |source: &VertexSource<'_>, vertex: u32| source.mesh.uvs[vertex as usize];
        let second_uv = |VertexSource { mesh, .. }: &VertexSource<'_>, vertex| {
            mesh.second_uvs[mesh.position_index(vertex) as usize]
        };
        let colour =
            |VertexSource { mesh, .. }: &VertexSource<'_>, vertex| mesh.colours[mesh.position_index(vertex) as usize];
        let tangent = |source: &VertexSource<'_>, vertex| {
            (source.mesh.tangent(vertex) * f32::from(i16::MAX)).as_i16vec4().to_array()
        };
        let [has_uvs, has_second_uvs, has_colours, has_tangents] = attributes_of(sources[0].mesh);
        Ok(Self {
            base,
            uvs: has_uvs.then(|| stream(gpu, "UVs", sources, uv)).transpose()?,
            second_uvs: has_second_uvs.then(|| stream(gpu, "second UVs", sources, second_uv)).transpose()?,
            colours: has_colours.then(|| stream(gpu, "vertex colours", sources, colour)).transpose()?,
            tangents: has_tangents.then(|| stream(gpu, "tangents", sources, tangent)).transpose()?,
        })
    }
}

/// Fills a vertex buffer a block at a time, so that it is never all in memory twice.
fn stream<T: Pod + Send>(
    gpu: &Gpu,
    label: &str,
    sources: &[VertexSource<'_>],
    convert: impl Fn(&VertexSource<'_>, u32) -> T + Sync,
) -> Result<wgpu::Buffer, RenderError> {
    const BLOCK: usize = 1 << 16;
    const FEWEST_FOR_A_THREAD: usize = 1 << 13;
    let count: usize = sources.iter().map(VertexSource::len).sum();
    buffer_with(gpu, label, wgpu::BufferUsages::VERTEX, count * size_of::<T>(), |write| {
        let mut block = Vec::with_capacity(BLOCK.min(count));
        for source in sources {
            let item = |index: usize| convert(source, source.chosen.map_or(index as u32, |chosen| chosen[index]));
            for first in (0..source.len()).step_by(BLOCK) {
                block.clear();
                let indices = (first..source.len().min(first + BLOCK)).into_par_iter();
                block.par_extend(indices.with_min_len(FEWEST_FOR_A_THREAD).map(item));
                write(bytemuck::cast_slice(&block));
            }
        }
    })
}

/// Positions are stored relative to a point amid the model, so f32 keeps the detail of one far from the origin.
pub fn vertex_space(model: &Model) -> LocalSpace {
    // With a power of two for a unit, coordinates that were exact stay exact.
    LocalSpace { origin: median_vertex(&model.mesh), unit: model.bulk().radius().log2().ceil().exp2() }
}

/// Unlike the middle of the box, this stays within a survey that has a stray face at the origin.
fn median_vertex(mesh: &Mesh) -> DVec3 {
    const SAMPLES: usize = 100;
    let lists = Primitive::ALL.map(|primitive| mesh.indices(primitive));
    let drawn = lists.into_iter().max_by_key(|indices| indices.len()).unwrap_or_default();
    let sampled = drawn.iter().step_by(drawn.len() / SAMPLES + 1);
    let mut sample: Vec<DVec3> = sampled.map(|&vertex| mesh.position(vertex)).collect();
    DVec3::from([0, 1, 2].map(|axis| {
        sample.sort_by(|a, b| a[axis].total_cmp(&b[axis]));
        sample.get(sample.len() / 2).map_or(0.0, |point| point[axis])
    }))
}
