//! Simplifying by vertex clustering (Rossignac and Borrel, 1993), keeping track of where each triangle came from.

use glam::{IVec3, Vec3};
use rayon::prelude::*;

/// How much the cells grow each time that too many triangles are left.
const CELL_GROWTH: f32 = 1.25;
/// As a share of the mesh's radius.
const SMALLEST_CELL: f32 = 1e-5;

pub struct ClusteredTriangle {
    pub corners: [u32; 3],
    /// The triangle whose corners were moved to make it.
    pub source: usize,
}

/// At most `target` triangles. The positions lie within the unit sphere.
pub fn cluster(triangles: &[[u32; 3]], positions: &[[f32; 3]], target: usize) -> Vec<ClusteredTriangle> {
    let mut cell_size = typical_edge(triangles, positions).max(SMALLEST_CELL);
    loop {
        cell_size *= CELL_GROWTH;
        let representatives = representatives(positions, cell_size);
        let moved = |(source, triangle): (usize, &[u32; 3])| {
            let mut corners = triangle.map(|vertex| representatives[vertex as usize]);
            let [a, b, c] = corners;
            // With the least corner first, repeats are equal.
            while corners[0] != a.min(b).min(c) {
                corners.rotate_left(1);
            }
            (a != b && b != c && c != a).then_some(ClusteredTriangle { corners, source })
        };
        let mut kept: Vec<ClusteredTriangle> = triangles.par_iter().enumerate().filter_map(moved).collect();
        kept.par_sort_unstable_by_key(|triangle| (triangle.corners, triangle.source));
        kept.dedup_by_key(|triangle| triangle.corners);
        if kept.len() <= target {
            return kept;
        }
    }
}

/// The median length in a sample.
fn typical_edge(triangles: &[[u32; 3]], positions: &[[f32; 3]]) -> f32 {
    const SAMPLES: usize = 1000;
    let length = |&[a, b, _]: &[u32; 3]| Vec3::from(positions[a as usize]).distance(positions[b as usize].into());
    let mut lengths: Vec<f32> = triangles.iter().step_by(triangles.len() / SAMPLES + 1).map(length).collect();
    lengths.sort_by(f32::total_cmp);
    lengths.get(lengths.len() / 2).copied().unwrap_or(0.0)
}

/// For each vertex, the one nearest the mean of those in its cell.
fn representatives(positions: &[[f32; 3]], cell_size: f32) -> Vec<u32> {
    let position = |vertex: u32| Vec3::from(positions[vertex as usize]);
    let cell_of = |vertex: u32| IVec3::to_array(&((position(vertex) + 2.0) / cell_size).as_ivec3());
    let vertices = (0..positions.len() as u32).into_par_iter();
    let mut by_cell: Vec<([i32; 3], u32)> = vertices.map(|vertex| (cell_of(vertex), vertex)).collect();
    by_cell.par_sort_unstable();
    let mut representatives = vec![0; positions.len()];
    for cell in by_cell.chunk_by(|a, b| a.0 == b.0) {
        let members = cell.iter().map(|&(_, vertex)| vertex);
        let mean = members.clone().map(position).sum::<Vec3>() / cell.len() as f32;
        let gap = |vertex: &u32| position(*vertex).distance_squared(mean);
        let nearest = members.clone().min_by(|a, b| gap(a).total_cmp(&gap(b))).unwrap_or_default();
        for vertex in members {
            representatives[vertex as usize] = nearest;
        }
    }
    representatives
}
