//! Culling a whole world for one view.

use super::occlusion::OcclusionCuller;
use super::shown::{CullStats, Shown};
use crate::geometry::{BLOCK_SIZE, Primitive, block_pieces};
use crate::render::context::ViewContext;
use crate::scene::{Instance, MaterialOverrides, Part};
use crate::viewing::clip::Planes;
use crate::viewing::{Bounds, DepthRange};

/// A part with more triangles than this is also culled block by block.
const LARGEST_WHOLE_PART: usize = 4 * BLOCK_SIZE;

#[derive(Default)]
pub struct Culled {
    /// For each of the world's instances.
    pub shown: Vec<Shown>,
    pub stats: CullStats,
    pub occluded: Vec<OccludedBox>,
}

/// Around a part or a block.
pub struct OccludedBox {
    /// Its place in the world.
    pub instance: usize,
    /// In the model.
    pub bounds: Bounds,
}

pub fn cull_to_frustum(context: &ViewContext<'_>) -> Culled {
    let mut culled = Culled::default();
    let frustum = Planes::new(DepthRange::WebGpu).seen_from(context.culling_view().clip_from_world(DepthRange::WebGpu));
    for instance in &context.world.instances {
        culled.add_parts_in_frustum(context, instance, &frustum);
    }
    culled
}

pub fn cull(context: &ViewContext<'_>, overrides: &MaterialOverrides) -> Culled {
    let mut culled = cull_to_frustum(context);
    if let Some(culler) = OcclusionCuller::new(context, overrides, &culled.shown) {
        let selected_node = context.options.selection.map(|(node, _)| node);
        for (place, instance) in context.world.instances.iter().enumerate() {
            // The selection's outline is seen through everything.
            if selected_node != Some(instance.id.node) && culled.shown[place].has_any() {
                culled.remove_occluded_parts(&culler, place, instance);
                // Blocks are of the exact mesh.
                if context.lod_of(instance).is_none() {
                    culled.remove_occluded_blocks(&culler, place, instance);
                }
            }
        }
    }
    culled
}

impl Culled {
    fn add_parts_in_frustum(&mut self, context: &ViewContext<'_>, instance: &Instance, frustum: &Planes) {
        let planes = frustum.seen_from(instance.world_from_model);
        let mut parts = vec![false; instance.model.parts.len()];
        for (index, part) in instance.model.parts.iter().enumerate() {
            if !instance.shows_part(index as u32) {
                continue;
            }
            if context.warp.is_none() && planes.exclude(&part.bounds) {
                self.stats.parts_outside += 1;
            } else {
                self.stats.parts_drawn += 1;
                parts[index] = true;
            }
        }
        self.shown.push(Shown::of_parts(parts));
    }

    fn remove_occluded_parts(&mut self, culler: &OcclusionCuller, place: usize, instance: &Instance) {
        let placed = culler.place(instance);
        for (part, is_shown) in instance.model.parts.iter().zip(&mut self.shown[place].parts) {
            if *is_shown && culler.hides(&placed, &part.bounds) {
                *is_shown = false;
                self.stats.parts_drawn -= 1;
                self.stats.parts_occluded += 1;
                self.stats.triangles_occluded += part.triangles;
                self.occluded.push(OccludedBox { instance: place, bounds: part.bounds });
            }
        }
    }

    fn remove_occluded_blocks(&mut self, culler: &OcclusionCuller, place: usize, instance: &Instance) {
        let model = &instance.model;
        let shown = &mut self.shown[place];
        let placed = culler.place(instance);
        let is_worth_dividing = |(part, &is_shown): (&Part, &bool)| {
            is_shown && part.triangles > LARGEST_WHOLE_PART && culler.may_hide_some(&placed, &part.bounds)
        };
        let divided: Vec<bool> = model.parts.iter().zip(&shown.parts).map(is_worth_dividing).collect();
        // A new pose would need new boxes for every frame.
        if !divided.contains(&true) || model.is_deformed() {
            return;
        }
        let boxes = model.block_bounds();
        let mut blocks = vec![true; boxes.len()];
        let runs = model.runs_of(Primitive::Triangle);
        let mut last_tested = None;
        for run in runs.iter().filter(|run| divided[run.part as usize]) {
            for (block, _) in block_pieces(model.index_range(run)) {
                if last_tested.replace(block) != Some(block) && culler.hides(&placed, &boxes[block]) {
                    blocks[block] = false;
                    self.occluded.push(OccludedBox { instance: place, bounds: boxes[block] });
                }
            }
        }
        if blocks.contains(&false) {
            self.stats.triangles_occluded += shown.keep_blocks(model, blocks);
        }
    }
}
