//! Simplifying by vertex clustering (Rossignac and Borrel, 1993), which asks nothing of how triangles are joined.

use std::collections::HashMap;

use glam::{IVec3, Vec3};
use rayon::prelude::*;

pub struct ClusteredTriangle {
    pub corners: [u32; 3],
    /// The triangle whose corners were moved to make it.
    pub source: u32,
}

/// For each position, the one nearest the middle of those in its cell. A locked one stands for itself alone.
pub fn representatives(positions: &[Vec3], is_locked: impl Fn(usize) -> bool, cell_size: f32) -> Vec<u32> {
    struct Cell {
        sum: Vec3,
        count: f32,
        nearest: u32,
        gap: f32,
    }
    let mut numbers: HashMap<IVec3, u32> = HashMap::new();
    let mut cells: Vec<Cell> = Vec::new();
    let mut cell_numbers = Vec::with_capacity(positions.len());
    let mut latest: Option<(IVec3, u32)> = None;
    for (index, &position) in positions.iter().enumerate() {
        let next = cells.len() as u32;
        let key = (position / cell_size).floor().as_ivec3();
        let number = match latest {
            _ if is_locked(index) => next,
            // Neighbours in a file are mostly neighbours in space.
            Some((known, number)) if known == key => number,
            _ => latest.insert((key, *numbers.entry(key).or_insert(next))).1,
        };
        if number == next {
            cells.push(Cell { sum: Vec3::ZERO, count: 0.0, nearest: index as u32, gap: f32::INFINITY });
        }
        cells[number as usize].sum += position;
        cells[number as usize].count += 1.0;
        cell_numbers.push(number);
    }
    for (index, (position, &number)) in (0..).zip(positions.iter().zip(&cell_numbers)) {
        let cell = &mut cells[number as usize];
        let gap = position.distance_squared(cell.sum / cell.count);
        if gap < cell.gap {
            cell.gap = gap;
            cell.nearest = index;
        }
    }
    cell_numbers.into_iter().map(|number| cells[number as usize].nearest).collect()
}

/// The triangles that keep three corners once those have moved, without repeats.
pub fn surviving_triangles(triangles: &[[u32; 3]], moved: impl Fn(u32) -> u32 + Sync) -> Vec<ClusteredTriangle> {
    let survivor = |(source, triangle): (usize, &[u32; 3])| {
        let corners = triangle.map(&moved);
        let [a, b, c] = corners;
        (a != b && b != c && c != a).then_some(ClusteredTriangle { corners, source: source as u32 })
    };
    let mut kept: Vec<ClusteredTriangle> = triangles.par_iter().enumerate().filter_map(survivor).collect();
    kept.sort_by_key(|triangle| least_first(triangle.corners));
    kept.dedup_by_key(|triangle| least_first(triangle.corners));
    kept
}

fn least_first([a, b, c]: [u32; 3]) -> [u32; 3] {
    [a, b, c].min([b, c, a]).min([c, a, b])
}
