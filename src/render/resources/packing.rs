//! Putting many small meshes into one set of buffers. Binding a buffer costs the CPU several times what a draw does.

use super::mesh::BufferChunk;
use super::mesh_uploader::draw_ranges;
use super::vertex_buffers::{VertexBuffers, VertexSource, attributes_of};
use super::{GpuMesh, GpuModel};
use crate::geometry::{Mesh, Primitive};
use crate::render::gpu::{Gpu, RenderError, buffer_from_slice};
use crate::scene::Model;

/// So few are quick to draw from buffers of their own.
const FEWEST_MODELS: usize = 16;
/// Vertices and indices together, of a small mesh and of a whole pack. A pack is freed only with its last mesh.
const LARGEST_MESH: usize = 1 << 16;
const LARGEST_PACK: usize = 1 << 22;

fn size_of_mesh(mesh: &Mesh) -> usize {
    mesh.vertex_count() + mesh.indices(Primitive::Triangle).len()
}

/// Uploads the triangles of those models that are small, hold still, and have not been uploaded yet.
pub fn pack_small_meshes(gpu: &Gpu, mut models: Vec<(&Model, &mut GpuModel)>) -> Result<(), RenderError> {
    let largest_pack = LARGEST_PACK.min(gpu.buffer_limit as usize / 16);
    models.retain(|(model, gpu_model)| {
        let is_small = size_of_mesh(&model.mesh) <= LARGEST_MESH.min(largest_pack);
        is_small && model.mesh.count(Primitive::Triangle) > 0 && !model.is_deformed() && !gpu_model.has_triangles()
    });
    if models.len() < FEWEST_MODELS {
        return Ok(());
    }
    models.sort_by_key(|(model, _)| attributes_of(&model.mesh));
    for alike in models.chunk_by_mut(|(a, _), (b, _)| attributes_of(&a.mesh) == attributes_of(&b.mesh)) {
        let mut first = 0;
        let mut size = 0;
        for index in 0..alike.len() {
            let own_size = size_of_mesh(&alike[index].0.mesh);
            if size + own_size > largest_pack {
                upload_pack(gpu, &mut alike[first..index])?;
                first = index;
                size = 0;
            }
            size += own_size;
        }
        upload_pack(gpu, &mut alike[first..])?;
    }
    Ok(())
}

fn upload_pack(gpu: &Gpu, models: &mut [(&Model, &mut GpuModel)]) -> Result<(), RenderError> {
    gpu.note_preparation();
    let mut sources = Vec::new();
    let mut ranges_by_model = Vec::new();
    let mut indices = Vec::new();
    let mut first_vertex = 0;
    for (model, gpu_model) in models.iter() {
        let ranges = gpu_model.sorted_ranges(model, Primitive::Triangle, None);
        ranges_by_model.push(draw_ranges(&model.mesh, &ranges, indices.len() as u32));
        // Not every OpenGL can add a base vertex as it draws.
        indices.extend(ranges.iter().flat_map(|range| range.indices).map(|index| first_vertex + index));
        sources.push(VertexSource { mesh: &model.mesh, space: gpu_model.uploader.space, chosen: None });
        first_vertex += model.mesh.vertex_count() as u32;
    }
    let pack = BufferChunk {
        vertices: VertexBuffers::new(gpu, &sources)?,
        indices: Some(buffer_from_slice(gpu, "packed indices", wgpu::BufferUsages::INDEX, &indices)?),
        ranges: Vec::new(),
    };
    for ((_, gpu_model), ranges) in models.iter_mut().zip(ranges_by_model) {
        gpu_model.set_triangles(GpuMesh { primitive: Primitive::Triangle, chunks: vec![pack.with_ranges(ranges)] });
    }
    Ok(())
}
