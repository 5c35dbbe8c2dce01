//! Finding positions that have the same coordinates, or the same but for rounding.

use std::collections::HashMap;

use glam::DVec3;
use rayon::prelude::*;

use super::{Mesh, Positions};
use crate::viewing::Bounds;

/// Rounding grows with the coordinates, but the tolerance stays between these shares of the mesh's size.
const ROUNDING: f64 = 1e-6;
const LEAST_TOLERANCE: f64 = 2e-6;
const MOST_TOLERANCE: f64 = 2e-5;
const SAMPLES: usize = 1024;
/// A unit vector that no face of a part is likely to be square to.
const SWEEP_DIRECTION: DVec3 = DVec3::new(0.5413, 0.6779, 0.4974);
/// How many earlier points one is compared with, at most.
const SEARCH_LIMIT: usize = 64;

/// For each position, the first one with the same coordinates.
pub fn weld(positions: &Positions) -> Vec<u32> {
    // Adding zero turns -0 into 0.
    let key = |point: DVec3| (point + 0.0).to_array().map(f64::to_bits);
    let mut keyed: Vec<_> = positions.par_iter().enumerate().map(|(index, point)| (key(point), index as u32)).collect();
    keyed.par_sort_unstable();
    let mut welded = vec![0; positions.len()];
    for same in keyed.chunk_by(|a, b| a.0 == b.0) {
        for &(_, position) in same {
            welded[position as usize] = same[0].1;
        }
    }
    welded
}

/// [`weld`], which also closes the cracks that rounding leaves. Fine detail is safe where the surface is closed already.
pub fn weld_cracks(mesh: &Mesh) -> Vec<u32> {
    let mut welded = weld(&mesh.positions);
    // Where faces close around a position, the edges that leave it and those that arrive have the same other ends.
    // Those are scrambled before they are summed, since neighbouring numbers would often cancel by chance.
    let scrambled = |position: u32| position.wrapping_mul(0x9e37_79b9).rotate_left(15).wrapping_mul(0x85eb_ca6b);
    let mut edge_balances = vec![0u32; welded.len()];
    for edge in (0..mesh.faces.count()).flat_map(|face| mesh.faces.edges(face)) {
        let [from, to] = edge.map(|vertex| welded[mesh.position_index(vertex) as usize]);
        edge_balances[from as usize] = edge_balances[from as usize].wrapping_add(scrambled(to));
        edge_balances[to as usize] = edge_balances[to as usize].wrapping_sub(scrambled(from));
    }
    let near = near_positions(&mesh.positions, (0..welded.len()).filter(|&position| edge_balances[position] != 0));
    for position in &mut welded {
        *position = *near.get(position).unwrap_or(position);
    }
    welded
}

/// Maps each candidate that lies within rounding of another to one of them, the same for them all.
pub fn near_positions(positions: &Positions, candidates: impl Iterator<Item = usize>) -> HashMap<u32, u32> {
    let mut swept: Vec<(f64, u32)> =
        candidates.map(|index| (positions.at(index).dot(SWEEP_DIRECTION), index as u32)).collect();
    swept.par_sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
    let tolerance = if swept.is_empty() { 0.0 } else { tolerance(positions) };
    let mut near = HashMap::new();
    let mut kept: Vec<(f64, u32)> = Vec::new();
    for (along, index) in swept {
        let point = positions.at(index as usize);
        let mut within_reach = kept.iter().rev().take(SEARCH_LIMIT).take_while(|other| along - other.0 <= tolerance);
        match within_reach.find(|other| positions.at(other.1 as usize).distance(point) <= tolerance) {
            Some(&(_, first)) => near.extend([(first, first), (index, first)]),
            None => kept.push((along, index)),
        }
    }
    near
}

/// How far apart rounding may leave two copies of one point. It goes by the bulk of the mesh, which no stray can stretch.
pub fn tolerance(positions: &Positions) -> f64 {
    let sampled = (0..positions.len()).step_by(positions.len() / SAMPLES + 1).map(|index| positions.at(index));
    let mut samples: Vec<DVec3> = sampled.filter(|point| point.is_finite()).collect();
    if samples.is_empty() {
        return 0.0;
    }
    let mut bulk = Bounds::EMPTY;
    let quarter = samples.len() / 4;
    for axis in 0..3 {
        samples.sort_unstable_by(|a, b| a[axis].total_cmp(&b[axis]));
        bulk.min[axis] = samples[quarter][axis];
        bulk.max[axis] = samples[samples.len() - 1 - quarter][axis];
    }
    let size = bulk.size().length().min(f64::MAX);
    (bulk.min.abs().max(bulk.max.abs()).length() * ROUNDING).clamp(size * LEAST_TOLERANCE, size * MOST_TOLERANCE)
}
