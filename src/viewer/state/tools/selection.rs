//! The selected node or part.

use glam::DVec3;

use crate::scene::{Part, Scene, World, outline_of};
use crate::settings::Fit;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Selection {
    pub node: usize,
    /// `None` for the whole node.
    pub part: Option<u32>,
}

impl Selection {
    pub fn part_in(self, scene: &Scene) -> Option<&Part> {
        scene.nodes[self.node].model()?.parts.get(self.part? as usize)
    }

    /// Points whose convex hull holds what is selected. Empty if none of it is shown.
    pub fn hull(self, scene: &Scene, world: &World<'_>) -> Vec<DVec3> {
        let mut instances = world.instances.clone();
        instances.retain(|instance| scene.is_within(instance.index, self.node));
        match self.part {
            Some(part) => world.instance(self.node).map_or_else(Vec::new, |instance| instance.part_outline(part)),
            None => outline_of(&instances, Fit::Bulk),
        }
    }
}
