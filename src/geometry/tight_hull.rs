//! A few points that stand for very many when a camera is framed.

use std::sync::atomic::{AtomicBool, Ordering};

use glam::DVec3;
use rayon::prelude::*;

use super::{Mesh, Positions};
use crate::viewing::Bounds;

/// Columns along each side of the grid. A tight hull stands out from its points by at most one column.
const COLUMNS: usize = 64;
/// The most points in a tight hull: eight corners for each column.
const MOST_POINTS: usize = COLUMNS * COLUMNS * 8;
/// The fewest points that are worth a thread and a grid of their own.
const BLOCK: usize = 1 << 17;

/// Points whose convex hull closely holds those of `points` that are `wanted`, by index, and lie within `bounds`.
///
/// A few are given as they are. Many are sorted into columns, and the corners of each column's box stand for them.
pub fn tight_hull(points: &Positions, bounds: &Bounds, wanted: impl Fn(usize) -> bool + Sync) -> Vec<DVec3> {
    let is_kept = |&index: &usize| wanted(index) && bounds.contains(points.at(index));
    let few: Vec<usize> = (0..points.len()).filter(is_kept).take(MOST_POINTS + 1).collect();
    if few.len() <= MOST_POINTS {
        return few.into_iter().map(|index| points.at(index)).collect();
    }

    // Columns that run along the longest side are the thinnest.
    let along = bounds.size().max_position();
    let across = [(along + 1) % 3, (along + 2) % 3];
    let scale = COLUMNS as f64 / bounds.size();
    let empty_grid = || vec![Bounds::EMPTY; COLUMNS * COLUMNS];
    let grid_of_block = |start: usize| {
        let mut grid = empty_grid();
        for index in (start..points.len().min(start + BLOCK)).filter(is_kept) {
            let point = points.at(index);
            let place = (point - bounds.min) * scale;
            let [row, column] = across.map(|axis| (place[axis] as usize).min(COLUMNS - 1));
            let cell = &mut grid[row * COLUMNS + column];
            *cell = cell.union(Bounds { min: point, max: point });
        }
        grid
    };
    let merge = |a: Vec<Bounds>, b: Vec<Bounds>| a.into_iter().zip(b).map(|(a, b)| a.union(b)).collect();
    let grid = (0..points.len()).into_par_iter().step_by(BLOCK).map(grid_of_block).reduce(empty_grid, merge);
    grid.iter().filter(|cell| !cell.is_empty()).flat_map(Bounds::corners).collect()
}

/// The [`tight_hull`] of the vertices that some lists of indices name.
pub fn tight_hull_of_vertices<'a>(mesh: &Mesh, lists: impl Iterator<Item = &'a [u32]>, bounds: &Bounds) -> Vec<DVec3> {
    // A position is named about six times, and marking it is far cheaper than placing it.
    let is_used: Vec<AtomicBool> = (0..mesh.positions.len()).map(|_| AtomicBool::new(false)).collect();
    let blocks: Vec<&[u32]> = lists.flat_map(|indices| indices.chunks(BLOCK)).collect();
    blocks.par_iter().for_each(|block| {
        for &vertex in *block {
            is_used[mesh.position_index(vertex) as usize].store(true, Ordering::Relaxed);
        }
    });
    tight_hull(&mesh.positions, bounds, |index| is_used[index].load(Ordering::Relaxed))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Spread evenly over the unit sphere: the Fibonacci lattice.
    fn sphere(count: usize) -> Vec<DVec3> {
        let point = |index: usize| {
            let height = 1.0 - 2.0 * (index as f64 + 0.5) / count as f64;
            (glam::DVec2::from_angle(index as f64 * 2.399_963) * (1.0 - height * height).sqrt()).extend(height)
        };
        (0..count).map(point).collect()
    }

    #[test]
    fn a_tight_hull_holds_its_points_closely_from_every_side() {
        let points = sphere(200_000);
        let hull = tight_hull(&points.clone().into(), &Bounds::around(points.iter().copied()), |_| true);
        assert!(hull.len() <= MOST_POINTS);
        for direction in sphere(40) {
            let reach = |points: &[DVec3]| points.iter().map(|point| point.dot(direction)).fold(0.0, f64::max);
            assert!((reach(&points)..1.045).contains(&reach(&hull)), "{direction}");
        }
    }
}
