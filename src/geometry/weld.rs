//! Finding positions that have the same coordinates.

use glam::DVec3;
use rayon::prelude::*;

use super::Positions;

/// Calls `visit` with each candidate that shares its coordinates with another, and the first of those that do.
pub fn coincident_positions(
    positions: &Positions,
    candidates: impl Iterator<Item = usize>,
    mut visit: impl FnMut(u32, u32),
) {
    let mut keyed: Vec<_> = candidates.map(|index| (coordinate_key(positions.at(index)), index as u32)).collect();
    keyed.par_sort_unstable();
    for same in keyed.chunk_by(|a, b| a.0 == b.0).filter(|same| same.len() > 1) {
        let (_, first) = same[0];
        for &(_, position) in same {
            visit(position, first);
        }
    }
}

/// For each position, the first one with the same coordinates.
pub fn weld(positions: &Positions) -> Vec<u32> {
    let mut welded: Vec<u32> = (0..positions.len() as u32).collect();
    coincident_positions(positions, 0..positions.len(), |position, first| welded[position as usize] = first);
    welded
}

/// Equal for equal points: adding zero turns -0 into 0.
fn coordinate_key(point: DVec3) -> [u64; 3] {
    (point + 0.0).to_array().map(f64::to_bits)
}
