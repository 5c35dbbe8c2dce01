//! A scene with its transforms accumulated.

use std::sync::Arc;

use glam::{DMat4, DVec3};

use super::{Model, Node, Scene};
use crate::settings::Transform;
use crate::viewing::Bounds;

/// One use of a model.
#[derive(Clone, Copy)]
pub struct Instance<'a> {
    pub index: usize,
    pub node: &'a Node,
    pub model: &'a Arc<Model>,
    pub world_from_model: DMat4,
}

impl Instance<'_> {
    pub fn world_position(&self, vertex: u32) -> DVec3 {
        self.world_from_model.transform_point3(self.model.mesh.position(vertex))
    }

    pub fn world_corners(&self, bounds: &Bounds) -> [DVec3; 8] {
        bounds.corners().map(|corner| self.world_from_model.transform_point3(corner))
    }
}

pub struct World<'a> {
    /// The nodes that have a model and are not hidden.
    pub instances: Vec<Instance<'a>>,
    /// Points whose convex hull holds everything shown.
    pub hull: Vec<DVec3>,
    pub bounds: Bounds,
}

impl Scene {
    /// `root` applies above the top of the tree.
    pub(crate) fn world(&self, root: &Transform) -> World<'_> {
        let mut placed: Vec<(DMat4, bool)> = Vec::with_capacity(self.nodes.len());
        let (mut instances, mut hull) = (Vec::new(), Vec::new());
        for (index, node) in self.nodes.iter().enumerate() {
            let (world_from_parent, hidden) = node.parent.map_or((root.matrix(), false), |parent| placed[parent]);
            let (world_from_model, hidden) = (world_from_parent * node.transform.matrix(), hidden || node.hidden);
            placed.push((world_from_model, hidden));
            if let (Some(model), Some(bounds), false) = (node.model(), node.visible_bounds(), hidden) {
                let instance = Instance { index, node, model, world_from_model };
                hull.extend(instance.world_corners(&bounds));
                instances.push(instance);
            }
        }
        World { instances, bounds: Bounds::around(hull.iter().copied()), hull }
    }
}

impl<'a> World<'a> {
    pub fn instance(&self, node: usize) -> Option<&Instance<'a>> {
        self.instances.iter().find(|instance| instance.index == node)
    }
}
