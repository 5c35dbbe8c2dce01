//! Measuring between two points.

use glam::{DVec2, DVec3};

use crate::scene::{Hit, InstanceId, World};
use crate::viewing::View;

/// How near, in points, the pointer must be for a vertex to catch it.
const SNAP_DISTANCE: f64 = 12.0;

/// A point in an instance's model, so that it moves with the instance.
#[derive(Clone, Copy)]
pub struct SnappedPoint {
    instance: InstanceId,
    in_model: DVec3,
    /// The nearest position, and where it was. The point goes with it when the mesh is deformed.
    anchor: u32,
    anchor_in_model: DVec3,
    pub on_vertex: bool,
}

impl SnappedPoint {
    /// The point that was hit at `pixel`, or a vertex close to it.
    pub fn new(world: &World, view: &View, pixel: DVec2, pixel_ratio: f32, hit: &Hit) -> Option<Self> {
        let instance = world.instance(hit.instance)?;
        let vertex_pixel = view.pixel_of(instance.world_position(hit.position))?;
        let on_vertex = vertex_pixel.distance(pixel) < SNAP_DISTANCE * f64::from(pixel_ratio);
        let anchor_in_model = instance.model.mesh.position(hit.position);
        let in_model = if on_vertex { anchor_in_model } else { hit.local };
        Some(Self { instance: hit.instance, in_model, anchor: hit.position, anchor_in_model, on_vertex })
    }

    /// `None` while its instance is hidden.
    pub fn in_world(&self, world: &World) -> Option<DVec3> {
        let instance = world.instance(self.instance)?;
        let shift = instance.model.mesh.positions.get(self.anchor as usize)? - self.anchor_in_model;
        Some(instance.world_from_model.transform_point3(self.in_model + shift))
    }
}

#[derive(Default)]
pub struct Measure {
    ends: Vec<SnappedPoint>,
}

impl Measure {
    /// Takes a click, on a point or on nothing. One after both ends are set starts again.
    pub fn click(&mut self, point: Option<SnappedPoint>) {
        if self.ends.len() == 2 {
            self.ends.clear();
        }
        self.ends.extend(point);
    }

    pub fn clear(&mut self) {
        self.ends.clear();
    }

    pub fn ends_in_world(&self, world: &World) -> Vec<DVec3> {
        self.ends.iter().filter_map(|end| end.in_world(world)).collect()
    }
}
