//! Small-triangle culling for the copies that share a draw call. Each then draws only those of its own that are left.

use std::sync::Arc;

use glam::DVec3;
use rayon::prelude::*;

use super::call::{DrawCall, Survivors};
use super::small_triangles::{Sides, SmallTriangleCuller};
use crate::geometry::{Primitive, compact};
use crate::render::context::ViewContext;
use crate::render::culling::surfaces_hide_things;
use crate::render::gpu::{Features, Gpu, RenderError, buffer_with};
use crate::scene::Instance;

/// How many copies one thread takes at a time.
const BLOCK: usize = 256;
/// It bounds the memory that the survivors could take.
const MOST_TRIANGLES: usize = 16 << 20;
const WITH_HOLES: Features = Features::CUTOUT.union(Features::SKIP_CLEAR_TEXELS).union(Features::OPAQUE_TEXELS_ONLY);

/// `copies` are the instances that `call` draws, in its order.
pub fn thin(
    gpu: &Gpu,
    context: &ViewContext<'_>,
    call: &DrawCall,
    copies: &[&Instance],
    samples: u32,
) -> Result<Option<Arc<Survivors>>, RenderError> {
    let triangles = call.range.len() / 3 * copies.len();
    let fits = triangles <= MOST_TRIANGLES && triangles as u64 * 12 <= gpu.buffer_limit;
    if call.key.primitive != Primitive::Triangle
        || !fits
        || !SmallTriangleCuller::pays(gpu, context, triangles, samples)
    {
        return Ok(None);
    }
    let mesh = &copies[0].model.mesh;
    let corners = copies.iter().flat_map(|copy| copy.world_corners(&copy.model.bounds));
    let Some(mut culler) = SmallTriangleCuller::new(context, corners, samples) else { return Ok(None) };
    let Some(indices) = call.mesh.chunks[call.chunk].model_indices(mesh, call.range.clone()) else { return Ok(None) };
    let (used, renumbered) = compact(&indices, mesh.vertex_count());
    let positions: Vec<DVec3> = used.iter().map(|&vertex| mesh.position(vertex)).collect();
    if samples == 1
        && !call.key.features.intersects(WITH_HOLES)
        && call.key.clearance == 0
        && surfaces_hide_things(context)
    {
        culler.bury(context);
    }
    let sides = Sides { cull: call.key.cull, is_mirrored: call.key.mirrored };

    let thin_block = |block: &[&Instance]| {
        let mut left: Vec<[u32; 3]> = Vec::new();
        let mut counts = Vec::with_capacity(block.len());
        let mut projected = Vec::with_capacity(used.len());
        let mut kept = Vec::new();
        for copy in block {
            let window_from_model = culler.window_from_world * copy.world_from_model;
            projected.clear();
            projected.extend(positions.iter().map(|&position| culler.project(&window_from_model, position)));
            let depth_of = |vertex: u32| window_from_model.project_point3(positions[vertex as usize]).z;
            kept.clear();
            culler.sift(renumbered.as_chunks().0, &projected, depth_of, sides, &mut kept);
            let before = left.len();
            left.extend(culler.unburied(&kept).map(|[a, b, c]| [used[a as usize], used[b as usize], used[c as usize]]));
            counts.push((left.len() - before) as u32 * 3);
        }
        (left, counts)
    };
    let (kept, counts): (Vec<_>, Vec<_>) = copies.par_chunks(BLOCK).map(thin_block).unzip();
    let size = kept.iter().map(|block| size_of_val(block.as_slice())).sum();
    let indices = buffer_with(gpu, "surviving indices", wgpu::BufferUsages::INDEX, size, |write| {
        for block in &kept {
            write(bytemuck::cast_slice(block));
        }
    })?;
    Ok(Some(Arc::new(Survivors { indices, counts: counts.concat() })))
}
