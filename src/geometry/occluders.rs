//! The triangles of a mesh that are worth drawing first, to find out what they hide.

use std::collections::HashMap;

use rayon::prelude::*;

use super::Mesh;
use super::weld::weld;

/// A triangle is large if it has this many times the median area. A scan has next to none.
const LARGE: f64 = 16.0;
const SAMPLES: usize = 4096;

#[derive(Debug)]
pub struct Occluder {
    /// Its place among the mesh's triangles.
    pub triangle: u32,
    /// The occluder across the edge that is opposite each corner. It runs along that edge the other way.
    pub neighbours: [Option<u32>; 3],
}

/// All the triangles if there are at most `most`, or else that many of the large ones, in the mesh's order.
///
/// Unless `is_assembly`, a mesh is searched only if a sample holds a large triangle, so that a scan pays for no search.
pub fn find_occluders(mesh: &Mesh, most: usize, is_assembly: bool) -> Vec<Occluder> {
    let count = mesh.triangles().len();
    let chosen = if count <= most { (0..count as u32).collect() } else { large_triangles(mesh, most, is_assembly) };
    link(mesh, &chosen)
}

fn large_triangles(mesh: &Mesh, most: usize, is_assembly: bool) -> Vec<u32> {
    let triangles = mesh.triangles();
    let area = |triangle: usize| {
        let [a, b, c] = triangles[triangle].map(|vertex| mesh.position(vertex));
        (b - a).cross(c - a).length()
    };
    // Steps of the golden ratio fall in with no pattern that the file repeats.
    let place =
        |step: usize| ((step as f64 * std::f64::consts::GOLDEN_RATIO).fract() * triangles.len() as f64) as usize;
    let mut sample: Vec<f64> = (0..SAMPLES).map(|step| area(place(step))).collect();
    let median = *sample.select_nth_unstable_by(SAMPLES / 2, f64::total_cmp).1;
    let least = median * LARGE;
    if !is_assembly && !sample.iter().any(|&area| area > least) {
        return Vec::new();
    }
    let measured = (0..triangles.len()).into_par_iter().map(|triangle| (area(triangle), triangle as u32));
    let mut large: Vec<(f64, u32)> = measured.filter(|&(area, _)| area > least).collect();
    if large.len() > most {
        large.select_nth_unstable_by(most, |a, b| b.0.total_cmp(&a.0));
        large.truncate(most);
    }
    let mut chosen: Vec<u32> = large.into_iter().map(|(_, triangle)| triangle).collect();
    chosen.sort_unstable();
    chosen
}

/// Corners are matched by their coordinates, since the GPU leaves no crack between those that are equal.
fn link(mesh: &Mesh, chosen: &[u32]) -> Vec<Occluder> {
    let vertices = chosen.iter().flat_map(|&triangle| mesh.triangles()[triangle as usize]);
    let welded = weld(&vertices.map(|vertex| mesh.position(vertex)).collect());
    let corners: &[[u32; 3]] = welded.as_chunks().0;
    let mut owners = HashMap::with_capacity(welded.len());
    for (occluder, &[a, b, c]) in (0..).zip(corners) {
        for edge in [[b, c], [c, a], [a, b]] {
            owners.entry(edge).or_insert(occluder);
        }
    }
    let linked = |(&triangle, &[a, b, c]): (&u32, &[u32; 3])| Occluder {
        triangle,
        neighbours: [[c, b], [a, c], [b, a]].map(|edge| owners.get(&edge).copied()),
    };
    chosen.iter().zip(corners).map(linked).collect()
}
