//! Uploading a model's vertices and indices, split wherever they would overflow a buffer.

use std::borrow::Cow;

use wgpu::BufferUsages;

use super::mesh::{BufferChunk, DrawRange, GpuMesh, IndexRange, VertexForm};
use super::vertex_buffers::{Vertex, VertexBuffers, VertexSource, vertex_space};
use crate::geometry::{Mesh, Primitive, compact};
use crate::render::context::LocalSpace;
use crate::render::gpu::{Gpu, RenderError, buffer_from_slice, buffer_with};
use crate::scene::Model;

/// Whole triangles and whole segments both divide it.
const INDEX_GRANULE: usize = 6;

/// Makes the [`GpuMesh`]es of one model.
pub struct MeshUploader {
    gpu: Gpu,
    /// The one in which the vertices are stored.
    pub space: LocalSpace,
    /// All the model's vertices, where they fit in one buffer.
    shared: Option<VertexBuffers>,
    has_served_one_picture: bool,
}

impl MeshUploader {
    pub fn new(gpu: &Gpu, model: &Model) -> Self {
        Self { gpu: gpu.clone(), space: vertex_space(model), shared: None, has_served_one_picture: false }
    }

    /// `earlier` holds another pose of `mesh`. Gives the same indices with this uploader's vertices, where those fit.
    pub fn repose(&mut self, mesh: &Mesh, earlier: &GpuMesh) -> Result<Option<GpuMesh>, RenderError> {
        let is_indexed = earlier.chunks.iter().all(|chunk| chunk.indices.is_some());
        if earlier.chunks.is_empty() || !is_indexed || mesh.vertex_count() > self.most_vertices() {
            return Ok(None);
        }
        let vertices = self.shared_vertices(mesh)?;
        let with_vertices =
            |chunk: &BufferChunk| BufferChunk { vertices: vertices.clone(), ..chunk.with_ranges(chunk.ranges.clone()) };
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
        let shared = self.vertex_buffers(mesh, None)?;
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
        let groups = split_to_fit(ranges, most_indices / INDEX_GRANULE * INDEX_GRANULE);
        let chunks = groups.iter().map(|group| self.chunk(mesh, form, group)).collect::<Result<_, _>>()?;
        Ok(GpuMesh { primitive, chunks })
    }

    fn chunk(&self, mesh: &Mesh, form: VertexForm, group: &[IndexRange<'_>]) -> Result<BufferChunk, RenderError> {
        let ranges = draw_ranges(mesh, group, 0);
        let joined = || match group {
            [only] => Cow::Borrowed(only.indices),
            _ => group.iter().flat_map(|range| range.indices).copied().collect(),
        };
        if form == VertexForm::InOrder {
            return Ok(BufferChunk { vertices: self.vertex_buffers(mesh, Some(&joined()))?, indices: None, ranges });
        }
        let Some(shared) = &self.shared else {
            let (used, local_indices) = compact(&joined(), mesh.vertex_count());
            let indices = buffer_from_slice(&self.gpu, "indices", BufferUsages::INDEX, &local_indices)?;
            return Ok(BufferChunk {
                vertices: self.vertex_buffers(mesh, Some(&used))?,
                indices: Some(indices),
                ranges,
            });
        };
        let size = group.iter().map(|range| size_of_val(range.indices)).sum();
        let indices = buffer_with(&self.gpu, "indices", BufferUsages::INDEX, size, |write| {
            for range in group {
                write(bytemuck::cast_slice(range.indices));
            }
        })?;
        Ok(BufferChunk { vertices: shared.clone(), indices: Some(indices), ranges })
    }

    fn vertex_buffers(&self, mesh: &Mesh, chosen: Option<&[u32]>) -> Result<VertexBuffers, RenderError> {
        VertexBuffers::new(&self.gpu, &[VertexSource { mesh, space: self.space, chosen }])
    }
}

/// Where each range lies, once they are laid one after another from `start` on.
pub fn draw_ranges(mesh: &Mesh, ranges: &[IndexRange<'_>], mut start: u32) -> Vec<DrawRange> {
    let mut laid = Vec::with_capacity(ranges.len());
    for &IndexRange { material, part, indices, slot, cluster } in ranges {
        let end = start + indices.len() as u32;
        let source = indices.first().and_then(|first| mesh.indices(Primitive::Triangle).element_offset(first));
        laid.push(DrawRange { material, part, range: start..end, source, slot, cluster });
        start = end;
    }
    laid
}

/// Splits ranges into groups of at most `capacity` indices, cutting a range where it does not fit.
fn split_to_fit<'a>(ranges: &[IndexRange<'a>], capacity: usize) -> Vec<Vec<IndexRange<'a>>> {
    let mut groups = Vec::new();
    let mut group = Vec::new();
    let mut room = capacity;
    for range in ranges {
        let mut rest = range.indices;
        while !rest.is_empty() {
            let (taken, left) = rest.split_at(rest.len().min(room));
            group.push(IndexRange { indices: taken, ..*range });
            rest = left;
            room -= taken.len();
            if room == 0 {
                groups.push(std::mem::take(&mut group));
                room = capacity;
            }
        }
    }
    if !group.is_empty() {
        groups.push(group);
    }
    groups
}
