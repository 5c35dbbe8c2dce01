//! A bounding volume hierarchy (BVH) over blocks of a mesh's elements, and where a ray meets a triangle.
//!
//! Its blocks of triangles serve picking, occlusion culling and texture streaming alike.

use std::cell::Cell;
use std::ops::Range;

use glam::{DVec2, DVec3};
use rayon::prelude::*;

use super::{Mesh, Primitive, morton_code};
use crate::viewing::{Bounds, Ray};

/// How many triangles, segments or points make a block.
pub const BLOCK_SIZE: usize = 256;
const BRANCHING: usize = 16;
/// How far outside a triangle, in barycentric terms, a ray still hits. It keeps rays from slipping between neighbours.
const EDGE_TOLERANCE: f64 = 1e-9;

#[derive(Debug)]
pub struct Bvh {
    /// The first level has a box around each block. Each later one has a box around `BRANCHING` of the one before.
    levels: Vec<Vec<Bounds>>,
    element_count: usize,
    /// Points come in any order, so they are sorted by position. Empty for triangles and segments, which files keep
    /// together well enough that sorting would not repay its cost.
    order: Vec<u32>,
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
    /// `bulk` is the box that most of the mesh lies in.
    pub fn new(mesh: &Mesh, primitive: Primitive, bulk: &Bounds) -> Self {
        let indices = mesh.indices(primitive);
        let mut order = Vec::new();
        let blocks: Vec<Bounds> = if primitive == Primitive::Point {
            order = morton_order(mesh, indices, bulk);
            let position = |&point: &u32| mesh.position(indices[point as usize]);
            order.par_chunks(BLOCK_SIZE).map(|block| Bounds::around(block.iter().map(position))).collect()
        } else {
            indices.par_chunks(BLOCK_SIZE * primitive.corners()).map(|block| mesh.bounds_of(block)).collect()
        };
        let enclose = |boxes: &[Bounds]| boxes.iter().copied().fold(Bounds::EMPTY, Bounds::union);
        let mut levels = vec![blocks];
        while let Some(top) = levels.last().filter(|top| top.len() > BRANCHING) {
            levels.push(top.chunks(BRANCHING).map(enclose).collect());
        }
        Self { levels, element_count: mesh.count(primitive), order }
    }

    /// The box around each block.
    pub fn blocks(&self) -> &[Bounds] {
        &self.levels[0]
    }

    /// Visits the elements of every block whose box, and the boxes around that, `is_wanted` accepts.
    pub fn visit(&self, is_wanted: impl Fn(&Bounds) -> bool, mut visit: impl FnMut(usize)) {
        self.visit_children(self.levels.len() - 1, 0, &is_wanted, &mut visit);
    }

    /// `level` is that of the children.
    fn visit_children(
        &self,
        level: usize,
        parent: usize,
        is_wanted: &impl Fn(&Bounds) -> bool,
        visit: &mut impl FnMut(usize),
    ) {
        let children = self.levels[level].iter().enumerate().skip(parent * BRANCHING).take(BRANCHING);
        for (child, _) in children.filter(|(_, bounds)| is_wanted(bounds)) {
            if level > 0 {
                self.visit_children(level - 1, child, is_wanted, visit);
                continue;
            }
            for index in child * BLOCK_SIZE..self.element_count.min((child + 1) * BLOCK_SIZE) {
                visit(self.order.get(index).map_or(index, |&element| element as usize));
            }
        }
    }

    /// The nearest hit that `accept` allows. This must have been built from the triangles of `mesh`.
    pub fn closest_hit(&self, mesh: &Mesh, ray: Ray, accept: impl Fn(&TriangleHit) -> bool) -> Option<TriangleHit> {
        let shortened = Cell::new(ray);
        let mut closest = None;
        let try_triangle = |triangle| {
            if let Some(hit) = intersect(&shortened.get(), mesh, triangle).filter(&accept) {
                shortened.set(Ray { far: hit.t, ..ray });
                closest = Some(hit);
            }
        };
        self.visit(|bounds| bounds.is_hit_by(&shortened.get()), try_triangle);
        closest
    }

    /// Every hit, in no order.
    pub fn visit_hits(&self, mesh: &Mesh, ray: Ray, mut visit: impl FnMut(TriangleHit)) {
        let try_triangle = |triangle| {
            if let Some(hit) = intersect(&ray, mesh, triangle) {
                visit(hit);
            }
        };
        self.visit(|bounds| bounds.is_hit_by(&ray), try_triangle);
    }
}

/// Cuts a range of a mesh's triangle indices at the ends of blocks, and gives each piece with its block.
pub fn block_pieces(indices: Range<usize>) -> impl Iterator<Item = (usize, Range<usize>)> {
    const BLOCK_INDICES: usize = BLOCK_SIZE * 3;
    let Range { start, end } = indices;
    let blocks = start / BLOCK_INDICES..end.div_ceil(BLOCK_INDICES);
    blocks.map(move |block| (block, start.max(block * BLOCK_INDICES)..end.min((block + 1) * BLOCK_INDICES)))
}

fn morton_order(mesh: &Mesh, points: &[u32], bulk: &Bounds) -> Vec<u32> {
    let coded = |(point, &vertex): (usize, &u32)| (morton_code(mesh.position(vertex), bulk), point as u32);
    let mut order: Vec<(u32, u32)> = points.par_iter().enumerate().map(coded).collect();
    order.par_sort_unstable();
    order.iter().map(|&(_, point)| point).collect()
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

#[cfg(test)]
mod tests {
    use glam::UVec3;

    use super::*;

    #[test]
    fn few_points_of_a_shuffled_cloud_are_visited_to_find_those_in_a_small_box() {
        const COUNT: u32 = 1_000_000;
        let in_lattice = |index: u32| UVec3::new(index % 100, index / 100 % 100, index / 10_000).as_dvec3();
        let shuffled = (0..u64::from(COUNT)).map(|index| in_lattice((index * 618_033 % u64::from(COUNT)) as u32));
        let mesh = Mesh { positions: shuffled.collect(), points: (0..COUNT).collect(), ..Mesh::default() };
        let bvh = Bvh::new(&mesh, Primitive::Point, &Bounds { min: DVec3::ZERO, max: DVec3::splat(99.0) });

        let wanted = Bounds { min: DVec3::splat(40.0), max: DVec3::splat(44.0) };
        let mut visited = Vec::new();
        bvh.visit(|bounds| bounds.intersection(wanted).is_some(), |point| visited.push(mesh.position(point as u32)));
        assert_eq!(visited.iter().filter(|&&point| wanted.contains(point)).count(), 125);
        assert!(visited.len() < COUNT as usize / 100, "{}", visited.len());
    }
}
