//! Finding what a ray meets first.

use glam::{DVec2, DVec3, DVec4};
use rayon::prelude::*;

use super::{Instance, World};
use crate::geometry::{Mesh, Primitive};
use crate::settings::Picture;
use crate::viewing::{Bounds, Ray, View};

const BRANCHING: usize = 16;
/// How close, in pixels, a click must be to a point or to the end of a line.
const REACH: f64 = 8.0;

/// Boxes around runs of triangles, around runs of those boxes, and so on. Files keep neighbours together well enough
/// that sorting would not repay its cost.
#[derive(Debug)]
pub struct Tree(Vec<Vec<Bounds>>);

impl Tree {
    fn new(mesh: &Mesh) -> Self {
        let leaf = |triangles: &[[u32; 3]]| Bounds::around(triangles.as_flattened().iter().map(|&v| mesh.position(v)));
        let mut levels: Vec<Vec<Bounds>> = vec![mesh.triangles().par_chunks(BRANCHING).map(leaf).collect()];
        while let Some(top) = levels.last().filter(|top| top.len() > BRANCHING) {
            let enclose = |boxes: &[Bounds]| boxes.iter().copied().fold(Bounds::EMPTY, Bounds::union);
            levels.push(top.chunks(BRANCHING).map(enclose).collect());
        }
        Self(levels)
    }

    /// Offers the triangles under one box of the level above `depth`. The visitor may shorten the ray.
    fn descend(&self, depth: usize, parent: usize, ray: &mut Ray, visit: &mut impl FnMut(usize, &mut Ray)) {
        for child in parent * BRANCHING..(parent + 1) * BRANCHING {
            if depth == 0 {
                visit(child, ray);
            } else if self.0[depth - 1].get(child).is_some_and(|bounds| bounds.is_hit_by(ray)) {
                self.descend(depth - 1, child, ray, visit);
            }
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Hit {
    pub node: usize,
    pub part: u32,
    /// `None` for a point or a line.
    pub face: Option<usize>,
    /// The index of the nearest position.
    pub position: u32,
    /// In the world.
    pub point: DVec3,
    /// The same in the model.
    pub local: DVec3,
    pub distance: f64,
}

/// The ray's `t`, the weights of the second and third corners, and whether the ray meets the front.
fn intersect(ray: &Ray, [a, b, c]: [DVec3; 3]) -> Option<(f64, DVec2, bool)> {
    let (ab, ac, offset) = (b - a, c - a, ray.origin - a);
    let (across, lifted) = (ray.direction.cross(ac), offset.cross(ab));
    let determinant = ab.dot(across);
    let weights = DVec2::new(offset.dot(across), ray.direction.dot(lifted)) / determinant;
    let t = ac.dot(lifted) / determinant;
    let inside = weights.min_element() >= -1e-9 && weights.element_sum() <= 1.0 + 1e-9;
    (inside && (ray.near..=ray.far).contains(&t)).then_some((t, weights, determinant > 0.0))
}

impl Instance<'_> {
    fn cast(&self, world_ray: &Ray, picture: &Picture) -> Option<Hit> {
        let (model, mesh) = (self.model, &self.model.mesh);
        let tree = model.tree.get_or_init(|| Tree::new(mesh));
        let mut nearest = None;
        let mut visit = |index: usize, ray: &mut Ray| {
            let Some(&triangle) = mesh.triangles().get(index) else { return };
            let Some((t, weights, front)) = intersect(ray, triangle.map(|vertex| mesh.position(vertex))) else {
                return;
            };
            let face = mesh.faces.face_of_triangle(index);
            let run = model.run_of_face(face);
            let [a, b, c] = triangle.map(|vertex| mesh.uvs.get(vertex as usize).copied().unwrap_or_default());
            let uv = a + (b - a) * weights.x as f32 + (c - a) * weights.y as f32;
            if self.node.shows_part(run.part)
                && !picture.cull.removes(front)
                && !picture.cuts_away(world_ray.at(t))
                && model.material(run.material).is_present_at(uv)
            {
                ray.far = t;
                nearest = Some((face, run.part, t, ray.at(t)));
            }
        };
        tree.descend(tree.0.len(), 0, &mut world_ray.transformed(self.world_from_model.inverse()), &mut visit);
        let (face, part, distance, local) = nearest?;
        let point = world_ray.at(distance);
        let gap = |vertex: &&u32| self.world_position(**vertex).distance_squared(point);
        let position = mesh.position_index(*mesh.faces.get(face).iter().min_by(|a, b| gap(a).total_cmp(&gap(b)))?);
        Some(Hit { node: self.index, part, face: Some(face), position, point, local, distance })
    }

    /// The nearest point or line end that is drawn close to `pixel`.
    fn grab(&self, view: &View, pixel: DVec2, picture: &Picture) -> Option<Hit> {
        let clip_from_model = view.clip_from_world(picture.depth_range) * self.world_from_model;
        let mesh = &self.model.mesh;
        let runs = [Primitive::Segment, Primitive::Point].into_iter().flat_map(|kind| self.model.runs_of(kind));
        let vertices = runs
            .filter(|run| self.node.shows_part(run.part))
            .flat_map(|run| self.model.indices(run).iter().map(|&vertex| (run.part, vertex)));
        let close = |clip: DVec4| clip.w > 0.0 && view.pixel_of_clip(clip).distance(pixel) < REACH;
        vertices
            .filter(|&(_, vertex)| close(clip_from_model * mesh.position(vertex).extend(1.0)))
            .map(|(part, position)| {
                let point = self.world_position(position);
                Hit {
                    node: self.index,
                    part,
                    face: None,
                    position,
                    point,
                    local: mesh.position(position),
                    distance: view.distance_of(point),
                }
            })
            .filter(|hit| {
                (view.frustum.near..=view.frustum.far).contains(&hit.distance) && !picture.cuts_away(hit.point)
            })
            .min_by(|a, b| a.distance.total_cmp(&b.distance))
    }
}

impl World<'_> {
    /// The first face along a ray, leaving out what `picture` does not draw.
    pub fn cast(&self, ray: &Ray, picture: &Picture) -> Option<Hit> {
        let hits = self.instances.iter().filter_map(|instance| instance.cast(ray, picture));
        hits.min_by(|a, b| a.distance.total_cmp(&b.distance))
    }

    /// What is seen at a pixel position.
    pub fn pick(&self, view: &View, pixel: DVec2, picture: &Picture) -> Option<Hit> {
        let grabbed = self.instances.iter().filter_map(|instance| instance.grab(view, pixel, picture));
        grabbed.chain(self.cast(&view.ray(pixel), picture)).min_by(|a, b| a.distance.total_cmp(&b.distance))
    }
}
