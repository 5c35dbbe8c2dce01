//! Ordering a model's triangles from back to front, for blending where they are not peeled.

use glam::{DVec3, Vec3A};
use rayon::prelude::*;

use crate::render::resources::IndexRange;
use crate::scene::Model;

/// Past this many changes of material, triangles are only sorted into slabs.
const MOST_SORTED_DRAWS: usize = 2048;

struct Triangle {
    depth: f32,
    material: u32,
    corners: [u32; 3],
}

fn same_material(a: &Triangle, b: &Triangle) -> bool {
    a.material == b.material
}

pub struct SortedTriangles {
    indices: Vec<u32>,
    /// Each material in turn, and how many indices it takes.
    runs: Vec<(u32, usize)>,
}

impl SortedTriangles {
    /// `forward` is the direction, in model space, in which distance from the eye grows.
    pub fn back_to_front(
        model: &Model,
        ranges: &[IndexRange<'_>],
        forward: DVec3,
        material_count: usize,
        keeps: impl Fn(&[u32; 3]) -> bool,
    ) -> Self {
        let origin = model.bulk().centre();
        let axis = forward.normalize_or_zero() / model.bulk().radius();
        let depth_of = |vertex: u32| (model.mesh.position(vertex) - origin).dot(axis) as f32;
        let mut triangles = Vec::new();
        for range in ranges {
            for &corners in range.indices.as_chunks().0.iter().filter(|corners| keeps(corners)) {
                let depth = Vec3A::from(corners.map(depth_of)).element_sum();
                triangles.push(Triangle { depth, material: range.material, corners });
            }
        }
        triangles.par_sort_by(|a, b| b.depth.total_cmp(&a.depth));
        if triangles.chunk_by(same_material).count() > MOST_SORTED_DRAWS {
            let slab_count = (MOST_SORTED_DRAWS / material_count).max(1);
            let slab_size = triangles.len().div_ceil(slab_count);
            triangles.par_chunks_mut(slab_size).for_each(|slab| slab.sort_by_key(|triangle| triangle.material));
        }
        Self {
            indices: triangles.iter().flat_map(|triangle| triangle.corners).collect(),
            runs: triangles.chunk_by(same_material).map(|run| (run[0].material, run.len() * 3)).collect(),
        }
    }

    /// Parts are mixed, so every range names the same one, which must be visible.
    pub fn ranges(&self, part: u32) -> Vec<IndexRange<'_>> {
        let mut ranges = Vec::new();
        let mut start = 0;
        for &(material, length) in &self.runs {
            ranges.push(IndexRange::new(material, part, &self.indices[start..start + length]));
            start += length;
        }
        ranges
    }
}
