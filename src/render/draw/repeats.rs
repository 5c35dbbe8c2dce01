//! Repeating an instance's draw calls for its copies, which is far quicker than working them out again.

use std::collections::HashMap;
use std::ops::Range;
use std::sync::Arc;

use glam::DMat3;

use super::call::DrawCall;
use super::list::{PartialList, QUEUE_COUNT};
use super::uniforms::InstanceUniform;
use crate::render::context::{LocalSpace, ViewContext};
use crate::render::culling::Shown;
use crate::scene::{Asset, Instance, Lod, Model};

/// What an instance's calls depend on, besides its model and what is shown of it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Dependence {
    Nothing,
    /// Its triangles are sorted along the view.
    Orientation,
    /// Its calls serve no other.
    Placement,
}

#[derive(PartialEq, Eq, Hash)]
pub struct Likeness {
    asset: *const Asset,
    model: *const Model,
    level: Option<usize>,
    is_mirrored: bool,
}

impl Likeness {
    /// `None` for an instance that is drawn with a cut of its own.
    pub fn of(instance: &Instance, lod: Lod<'_>) -> Option<Self> {
        let level = match lod {
            Some(cut) => Some(cut.level?),
            None => None,
        };
        let is_mirrored = DMat3::from_mat4(instance.world_from_model).determinant() < 0.0;
        Some(Self { asset: Arc::as_ptr(&instance.asset), model: Arc::as_ptr(&instance.model), level, is_mirrored })
    }
}

/// An instance whose calls are in the list.
pub struct Original<'a> {
    pub instance: &'a Instance,
    pub shown: &'a Shown,
    pub dependence: Dependence,
    pub vertex_space: LocalSpace,
    /// The place of its uniform, and of its calls in each queue.
    pub uniform: usize,
    pub calls: [Range<usize>; QUEUE_COUNT],
}

impl Original<'_> {
    fn serves(&self, instance: &Instance, shown: &Shown) -> bool {
        let linear_part = |instance: &Instance| DMat3::from_mat4(instance.world_from_model);
        let is_placed_alike = match self.dependence {
            Dependence::Nothing => true,
            Dependence::Orientation => linear_part(self.instance) == linear_part(instance),
            Dependence::Placement => false,
        };
        is_placed_alike && self.shown.is_like(shown)
    }
}

/// The latest original of each likeness.
#[derive(Default)]
pub struct Repeats<'a>(HashMap<Likeness, Original<'a>>);

impl<'a> Repeats<'a> {
    pub fn remember(&mut self, likeness: Likeness, original: Original<'a>) {
        self.0.insert(likeness, original);
    }

    /// Queues the instance with the calls of one like it. False if there is none.
    pub fn repeat(
        &self,
        context: &ViewContext<'_>,
        likeness: &Likeness,
        instance: &Instance,
        shown: &Shown,
        list: &mut PartialList,
    ) -> bool {
        let Some(original) = self.0.get(likeness).filter(|original| original.serves(instance, shown)) else {
            return false;
        };
        let mark_colour = list.instances[original.uniform].mark_colour;
        let uniform = list.add_instance(InstanceUniform::of(context, instance, original.vertex_space, mark_colour));
        for (queue, calls) in list.queues.all_mut().into_iter().zip(&original.calls) {
            for index in calls.clone() {
                queue.push(DrawCall { instance: uniform, ..queue[index].clone() });
            }
        }
        true
    }
}
