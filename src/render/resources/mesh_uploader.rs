//! Uploading a model's vertices and indices, split wherever they would overflow a buffer.

use std::borrow::Cow;

use bytemuck::{Pod, Zeroable};
use glam::{DVec3, Vec3};
use rayon::prelude::*;
use wgpu::BufferUsages;

use super::mesh::{BufferChunk, DrawRange, GpuMesh, IndexRange, VertexBuffers, VertexForm};
use crate::geometry::{Mesh, PackedNormal, Primitive, compact};
use crate::render::context::LocalSpace;
use crate::render::gpu::{Gpu, RenderError, buffer_from_slice, buffer_with};
use crate::scene::Model;

/// Whole triangles and whole segments both divide it.
const INDEX_GRANULE: usize = 6;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Vertex {
    position: Vec3,
    normal: PackedNormal,
}

/// Makes the [`GpuMesh`]es of one model.
pub struct MeshUploader {
    gpu: Gpu,
    /// Positions are stored relative to a point amid the model, so f32 keeps the detail of one far from the origin.
    space: LocalSpace,
    /// All the model's vertices, where they fit in one buffer.
    shared: Option<VertexBuffers>,
    has_served_one_picture: bool,
}

impl MeshUploader {
    pub fn new(gpu: &Gpu, model: &Model) -> Self {
        // With a power of two for a unit, coordinates that were exact stay exact.
        let unit = model.bulk().radius().log2().ceil().exp2();
        Self {
            gpu: gpu.clone(),
            space: LocalSpace { origin: median_vertex(&model.mesh), unit },
            shared: None,
            has_served_one_picture: false,
        }
    }

    /// `earlier` holds another pose of `mesh`. Gives the same indices with this uploader's vertices, where those fit.
    pub fn repose(&mut self, mesh: &Mesh, earlier: &GpuMesh) -> Result<Option<GpuMesh>, RenderError> {
        let is_indexed = earlier.chunks.iter().all(|chunk| chunk.indices.is_some());
        if earlier.chunks.is_empty() || !is_indexed || mesh.vertex_count() > self.most_vertices() {
            return Ok(None);
        }
        let vertices = self.shared_vertices(mesh)?;
        let with_vertices = |chunk: &BufferChunk| BufferChunk {
            vertices: vertices.clone(),
            indices: chunk.indices.clone(),
            shares_vertices: true,
            ranges: chunk.ranges.clone(),
        };
        Ok(Some(GpuMesh { primitive: earlier.primitive, chunks: earlier.chunks.iter().map(with_vertices).collect() }))
    }

    /// In one buffer.
    fn most_vertices(&self) -> usize {
        self.gpu.buffer_limit as usize / size_of::<Vertex>()
    }

    fn shared_vertices(&mut self, mesh: &Mesh) -> Result<VertexBuffers, RenderError> {
        if let Some(shared) = &self.shared {
            return Ok(shared.clone());
        }
        let shared = self.vertex_buffers(mesh, mesh.vertex_count(), |index| index as u32)?;
        self.shared = Some(shared.clone());
        Ok(shared)
    }

    /// The form in which so many indices, drawn in one picture only, take the least memory.
    ///
    /// One picture of a dense mesh needs few of its vertices. But a second picture means that more will follow, and
    /// those are quicker with all the vertices in place.
    pub fn form_for_one_picture(&mut self, mesh: &Mesh, index_count: usize) -> VertexForm {
        let is_first = !std::mem::replace(&mut self.has_served_one_picture, true) && self.shared.is_none();
        if is_first && index_count < mesh.vertex_count() { VertexForm::InOrder } else { VertexForm::Indexed }
    }

    pub fn space(&self) -> LocalSpace {
        self.space
    }

    pub fn upload(
        &mut self,
        mesh: &Mesh,
        primitive: Primitive,
        ranges: &[IndexRange<'_>],
        form: VertexForm,
    ) -> Result<GpuMesh, RenderError> {
        let most_vertices = self.most_vertices();
        let shares_vertices = form == VertexForm::Indexed && mesh.vertex_count() <= most_vertices;
        if shares_vertices && !ranges.is_empty() {
            self.shared_vertices(mesh)?;
        }
        // A chunk with vertices of its own has at most one for each index.
        let most_indices = if shares_vertices { self.gpu.buffer_limit as usize / 4 } else { most_vertices };
        let batches = split_into_batches(ranges, most_indices / INDEX_GRANULE * INDEX_GRANULE);
        let chunks = batches.iter().map(|batch| self.chunk(mesh, form, batch)).collect::<Result<_, _>>()?;
        Ok(GpuMesh { primitive, chunks })
    }

    fn chunk(&self, mesh: &Mesh, form: VertexForm, batch: &[IndexRange<'_>]) -> Result<BufferChunk, RenderError> {
        let mut ranges = Vec::new();
        let mut end = 0;
        for &IndexRange { material, part, indices } in batch {
            let start = end;
            end += indices.len() as u32;
            let source = indices.first().and_then(|first| mesh.indices(Primitive::Triangle).element_offset(first));
            ranges.push(DrawRange { material, part, range: start..end, source });
        }
        let joined = || match batch {
            [only] => Cow::Borrowed(only.indices),
            _ => batch.iter().flat_map(|range| range.indices).copied().collect(),
        };
        let gather = |list: &[u32]| self.vertex_buffers(mesh, list.len(), |index| list[index]);
        if form == VertexForm::InOrder {
            return Ok(BufferChunk { vertices: gather(&joined())?, indices: None, shares_vertices: false, ranges });
        }
        let Some(shared) = &self.shared else {
            let (used, local_indices) = compact(&joined(), mesh.vertex_count());
            let indices = buffer_from_slice(&self.gpu, "indices", BufferUsages::INDEX, &local_indices)?;
            return Ok(BufferChunk {
                vertices: gather(&used)?,
                indices: Some(indices),
                shares_vertices: false,
                ranges,
            });
        };
        let indices = buffer_with(&self.gpu, "indices", BufferUsages::INDEX, end as usize * 4, |write| {
            for range in batch {
                write(bytemuck::cast_slice(range.indices));
            }
        })?;
        Ok(BufferChunk { vertices: shared.clone(), indices: Some(indices), shares_vertices: true, ranges })
    }

    /// `vertex` gives the mesh's vertex for each of the `count` places.
    fn vertex_buffers(
        &self,
        mesh: &Mesh,
        count: usize,
        vertex: impl Fn(usize) -> u32 + Sync,
    ) -> Result<VertexBuffers, RenderError> {
        let origin = self.space.origin;
        let scale = 1.0 / self.space.unit;
        let base = self.stream("positions and normals", count, |index| Vertex {
            position: ((mesh.position(vertex(index)) - origin) * scale).as_vec3(),
            normal: mesh.normals[vertex(index) as usize],
        })?;
        let mut buffers = VertexBuffers { base, uvs: None, second_uvs: None, colours: None, tangents: None };
        if !mesh.uvs.is_empty() {
            buffers.uvs = Some(self.stream("UVs", count, |index| mesh.uvs[vertex(index) as usize])?);
        }
        if !mesh.second_uvs.is_empty() {
            let uv = |index: usize| mesh.second_uvs[mesh.position_index(vertex(index)) as usize];
            buffers.second_uvs = Some(self.stream("second UVs", count, uv)?);
        }
        if !mesh.colours.is_empty() {
            let colour = |index: usize| mesh.colours[mesh.position_index(vertex(index)) as usize];
            buffers.colours = Some(self.stream("vertex colours", count, colour)?);
        }
        if !mesh.tangents.is_empty() {
            let tangent = |index: usize| (mesh.tangent(vertex(index)) * f32::from(i16::MAX)).as_i16vec4().to_array();
            buffers.tangents = Some(self.stream("tangents", count, tangent)?);
        }
        Ok(buffers)
    }

    /// Fills a vertex buffer a block at a time, so that it is never all in memory twice.
    fn stream<T: Pod + Send>(
        &self,
        label: &str,
        count: usize,
        item: impl Fn(usize) -> T + Sync,
    ) -> Result<wgpu::Buffer, RenderError> {
        const BLOCK: usize = 1 << 16;
        const FEWEST_FOR_A_THREAD: usize = 1 << 13;
        buffer_with(&self.gpu, label, BufferUsages::VERTEX, count * size_of::<T>(), |write| {
            let mut block = Vec::with_capacity(BLOCK.min(count));
            for first in (0..count).step_by(BLOCK) {
                block.clear();
                let places = (first..count.min(first + BLOCK)).into_par_iter();
                block.par_extend(places.with_min_len(FEWEST_FOR_A_THREAD).map(&item));
                write(bytemuck::cast_slice(&block));
            }
        })
    }
}

/// Groups ranges into batches of at most `capacity` indices, cutting a range where it does not fit.
fn split_into_batches<'a>(ranges: &[IndexRange<'a>], capacity: usize) -> Vec<Vec<IndexRange<'a>>> {
    let mut batches = Vec::new();
    let mut batch = Vec::new();
    let mut room = capacity;
    for range in ranges {
        let mut rest = range.indices;
        while !rest.is_empty() {
            let (taken, left) = rest.split_at(rest.len().min(room));
            batch.push(IndexRange { indices: taken, ..*range });
            rest = left;
            room -= taken.len();
            if room == 0 {
                batches.push(std::mem::take(&mut batch));
                room = capacity;
            }
        }
    }
    if !batch.is_empty() {
        batches.push(batch);
    }
    batches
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
