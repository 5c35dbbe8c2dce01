//! What every view asks about a world's instances, summed up once.

use glam::DVec3;

use super::Instance;
use crate::geometry::Primitive;
use crate::viewing::Bounds;

pub struct Totals {
    /// Those that are not hidden. The other counts are of whole meshes.
    pub parts: usize,
    pub triangles: usize,
    pub segments: usize,
    pub points: usize,
    pub most_points_in_a_model: usize,
    /// The world corners of the box around each stray element, and around each model that has a fringe.
    pub strays: Vec<[DVec3; 8]>,
    /// Around all that is shown, strays included.
    pub bounds_with_strays: Bounds,
}

impl Totals {
    pub(super) fn of(instances: &[Instance]) -> Self {
        let mut totals = Self {
            parts: 0,
            triangles: 0,
            segments: 0,
            points: 0,
            most_points_in_a_model: 0,
            strays: Vec::new(),
            bounds_with_strays: Bounds::EMPTY,
        };
        for instance in instances {
            let mesh = &instance.model.mesh;
            totals.parts += instance.shown_part_count();
            totals.triangles += mesh.count(Primitive::Triangle);
            totals.segments += mesh.count(Primitive::Segment);
            totals.points += mesh.points.len();
            totals.most_points_in_a_model = totals.most_points_in_a_model.max(mesh.points.len());
            for stray in instance.model.strays().iter().flat_map(|strays| &strays.elements) {
                totals.strays.push(instance.world_corners(&stray.bounds));
            }
            if instance.model.strays().is_some_and(|strays| strays.has_fringe) {
                totals.strays.push(instance.world_corners(&instance.model.bounds));
            }
            if let Some(bounds) = instance.visible_bounds() {
                let in_world = Bounds::around(instance.world_corners(&bounds));
                totals.bounds_with_strays = totals.bounds_with_strays.union(in_world);
            }
        }
        totals
    }
}
