//! Culling a whole world for one view.

use super::Visible;
use super::occlusion::OcclusionCuller;
use crate::geometry::{BLOCK_SIZE, Primitive, block_pieces};
use crate::render::context::ViewContext;
use crate::render::gpu::{Compiling, Gpu};
use crate::scene::Instance;
use crate::viewing::clip::Planes;
use crate::viewing::{Bounds, DepthRange};

/// A part with more triangles than this is also culled block by block.
const LARGEST_WHOLE_PART: usize = 4 * BLOCK_SIZE;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct CullStats {
    pub parts_drawn: usize,
    /// Wholly outside the frustum.
    pub parts_outside: usize,
    /// Wholly behind other things.
    pub parts_occluded: usize,
    /// In those parts, and in the occluded blocks of the others.
    pub triangles_occluded: usize,
}

pub struct Culled {
    /// For each of the world's instances.
    pub visible: Vec<Visible>,
    pub stats: CullStats,
}

/// Leaves out what is outside the frustum and, where that saves more than it costs, what is occluded.
pub fn cull(context: &ViewContext<'_>, gpu: &Gpu) -> Culled {
    // A rehearsal must meet every material.
    if gpu.compiler.mode() == Compiling::Rehearse {
        return Culled {
            visible: vec![Visible::Everything; context.world.instances.len()],
            stats: CullStats::default(),
        };
    }
    let profile = &gpu.profile;
    let mut culled = Culled::to_frustum(context);
    if context.world.totals.triangles >= profile.fewest_triangles_to_occlude {
        culled.remove_occluded(context, profile.fewest_triangles_to_occlude, |_, _| {});
    }
    culled
}

/// What occlusion culling can take from a view. `visit` gets the box, in the model, of each part or block that goes.
pub fn find_occluded(context: &ViewContext<'_>, visit: impl FnMut(&Instance, Bounds)) -> CullStats {
    let mut culled = Culled::to_frustum(context);
    culled.remove_occluded(context, 0, visit);
    culled.stats
}

impl Culled {
    fn to_frustum(context: &ViewContext<'_>) -> Self {
        let world = context.world;
        let clip_from_world = context.culling_view().clip_from_world(DepthRange::WebGpu);
        let frustum = Planes::new(DepthRange::WebGpu).seen_from(clip_from_world);
        let mut stats = CullStats { parts_drawn: world.totals.parts, ..CullStats::default() };
        let mut visible = vec![Visible::Everything; world.instances.len()];
        // An observer sees the world bent.
        if context.warp.is_some() || frustum.include(&world.totals.bounds_with_strays) {
            return Self { visible, stats };
        }
        for (index, bounds) in world.instance_bounds.iter().enumerate() {
            let instance = &world.instances[index];
            if frustum.exclude(bounds) {
                visible[index] = Visible::Nothing;
                stats.parts_outside += instance.shown_part_count();
            } else if !frustum.include(bounds) {
                let planes = frustum.seen_from(instance.world_from_model);
                visible[index].retain_parts(instance, |_, part| {
                    let is_outside = planes.exclude(&part.bounds);
                    stats.parts_outside += usize::from(is_outside);
                    !is_outside
                });
            }
        }
        stats.parts_drawn -= stats.parts_outside;
        Self { visible, stats }
    }

    /// Does nothing with fewer than `fewest_triangles` in view.
    fn remove_occluded(
        &mut self,
        context: &ViewContext<'_>,
        fewest_triangles: usize,
        mut visit: impl FnMut(&Instance, Bounds),
    ) {
        let Some(culler) = OcclusionCuller::new(context, &self.visible, fewest_triangles) else { return };
        let stats = &mut self.stats;
        for (instance, visible) in context.world.instances.iter().zip(&mut self.visible) {
            if *visible == Visible::Nothing {
                continue;
            }
            let space = culler.model_space(instance);
            let mut divided_parts = Vec::new();
            visible.retain_parts(instance, |index, part| {
                if culler.hides(&space, &part.bounds) {
                    stats.parts_occluded += 1;
                    stats.triangles_occluded += part.triangles;
                    visit(instance, part.bounds);
                    return false;
                }
                if part.triangles > LARGEST_WHOLE_PART && culler.may_hide_some(&space, &part.bounds) {
                    divided_parts.push(index);
                }
                true
            });
            // A new pose would need new boxes for every frame.
            if divided_parts.is_empty() || instance.model.is_deformed() {
                continue;
            }
            let blocks = kept_blocks(instance, &divided_parts, |bounds| {
                let is_occluded = culler.hides(&space, &bounds);
                if is_occluded {
                    visit(instance, bounds);
                }
                !is_occluded
            });
            if blocks.contains(&false) {
                let triangles_before = visible.triangles(instance);
                visible.retain_blocks(instance, blocks);
                stats.triangles_occluded += triangles_before - visible.triangles(instance);
            }
        }
        stats.parts_drawn -= stats.parts_occluded;
    }
}

/// For each block of a model, whether it stays. `keeps` is asked about those of `parts`, which are sorted.
fn kept_blocks(instance: &Instance, parts: &[u32], mut keeps: impl FnMut(Bounds) -> bool) -> Vec<bool> {
    let model = &instance.model;
    let boxes = model.block_bounds();
    let mut blocks = vec![true; boxes.len()];
    let mut last_asked = None;
    for run in model.runs_of(Primitive::Triangle).iter().filter(|run| parts.binary_search(&run.part).is_ok()) {
        for (block, _) in block_pieces(model.index_range(run)) {
            if last_asked.replace(block) != Some(block) {
                blocks[block] = keeps(boxes[block]);
            }
        }
    }
    blocks
}
