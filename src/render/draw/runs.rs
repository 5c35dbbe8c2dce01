//! Finding the runs of a batch: neighbouring instances that show the same, and so can share draw calls.

use std::ops::Range;

use super::batches::{Batch, Batches};
use crate::render::context::ViewContext;
use crate::render::culling::Visible;
use crate::scene::{Instance, Lod};

#[derive(Clone)]
pub struct InstanceRun<'a> {
    pub slots: Range<u32>,
    /// The instance in the first slot.
    pub first: &'a Instance,
    pub visible: &'a Visible,
    pub lod: Lod<'a>,
}

pub struct RunFinder<'a> {
    pub context: &'a ViewContext<'a>,
    pub batches: &'a Batches,
    /// For each of the world's instances.
    pub visible: &'a [Visible],
    /// So many culled triangles are drawn all the same, where that saves a call.
    pub spare_triangles: usize,
}

impl<'a> RunFinder<'a> {
    /// Replaces `runs` with those of a batch.
    pub fn find(&self, batch: &Batch, runs: &mut Vec<InstanceRun<'a>>) {
        runs.clear();
        let elements = batch.element_count.max(1);
        for slot in batch.slots.clone() {
            let Some(mut run) = self.run_of(slot) else { continue };
            if elements <= self.spare_triangles {
                run.visible = &Visible::Everything;
            }
            match runs.last_mut() {
                Some(last)
                    if (slot - last.slots.end) as usize * elements <= self.spare_triangles
                        && last.visible == run.visible
                        && last.lod == run.lod =>
                {
                    last.slots.end = slot + 1;
                }
                _ => runs.push(run),
            }
        }
    }

    /// The run of a single instance. `None` if nothing of it is visible.
    pub fn run_of(&self, slot: u32) -> Option<InstanceRun<'a>> {
        let index = self.batches.instance_indices[slot as usize];
        let visible = &self.visible[index];
        (!matches!(visible, Visible::Nothing)).then(|| InstanceRun {
            slots: slot..slot + 1,
            first: &self.context.world.instances[index],
            visible,
            lod: self.context.lod_of(index),
        })
    }
}
