//! A bounding volume hierarchy (BVH) over a mesh's triangles, and where a ray meets one of them.

use glam::{DVec2, DVec3};
use rayon::prelude::*;

use super::Mesh;
use crate::viewing::{Bounds, Ray};

const BRANCHING: usize = 16;
/// How far outside a triangle, in barycentric terms, a ray still hits. It keeps rays from slipping between neighbours.
const EDGE_TOLERANCE: f64 = 1e-9;

/// Triangles stay in the mesh's order: files keep neighbours together well enough that sorting would not repay its cost.
#[derive(Debug)]
pub struct Bvh {
    /// The first level has a box around each `BRANCHING` triangles. Each later one groups the boxes before it likewise.
    levels: Vec<Vec<Bounds>>,
}

#[derive(Clone, Copy, Debug)]
pub struct TriangleHit {
    pub triangle: usize,
    /// The ray's parameter.
    pub t: f64,
    /// The weights of the second and third corners.
    pub barycentric: DVec2,
    pub front_facing: bool,
}

impl Bvh {
    pub fn new(mesh: &Mesh) -> Self {
        let leaf = |triangles: &[[u32; 3]]| mesh.bounds_of(triangles.as_flattened());
        let enclose = |boxes: &[Bounds]| boxes.iter().copied().fold(Bounds::EMPTY, Bounds::union);
        let mut levels: Vec<Vec<Bounds>> = vec![mesh.triangles().par_chunks(BRANCHING).map(leaf).collect()];
        while let Some(top) = levels.last().filter(|top| top.len() > BRANCHING) {
            levels.push(top.chunks(BRANCHING).map(enclose).collect());
        }
        Self { levels }
    }

    /// The nearest hit that `accept` allows. `mesh` must be the one that this was built from.
    pub fn closest_hit(&self, mesh: &Mesh, mut ray: Ray, accept: impl Fn(&TriangleHit) -> bool) -> Option<TriangleHit> {
        let mut closest = None;
        self.traverse(self.levels.len(), 0, &mut ray, &mut |triangle, ray| {
            if let Some(hit) = intersect(ray, mesh, triangle)
                && accept(&hit)
            {
                ray.far = hit.t;
                closest = Some(hit);
            }
        });
        closest
    }

    /// Every hit, in no order.
    pub fn visit_hits(&self, mesh: &Mesh, mut ray: Ray, mut visit: impl FnMut(TriangleHit)) {
        self.traverse(self.levels.len(), 0, &mut ray, &mut |triangle, ray| {
            if let Some(hit) = intersect(ray, mesh, triangle) {
                visit(hit);
            }
        });
    }

    /// Visits the triangles under box `node` of `level` that the ray may hit. The visitor may shorten the ray.
    fn traverse(&self, level: usize, node: usize, ray: &mut Ray, visit: &mut impl FnMut(usize, &mut Ray)) {
        for child in node * BRANCHING..(node + 1) * BRANCHING {
            if level == 0 {
                visit(child, ray);
            } else if self.levels[level - 1].get(child).is_some_and(|bounds| bounds.is_hit_by(ray)) {
                self.traverse(level - 1, child, ray, visit);
            }
        }
    }
}

/// Möller-Trumbore: "Fast, Minimum Storage Ray/Triangle Intersection", 1997. `p` and `q` are named as there.
fn intersect(ray: &Ray, mesh: &Mesh, triangle: usize) -> Option<TriangleHit> {
    let [a, b, c]: [DVec3; 3] = mesh.triangles().get(triangle)?.map(|vertex| mesh.position(vertex));
    let ab = b - a;
    let ac = c - a;
    let to_origin = ray.origin - a;
    let p = ray.direction.cross(ac);
    let q = to_origin.cross(ab);
    let determinant = ab.dot(p);
    let barycentric = DVec2::new(to_origin.dot(p), ray.direction.dot(q)) / determinant;
    let t = ac.dot(q) / determinant;
    let inside = barycentric.min_element() >= -EDGE_TOLERANCE && barycentric.element_sum() <= 1.0 + EDGE_TOLERANCE;
    let in_range = (ray.near..=ray.far).contains(&t);
    (inside && in_range).then_some(TriangleHit { triangle, t, barycentric, front_facing: determinant > 0.0 })
}
