//! Instancing: neighbouring calls that draw the same thing become one, whose transforms come from a vertex buffer.

use bytemuck::{Pod, Zeroable};
use glam::{Mat4, Vec4};

use super::call::DrawCall;
use super::uniforms::InstanceUniform;
use crate::render::gpu::Features;

/// Fewer copies do not repay a second pipeline.
const FEWEST_COPIES: usize = 16;
/// With the first two, each point or segment is an instance already. Glass reads its instance's scale.
const NOT_INSTANCED: Features = Features::POINT_SPRITES.union(Features::WIDE_LINES).union(Features::TRANSMISSION);

/// Mirrors the instanced attributes in mesh/vertex.wgsl.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct InstanceTransform {
    world_from_model: Mat4,
    normal_matrix: [Vec4; 3],
}

impl InstanceTransform {
    pub fn of(uniform: &InstanceUniform) -> Self {
        Self { world_from_model: uniform.world_from_model, normal_matrix: uniform.normal_matrix }
    }

    pub const LAYOUT: wgpu::VertexBufferLayout<'static> = wgpu::VertexBufferLayout {
        array_stride: size_of::<Self>() as u64,
        step_mode: wgpu::VertexStepMode::Instance,
        attributes: &wgpu::vertex_attr_array![
            4 => Float32x4, 5 => Float32x4, 6 => Float32x4, 7 => Float32x4,
            11 => Float32x4, 12 => Float32x4, 13 => Float32x4
        ],
    };
}

/// Keeps the order in which things are drawn. `joined_instances` gains those of each joined call, up to `most` in all.
pub fn join_copies(
    calls: &mut Vec<DrawCall>,
    uniforms: &[InstanceUniform],
    joined_instances: &mut Vec<u32>,
    most: usize,
) {
    if calls.len() < FEWEST_COPIES {
        return;
    }
    let uniform_of = |call: &DrawCall| &uniforms[call.instance as usize];
    let are_copies =
        |a: &DrawCall, b: &DrawCall| a.subject() == b.subject() && uniform_of(a).part_id == uniform_of(b).part_id;
    let mut joined = Vec::new();
    for copies in calls.chunk_by(are_copies) {
        let mut call = copies[0].clone();
        let fits = joined_instances.len() + copies.len() <= most;
        if copies.len() < FEWEST_COPIES || call.key.features.intersects(NOT_INSTANCED) || !fits {
            joined.extend_from_slice(copies);
            continue;
        }
        let first = joined_instances.len() as u32;
        joined_instances.extend(copies.iter().map(|copy| copy.instance));
        call.key.features.insert(Features::INSTANCED);
        call.copies = Some(first..joined_instances.len() as u32);
        joined.push(call);
    }
    *calls = joined;
}
