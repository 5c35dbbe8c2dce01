//! Finding faces that are written twice, back to back.

use std::collections::HashSet;

use glam::DVec3;
use rayon::prelude::*;

use super::Mesh;

/// Past this many triangles, only a share of the short edges is looked at, unless every answer is needed.
const EXHAUSTIVE_UP_TO: usize = 200_000;
/// As a share of the mesh's radius. Edges longer than this are few, and their faces are large enough to be noticed.
const LONG_EDGE: f64 = 0.02;
/// The cosine between two normals that point opposite ways.
const OPPOSITE: f64 = -0.9999;
/// Of more triangles than this on one edge, the rest are not compared.
const MOST_ON_AN_EDGE: usize = 16;

#[derive(Clone, Copy)]
struct HalfEdge {
    /// The same for every edge between the same two points, whichever vertices it names.
    key: u64,
    triangle: u32,
    is_ascending: bool,
}

/// The triangles that lie on another which faces the opposite way. Such a pair shares an edge, walked both ways, and is
/// folded flat about it; this also finds polygons whose two sides were cut along different diagonals.
pub fn doubled_triangles(mesh: &Mesh, radius: f64, exhaustive: bool) -> HashSet<[u32; 3]> {
    let triangles = mesh.triangles();
    let one_in = if exhaustive { 1 } else { triangles.len().div_ceil(EXHAUSTIVE_UP_TO).next_power_of_two() as u64 };
    let long_squared = (radius * LONG_EDGE).powi(2);
    let position_hashes: Vec<u64> = mesh.positions.par_iter().map(hash_point).collect();
    let half_edges = |(triangle, &[a, b, c]): (usize, &[u32; 3])| {
        let hash = |vertex: u32| position_hashes[mesh.position_index(vertex) as usize];
        let points = [mesh.position(a), mesh.position(b), mesh.position(c)];
        let hashes = [hash(a), hash(b), hash(c)];
        [(0, 1), (1, 2), (2, 0)].into_iter().filter_map(move |(start, end)| {
            let key = hashes[start].wrapping_add(hashes[end]);
            let is_sampled = key & (one_in - 1) == 0 || points[start].distance_squared(points[end]) > long_squared;
            is_sampled.then_some(HalfEdge { key, triangle: triangle as u32, is_ascending: hashes[start] < hashes[end] })
        })
    };
    let mut edges: Vec<HalfEdge> = triangles.par_iter().enumerate().flat_map_iter(half_edges).collect();
    edges.par_sort_unstable_by_key(|edge| edge.key);

    let corners_of = |edge: &HalfEdge| triangles[edge.triangle as usize];
    let is_fold = |a: &HalfEdge, b: &HalfEdge| {
        let normal = |edge: &HalfEdge| mesh.area_vector(&corners_of(edge)).normalize_or_zero();
        a.is_ascending != b.is_ascending && normal(a).dot(normal(b)) < OPPOSITE
    };
    let folded = edges.par_chunk_by(|a, b| a.key == b.key).flat_map_iter(|shared| {
        shared.iter().filter(move |edge| shared.iter().take(MOST_ON_AN_EDGE).any(|other| is_fold(edge, other)))
    });
    folded.map(corners_of).collect()
}

fn hash_point(point: DVec3) -> u64 {
    const MIXER: u128 = 0x9e37_79b9_7f4a_7c15;
    // Adding zero turns -0 into 0.
    (point + 0.0).to_array().into_iter().fold(1, |hash: u64, coordinate| {
        let product = u128::from(hash ^ coordinate.to_bits()) * MIXER;
        product as u64 ^ (product >> 64) as u64
    })
}
