//! The transforms of a world's instances on the GPU, in the order of their batches' slots.

use std::ops::Range;

use bytemuck::{Pod, Zeroable};
use glam::{DVec4, Mat4, Vec4};

use super::batches::{Batch, Batches};
use super::cap_sheet::cap_sheet;
use crate::output::IdMap;
use crate::render::context::{LocalSpace, ViewContext};
use crate::render::gpu::{Gpu, RenderError, UniformArray, buffer_from_slice};
use crate::scene::{Instance, PartIds};
use crate::viewing::normal_matrix;

/// Mirrors `Instance` in mesh/uniforms.wgsl, and the instanced attributes in mesh/vertex.wgsl.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct InstanceRecord {
    pub world_from_model: Mat4,
    pub normal_matrix: [Vec4; 3],
    pub mesh_unit: f32,
    pub part_id: u32,
    pub padding: [u32; 2],
}

impl InstanceRecord {
    pub const LAYOUT: wgpu::VertexBufferLayout<'static> = wgpu::VertexBufferLayout {
        array_stride: size_of::<Self>() as u64,
        step_mode: wgpu::VertexStepMode::Instance,
        attributes: &wgpu::vertex_attr_array![
            4 => Float32x4, 5 => Float32x4, 6 => Float32x4, 7 => Float32x4,
            11 => Float32x4, 12 => Float32x4, 13 => Float32x4, 14 => Uint32x2
        ],
    };

    fn of(instance: &Instance, vertex_space: LocalSpace, gpu_space: LocalSpace) -> Self {
        let world_from_vertex = instance.world_from_model * vertex_space.global_from_local();
        let normals = normal_matrix(instance.world_from_model);
        // Only directions matter, so the matrix is brought to a size that f32 can square.
        let largest_entry = normals.to_cols_array().into_iter().map(f64::abs).fold(0.0, f64::max);
        let normals = normals / largest_entry;
        let mean_scale = (0..3).map(|axis| instance.world_from_model.col(axis).length()).sum::<f64>() / 3.0;
        Self {
            world_from_model: (gpu_space.local_from_global() * world_from_vertex).as_mat4(),
            normal_matrix: [0, 1, 2].map(|column| normals.col(column).extend(0.0).as_vec4()),
            mesh_unit: (mean_scale / gpu_space.unit) as f32,
            ..Self::zeroed()
        }
    }
}

/// Where the records of one batch lie.
#[derive(Clone, Copy)]
pub struct BatchRecords {
    /// That of slot 0, were the batch to reach back so far.
    offset: u32,
    /// From the records of one part to those of the next. 0 where the parts share them.
    part_stride: u32,
}

impl BatchRecords {
    pub fn of(self, slots: Range<u32>, part: u32) -> Range<u32> {
        let offset = self.offset + part * self.part_stride;
        slots.start + offset..slots.end + offset
    }
}

pub struct InstanceData {
    /// These two are all that it depends on, besides the batches.
    gpu_space: LocalSpace,
    section: Option<DVec4>,
    records: Vec<InstanceRecord>,
    /// For each batch, and then for the cap.
    pub by_batch: Vec<BatchRecords>,
    pub vertex_buffer: wgpu::Buffer,
    /// The same records, for draws that cannot be instanced. It holds only the first until such a draw needs more.
    uniforms: UniformArray,
    uniform_count: usize,
}

impl InstanceData {
    /// With `has_ids`, each part of each instance has a record of its own, which holds the part's id.
    pub fn new(gpu: &Gpu, context: &ViewContext<'_>, batches: &Batches, has_ids: bool) -> Result<Self, RenderError> {
        let world = context.world;
        let section = context.picture().section_plane();
        let ids = if has_ids { PartIds::of(world) } else { PartIds::default() };
        let mut records = Vec::with_capacity(world.instances.len() + 1);
        let mut by_batch = Vec::with_capacity(batches.list.len() + 1);
        for Batch { slots, vertex_space, .. } in &batches.list {
            let part_stride = if has_ids { slots.len() as u32 } else { 0 };
            by_batch.push(BatchRecords { offset: records.len() as u32 - slots.start, part_stride });
            let part_count = if has_ids { batches.instance(world, slots.start).model.parts.len() as u32 } else { 1 };
            for part in 0..part_count {
                for instance in slots.clone().map(|slot| batches.instance(world, slot)) {
                    let record = InstanceRecord::of(instance, *vertex_space, context.gpu_space);
                    records.push(InstanceRecord { part_id: ids.first_of(instance) + part, ..record });
                }
            }
        }
        if let (Some(plane), Some(cap)) = (section, &batches.cap) {
            by_batch.push(BatchRecords { offset: records.len() as u32 - cap.slots.start, part_stride: 0 });
            let record = InstanceRecord::of(&cap_sheet(plane, &world.bounds), cap.vertex_space, context.gpu_space);
            records.push(InstanceRecord { part_id: IdMap::CAP, ..record });
        }

        Ok(Self {
            gpu_space: context.gpu_space,
            section,
            by_batch,
            vertex_buffer: buffer_from_slice(gpu, "instance data", wgpu::BufferUsages::VERTEX, &records)?,
            uniforms: UniformArray::new(gpu, "instance uniforms", &records[..records.len().min(1)])?,
            uniform_count: 1,
            records,
        })
    }

    pub fn serves(&self, context: &ViewContext<'_>) -> bool {
        self.gpu_space == context.gpu_space && self.section == context.picture().section_plane()
    }

    /// Uniforms that hold at least the first `count` records.
    pub fn uniforms(&mut self, gpu: &Gpu, count: usize) -> Result<&UniformArray, RenderError> {
        if count > self.uniform_count {
            self.uniforms = UniformArray::new(gpu, "instance uniforms", &self.records)?;
            self.uniform_count = self.records.len();
        }
        Ok(&self.uniforms)
    }
}
