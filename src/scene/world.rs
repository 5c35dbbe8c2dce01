//! A scene with its transforms accumulated.

use glam::{DMat4, DVec2, DVec3};

use super::{Facts, Hit, Instance, MaterialOverrides, Node, Soundness, pick};
use crate::settings::{Picture, Transform};
use crate::viewing::{Bounds, Ray, View};

pub struct World<'a> {
    /// The nodes that have a model and are not hidden.
    pub instances: Vec<Instance<'a>>,
    /// Points whose convex hull holds everything shown.
    pub hull: Vec<DVec3>,
    pub bounds: Bounds,
}

/// What a node passes down to its children.
#[derive(Clone, Copy)]
struct Inherited {
    world_from_node: DMat4,
    hidden: bool,
}

impl<'a> World<'a> {
    pub(super) fn new(nodes: &'a [Node], root: &Transform) -> Self {
        let root = Inherited { world_from_node: root.matrix(), hidden: false };
        let mut inherited: Vec<Inherited> = Vec::with_capacity(nodes.len());
        let mut instances = Vec::new();
        let mut hull = Vec::new();
        for (index, node) in nodes.iter().enumerate() {
            let parent = node.parent.map_or(root, |parent| inherited[parent]);
            let world_from_node = parent.world_from_node * node.transform.matrix();
            let hidden = parent.hidden || node.hidden;
            inherited.push(Inherited { world_from_node, hidden });
            if !hidden
                && let Some(model) = node.model()
                && let Some(bounds) = node.visible_bounds()
            {
                let instance = Instance { index, node, model, world_from_model: world_from_node };
                hull.extend(instance.world_corners(&bounds));
                instances.push(instance);
            }
        }
        let bounds = Bounds::around(hull.iter().copied());
        Self { instances, hull, bounds }
    }

    pub fn instance(&self, node: usize) -> Option<&Instance<'a>> {
        self.instances.iter().find(|instance| instance.index == node)
    }

    /// The box around the vertices themselves. `bounds` is quicker, but loose around a rotated model.
    pub fn exact_bounds(&self) -> Option<Bounds> {
        self.instances.iter().map(Instance::exact_bounds).reduce(Bounds::union)
    }

    /// In pixels. The more points there are, the smaller each is.
    pub fn automatic_point_size(&self) -> f64 {
        let points: usize = self.instances.iter().map(|instance| instance.model.mesh.points.len()).sum();
        (600.0 / (points as f64).sqrt()).clamp(2.0, 6.0)
    }

    pub fn facts(&self) -> Facts {
        Facts::of(&self.instances)
    }

    pub fn soundness(&self) -> Soundness {
        Soundness::of(&self.instances)
    }

    /// The first face along a ray, leaving out what `picture` does not draw.
    pub fn cast(&self, ray: &Ray, picture: &Picture, overrides: &MaterialOverrides) -> Option<Hit> {
        let faces = self.instances.iter().filter_map(|instance| pick::face_along(instance, ray, picture, overrides));
        let caps = self.instances.iter().filter_map(|instance| pick::cap_along(instance, ray, picture));
        pick::nearest(caps.chain(faces))
    }

    /// What is seen at a pixel position.
    pub fn pick(&self, view: &View, pixel: DVec2, picture: &Picture, overrides: &MaterialOverrides) -> Option<Hit> {
        let points = self.instances.iter().filter_map(|instance| pick::point_near(instance, view, pixel, picture));
        let face = self.cast(&view.ray(pixel), picture, overrides);
        pick::nearest(points.chain(face))
    }
}
