//! What choosing detail needs to know of a view: what is in it, and how large an error looks in each place.

use glam::{DMat4, DVec3, DVec4};

use super::Instance;
use crate::geometry::{Cluster, Hierarchy};
use crate::viewing::clip::Planes;
use crate::viewing::{Bounds, DepthRange, View};

/// How much an error counts out of view, where only a shadow can show it.
const UNSEEN_WEIGHT: f64 = 0.2;
/// A box is taken to be this share of its radius farther off than it is, since most of what it holds is.
const DEPTH_OF_BOX: f64 = 0.25;

pub struct DetailView {
    /// The four sides of the frustum, with unit normals. A section's cap needs what lies before and beyond it.
    sides: Planes,
    /// `None` where distance makes no difference.
    eye: Option<DVec3>,
    /// Its dot product with a point grows with the distance along the view.
    forward: DVec3,
    /// At a distance of 1.
    pixels_per_unit: f64,
    keeps_unseen: bool,
    /// For each of the world's instances, the parts that culling leaves. Empty where that is not known.
    shown_parts: Vec<Vec<bool>>,
}

impl DetailView {
    /// With `keeps_unseen`, what lies outside the view stays, coarsely, so that it can cast shadows.
    pub fn new(view: &View, keeps_unseen: bool) -> Self {
        let mut sides = Planes::new(DepthRange::WebGpu).seen_from(view.clip_from_world(DepthRange::WebGpu));
        sides.0 = sides.0.map(|plane| plane / plane.truncate().length());
        sides.0[4..].fill(DVec4::W);
        let eye = (!view.frustum.is_parallel()).then(|| view.eye());
        let forward = -view.view_from_world.row(2).truncate();
        let pixels_per_unit = f64::from(view.size.y) / view.height_at(1.0).abs();
        Self { sides, eye, forward, pixels_per_unit, keeps_unseen, shown_parts: Vec::new() }
    }

    /// Sees everything, and all at one scale.
    pub fn even(pixels_per_unit: f64) -> Self {
        Self {
            sides: Planes([DVec4::W; 6]),
            eye: None,
            forward: DVec3::ZERO,
            pixels_per_unit,
            keeps_unseen: true,
            shown_parts: Vec::new(),
        }
    }

    pub fn show_only(&mut self, shown_parts: Vec<Vec<bool>>) {
        self.shown_parts = shown_parts;
    }

    /// For a unit of the model, where its bounding sphere is nearest. `None` if it need not be drawn.
    pub(super) fn pixels_per_unit(&self, index: usize, instance: &Instance) -> Option<f64> {
        if self.shown_parts.get(index).is_some_and(|parts| !parts.contains(&true)) {
            return None;
        }
        let stretch = stretch_of(&instance.world_from_model);
        let centre = instance.world_from_model.transform_point3(instance.model.bounds.centre());
        let radius = instance.model.bounds.radius() * stretch;
        let is_outside = self.sides.0[..4].iter().any(|side| side.dot(centre.extend(1.0)) < -radius);
        let distance = self.eye.map_or(1.0, |eye| (eye.distance(centre) - radius).max(0.0) + radius * DEPTH_OF_BOX);
        Some(self.weight(is_outside)? * self.pixels_per_unit * stretch / distance)
    }

    fn weight(&self, is_outside: bool) -> Option<f64> {
        if is_outside { self.keeps_unseen.then_some(UNSEEN_WEIGHT) } else { Some(1.0) }
    }

    pub(super) fn of<'a>(&'a self, index: usize, instance: &'a Instance) -> InstanceView<'a> {
        let world_from_model = instance.world_from_model;
        InstanceView {
            view: self,
            instance,
            shown_parts: self.shown_parts.get(index).map(Vec::as_slice),
            sides: self.sides.seen_from(world_from_model),
            eye: self.eye.map(|eye| world_from_model.inverse().transform_point3(eye)),
            stretch: stretch_of(&world_from_model),
        }
    }
}

/// The same, in the space of one instance's model.
pub struct InstanceView<'a> {
    view: &'a DetailView,
    instance: &'a Instance,
    shown_parts: Option<&'a [bool]>,
    sides: Planes,
    eye: Option<DVec3>,
    stretch: f64,
}

impl InstanceView<'_> {
    /// For a unit of the model, where a box is nearest. `None` if what it holds need not be drawn.
    pub fn pixels_per_unit(&self, bounds: &Bounds) -> Option<f64> {
        if bounds.is_empty() {
            return None;
        }
        let weight = self.view.weight(self.sides.exclude(bounds))?;
        let distance = self.eye.map_or(1.0, |eye| {
            let gap = self.instance.world_from_model.transform_vector3(eye - eye.max(bounds.min).min(bounds.max));
            gap.length() + bounds.radius() * self.stretch * DEPTH_OF_BOX
        });
        Some(weight * self.view.pixels_per_unit * self.stretch / distance)
    }

    /// Less for a nearer cluster.
    pub fn depth_order(&self, cluster: &Cluster) -> i32 {
        const STEPS_IN_A_RADIUS: f64 = 1e6;
        let bulk = self.instance.model.bulk();
        let offset = self.instance.world_from_model.transform_vector3(cluster.bounds.centre() - bulk.centre());
        (offset.dot(self.view.forward) / (bulk.radius() * self.stretch) * STEPS_IN_A_RADIUS) as i32
    }

    /// How many of a cluster's elements would be drawn.
    pub fn cost_of(&self, hierarchy: &Hierarchy, cluster: &Cluster) -> usize {
        if !self.view.keeps_unseen && self.sides.exclude(&cluster.bounds) {
            return 0;
        }
        if self.instance.hidden_parts().is_empty() && self.shown_parts.is_none() {
            return cluster.element_count();
        }
        let runs = self.instance.model.runs_of(hierarchy.primitive());
        let is_shown =
            |part: u32| self.shown_parts.map_or(self.instance.shows_part(part), |parts| parts[part as usize]);
        let shown = hierarchy.spans(cluster).iter().filter(|span| is_shown(runs[span.run as usize].part));
        shown.map(|span| span.element_count as usize).sum()
    }
}

/// The length of the longest axis.
fn stretch_of(transform: &DMat4) -> f64 {
    let square = |axis: DVec4| axis.truncate().length_squared();
    square(transform.x_axis).max(square(transform.y_axis)).max(square(transform.z_axis)).sqrt()
}
