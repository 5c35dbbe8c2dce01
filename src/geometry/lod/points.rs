//! The hierarchy of a point cloud. Nothing is replaced: each group adds as many points as its region already shows.

use rayon::prelude::*;

use super::hierarchy::{Elements, Hierarchy};
use super::kd_sort::{Placed, kd_sort};
use super::surface::RunMap;
use crate::geometry::{Mesh, Primitive};
use crate::viewing::Bounds;

const FEWEST_IN_A_GROUP: usize = 256;
/// Every group is looked at in every frame, so a larger cloud gets larger groups.
const MOST_GROUPS: usize = 1 << 15;
const CLUSTERS_IN_A_GROUP: usize = 4;
/// The order within so few points makes no difference to see.
const LEAF_SIZE: usize = 4;

/// A group's error is the distance between the points that are shown there without it.
pub fn point_hierarchy(mesh: &Mesh, runs: &RunMap, bulk: &Bounds) -> Hierarchy {
    let order = spatial_order(mesh, bulk);
    let group_size = (order.len() / MOST_GROUPS).next_power_of_two().max(FEWEST_IN_A_GROUP);
    // Tier t has the odd multiples of 2^t in that order, and the last has all multiples.
    let last_tier = order.len().div_ceil(group_size).next_power_of_two().ilog2();
    let mut hierarchy = Hierarchy::new(Primitive::Point);
    let mut tier_starts = Vec::new();
    let mut tier_errors = vec![0.0];
    for tier in 0..=last_tier {
        let is_root = tier == last_tier;
        let stride = if is_root { 1 << tier } else { 2 << tier };
        let first = if is_root { 0 } else { 1 << tier };
        let cells = order.par_chunks(group_size * stride);
        let pick = |cell: &[u32]| cell.iter().skip(first).step_by(stride).copied().collect::<Vec<u32>>();
        let samples: Vec<Sample> = cells.map(|cell| Sample::of(mesh, runs, &pick(cell), group_size)).collect();
        tier_starts.push(hierarchy.clusters().len());
        tier_errors.push(median(samples.iter().map(|sample| sample.spacing).collect()));
        let next_tier_start = hierarchy.groups().len() + samples.len();
        for (cell, sample) in samples.iter().enumerate() {
            if is_root {
                hierarchy.add_group(f64::INFINITY, Vec::new());
            } else {
                hierarchy.add_group(sample.spacing, vec![(next_tier_start + cell / 2) as u32]);
            }
            for piece in &sample.pieces {
                hierarchy.add_cluster(Elements::Original(&piece.numbers), &piece.runs, piece.bounds, None);
            }
        }
    }
    for (start, error) in tier_starts.into_iter().zip(tier_errors) {
        hierarchy.add_level(start..hierarchy.clusters().len(), error);
    }
    hierarchy
}

fn spatial_order(mesh: &Mesh, bulk: &Bounds) -> Vec<u32> {
    let centre = bulk.centre();
    let scale = 1.0 / bulk.radius();
    let place = |(number, &vertex): (usize, &u32)| Placed {
        position: ((mesh.position(vertex) - centre) * scale).as_vec3(),
        number: number as u32,
    };
    let mut items: Vec<Placed> = mesh.points.par_iter().enumerate().map(place).collect();
    kd_sort(&mut items, LEAF_SIZE);
    items.iter().map(|item| item.number).collect()
}

/// Points taken evenly from one cell of the tree.
struct Sample {
    pieces: Vec<Piece>,
    spacing: f64,
}

/// Those of them that become one cluster.
struct Piece {
    numbers: Vec<u32>,
    runs: Vec<u32>,
    bounds: Bounds,
}

impl Sample {
    fn of(mesh: &Mesh, runs: &RunMap, numbers: &[u32], group_size: usize) -> Self {
        let position = |&number: &u32| mesh.position(mesh.points[number as usize]);
        let mut pieces = Vec::new();
        for numbers in numbers.chunks(group_size / CLUSTERS_IN_A_GROUP) {
            let mut numbers = numbers.to_vec();
            numbers.sort_unstable_by_key(|&number| (runs.run_of(number), number));
            let runs = numbers.iter().map(|&number| runs.run_of(number)).collect();
            let bounds = Bounds::around(numbers.iter().map(position));
            pieces.push(Piece { numbers, runs, bounds });
        }
        // Each pair comes from two halves of a small cell. Unlike the box's area, this is not misled by outliers.
        let gaps = numbers.as_chunks().0.iter().map(|[a, b]: &[u32; 2]| position(a).distance(position(b)));
        Self { pieces, spacing: median(gaps.collect()) }
    }
}

fn median(mut values: Vec<f64>) -> f64 {
    if values.is_empty() {
        return 0.0;
    }
    let middle = values.len() / 2;
    *values.select_nth_unstable_by(middle, f64::total_cmp).1
}
