//! The selected node or part.

use glam::DVec3;

use crate::scene::{Part, Scene, World};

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
        let mut hull = Vec::new();
        for instance in &world.instances {
            if !scene.is_within(instance.index, self.node) {
                continue;
            }
            let bounds = match self.part {
                Some(part) => Some(instance.model.parts[part as usize].bounds),
                None => instance.node.visible_bounds(),
            };
            if let Some(bounds) = bounds {
                hull.extend(instance.world_corners(&bounds));
            }
        }
        hull
    }
}
