//! Vertices and indices on the GPU, split wherever they would overflow a buffer.

use std::ops::Range;

use bytemuck::{Pod, Zeroable};
use glam::{DVec3, Vec3};

use super::uniforms::Rebase;
use super::{Gpu, RenderError};
use crate::geometry::{Mesh, PackedNormal, Primitive};
use crate::scene::{Model, compact};

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Vertex {
    position: Vec3,
    normal: PackedNormal,
}

#[derive(Clone)]
pub struct Vertices {
    pub base: wgpu::Buffer,
    pub uvs: Option<wgpu::Buffer>,
    pub colours: Option<wgpu::Buffer>,
}

/// Indices into a mesh that share a material and a part.
#[derive(Clone, Copy)]
pub struct Stretch<'a> {
    pub material: u32,
    pub part: u32,
    pub indices: &'a [u32],
}

/// Where a stretch lies in its piece.
pub struct Span {
    pub material: u32,
    pub part: u32,
    pub range: Range<u32>,
}

/// As much as one set of buffers holds.
pub struct Piece {
    pub vertices: Vertices,
    /// `None` for points, whose vertices are simply in order.
    pub indices: Option<wgpu::Buffer>,
    pub spans: Vec<Span>,
}

/// Primitives of one kind, ready to draw in order.
pub struct Layer {
    pub primitive: Primitive,
    pub pieces: Vec<Piece>,
}

/// Makes layers for one model.
pub struct Uploader {
    /// Positions are stored relative to a point amid the model, so f32 keeps the detail of one far from the origin.
    pub packing: Rebase,
    /// All the model's vertices, where they fit in one buffer.
    shared: Option<Vertices>,
}

fn stream<T: Pod>(gpu: &Gpu, count: usize, item: impl Fn(usize) -> T) -> Result<wgpu::Buffer, RenderError> {
    const BLOCK: usize = 4096;
    gpu.buffer(wgpu::BufferUsages::VERTEX, count * size_of::<T>(), |write| {
        let mut block = Vec::with_capacity(BLOCK.min(count));
        for first in (0..count).step_by(BLOCK) {
            block.clear();
            block.extend((first..count.min(first + BLOCK)).map(&item));
            write(bytemuck::cast_slice(&block));
        }
    })
}

/// Unlike the middle of the box, this stays within a survey that has a stray face at the origin.
fn median_vertex(model: &Model) -> DVec3 {
    let drawn =
        Primitive::ALL.map(|primitive| model.mesh.indices(primitive)).into_iter().max_by_key(|indices| indices.len());
    let drawn = drawn.unwrap_or_default();
    let mut sample: Vec<DVec3> =
        drawn.iter().step_by(drawn.len() / 100 + 1).map(|&vertex| model.mesh.position(vertex)).collect();
    DVec3::from([0, 1, 2].map(|axis| {
        sample.sort_by(|a, b| a[axis].total_cmp(&b[axis]));
        sample.get(sample.len() / 2).map_or(0.0, |point| point[axis])
    }))
}

impl Uploader {
    pub fn new(model: &Model) -> Self {
        // With a power of two for a unit, coordinates that were exact stay exact.
        let unit = model.bounds.radius().log2().ceil().exp2();
        Self { packing: Rebase { origin: median_vertex(model), unit }, shared: None }
    }

    fn gather(
        &self,
        gpu: &Gpu,
        mesh: &Mesh,
        count: usize,
        vertex: impl Fn(usize) -> u32,
    ) -> Result<Vertices, RenderError> {
        let (origin, shrink) = (self.packing.origin, 1.0 / self.packing.unit);
        let base = |index: usize| Vertex {
            position: ((mesh.position(vertex(index)) - origin) * shrink).as_vec3(),
            normal: mesh.normals[vertex(index) as usize],
        };
        let uv = |index: usize| mesh.uvs[vertex(index) as usize];
        let colour = |index: usize| mesh.colours[mesh.position_index(vertex(index)) as usize];
        Ok(Vertices {
            base: stream(gpu, count, base)?,
            uvs: (!mesh.uvs.is_empty()).then(|| stream(gpu, count, uv)).transpose()?,
            colours: (!mesh.colours.is_empty()).then(|| stream(gpu, count, colour)).transpose()?,
        })
    }

    pub fn layer(
        &mut self,
        gpu: &Gpu,
        mesh: &Mesh,
        primitive: Primitive,
        stretches: &[Stretch<'_>],
    ) -> Result<Layer, RenderError> {
        let most_vertices = gpu.buffer_limit as usize / size_of::<Vertex>();
        let shares = primitive != Primitive::Point && mesh.vertex_count() <= most_vertices;
        if shares && self.shared.is_none() && !stretches.is_empty() {
            self.shared = Some(self.gather(gpu, mesh, mesh.vertex_count(), |index| index as u32)?);
        }
        // A piece with vertices of its own has at most one for each index.
        let capacity = if shares { gpu.buffer_limit as usize / 4 } else { most_vertices } / 6 * 6;
        let (mut pieces, mut batch, mut filled) = (Vec::new(), Vec::new(), 0);
        for mut stretch in stretches.iter().copied() {
            while let Some(indices) = stretch.indices.split_off(..stretch.indices.len().min(capacity - filled))
                && !indices.is_empty()
            {
                batch.push(Stretch { indices, ..stretch });
                filled += indices.len();
                if filled == capacity {
                    pieces.push(self.piece(gpu, mesh, primitive, &std::mem::take(&mut batch))?);
                    filled = 0;
                }
            }
        }
        if filled > 0 {
            pieces.push(self.piece(gpu, mesh, primitive, &batch)?);
        }
        Ok(Layer { primitive, pieces })
    }

    fn piece(&self, gpu: &Gpu, mesh: &Mesh, primitive: Primitive, batch: &[Stretch<'_>]) -> Result<Piece, RenderError> {
        let mut end = 0;
        let span = |stretch: &Stretch<'_>| {
            let start = end;
            end += stretch.indices.len() as u32;
            Span { material: stretch.material, part: stretch.part, range: start..end }
        };
        let spans = batch.iter().map(span).collect();
        let joined = || batch.iter().flat_map(|stretch| stretch.indices).copied().collect::<Vec<u32>>();
        let listed = |list: &[u32]| self.gather(gpu, mesh, list.len(), |index| list[index]);
        let (vertices, indices) = match &self.shared {
            _ if primitive == Primitive::Point => (listed(&joined())?, None),
            Some(shared) => {
                let fill = |write: &mut dyn FnMut(&[u8])| {
                    batch.iter().for_each(|each| write(bytemuck::cast_slice(each.indices)))
                };
                (shared.clone(), Some(gpu.buffer(wgpu::BufferUsages::INDEX, end as usize * 4, fill)?))
            }
            None => {
                let (used, local) = compact(&joined(), mesh.vertex_count());
                (listed(&used)?, Some(gpu.buffer_of(wgpu::BufferUsages::INDEX, &local)?))
            }
        };
        Ok(Piece { vertices, indices, spans })
    }
}
