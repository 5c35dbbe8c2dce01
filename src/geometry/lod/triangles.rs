//! Building the hierarchy of a mesh: grouping its triangles, simplifying each group, and doing the same to the result.

use glam::{DMat3, EulerRot, Vec3};
use rayon::prelude::*;

use super::hierarchy::{Elements, Hierarchy};
use super::kd_sort::{Placed, kd_sort};
use super::simplify::{Patch, Simplified};
use super::surface::{RunMap, Surface, Triangle};
use super::vertex_clustering::{ClusteredTriangle, representatives, surviving_triangles};
use crate::geometry::weld::weld;
use crate::geometry::{Mesh, Primitive};
use crate::viewing::Bounds;

/// At most: a cluster is what one cell of this size holds of the result of one earlier group.
const CLUSTER_SIZE: usize = 128;
const GROUP_SIZE: usize = 8 * CLUSTER_SIZE;
/// A level with more triangles than this is simplified in a larger step, and by shape alone, to save time and memory.
const LARGE_LEVEL: usize = 200_000;
/// A level with at most this many is the last.
const COARSEST: usize = 32;
/// A level with at most this many is cheap enough to be the last, if edge collapse can do no more.
const FEW_TRIANGLES: usize = 1000;
/// A level must lose at least a tenth of its triangles to be worth keeping.
const LEAST_PROGRESS: f64 = 0.9;
/// How many groups are worked on before their results are stored, which bounds the memory for them.
const GROUPS_AT_A_TIME: usize = 128;
/// About how many triangles a rough hierarchy starts from.
const ROUGH_TRIANGLES: f64 = 40_000.0;

pub fn triangle_hierarchy(mesh: &Mesh, runs: &RunMap, bulk: &Bounds) -> Hierarchy {
    Builder::new(mesh, weld(&mesh.positions), bulk).build(Surface::Original(mesh, runs), 0.0)
}

/// A stand-in that takes a fraction of the time for a large mesh, since it has only the coarse levels.
pub fn rough_hierarchy(mesh: &Mesh, runs: &RunMap, bulk: &Bounds) -> Hierarchy {
    const SAMPLES: usize = 10_000;
    let stride = mesh.triangles().len() / SAMPLES + 1;
    let mut areas: Vec<f64> =
        mesh.triangles().iter().step_by(stride).map(|corners| mesh.area_vector(corners).length() / 2.0).collect();
    areas.sort_by(f64::total_cmp);
    // The largest few may be a floor or a backdrop, which say nothing about the rest.
    let area = areas[..areas.len() * 99 / 100].iter().sum::<f64>() * stride as f64;
    // A surface at a slant crosses about one and a half cells for each cell's worth of area, with two triangles in each.
    let cell_size = (area * 3.0 / ROUGH_TRIANGLES).sqrt();

    let centre = bulk.centre();
    let positions: Vec<Vec3> = mesh.positions.par_iter().map(|at| ((at - centre) / cell_size).as_vec3()).collect();
    // Positions that could not be read are in no triangle, and must stand for no others.
    let moved = representatives(&positions, |index| positions[index].is_nan(), 1.0);
    drop(positions);
    let kept = surviving_triangles(mesh.triangles(), |vertex| moved[mesh.position_index(vertex) as usize]);
    let restore =
        |kept: ClusteredTriangle| Triangle { corners: kept.corners, run: runs.run_of(kept.source), source: None };
    let surface = Surface::Simplified(kept.into_iter().map(restore).collect());
    Builder::new(mesh, moved, bulk).build(surface, cell_size / 10.0)
}

/// A group that is ready to be stored.
struct Prepared {
    /// In the order of their clusters.
    numbers: Vec<u32>,
    triangles: Vec<Triangle>,
    /// The size and the bounds of each cluster.
    clusters: Vec<(usize, Bounds)>,
    /// `None` for a root.
    simplified: Option<Simplified>,
}

/// How one level becomes the next.
#[derive(Clone, Copy)]
struct Step {
    group_size: usize,
    /// 1 for the last level, which is not simplified.
    reduction: usize,
    minds_shading: bool,
    may_cluster: bool,
}

struct Builder<'a> {
    mesh: &'a Mesh,
    bulk: &'a Bounds,
    /// For each position, its place: one number for all that have the same coordinates.
    places: Vec<u32>,
    /// For each place, the one group that uses it, or else `UNUSED` or `SHARED`.
    owners: Vec<u32>,
    hierarchy: Hierarchy,
}

impl<'a> Builder<'a> {
    const UNUSED: u32 = u32::MAX;
    const SHARED: u32 = u32::MAX - 1;

    fn new(mesh: &'a Mesh, places: Vec<u32>, bulk: &'a Bounds) -> Self {
        Self { mesh, bulk, owners: vec![0; places.len()], places, hierarchy: Hierarchy::new(Primitive::Triangle) }
    }

    /// `error` is that of `surface` itself.
    fn build(mut self, mut surface: Surface<'a>, mut error: f64) -> Hierarchy {
        let mut group_size = GROUP_SIZE;
        let mut is_stuck = false;
        loop {
            let count = surface.triangle_count();
            let is_large = count > LARGE_LEVEL;
            let is_last = is_stuck || count <= COARSEST;
            let step = Step {
                group_size: if is_large { group_size * 2 } else { group_size },
                reduction: match (is_last, is_large) {
                    (true, _) => 1,
                    (false, false) => 2,
                    (false, true) => 4,
                },
                minds_shading: !is_large,
                may_cluster: count > FEW_TRIANGLES,
            };
            let first_group = self.hierarchy.groups().len();
            let first_cluster = self.hierarchy.clusters().len();
            let coarser = self.add_groups(&surface, step);
            self.hierarchy.add_level(first_cluster..self.hierarchy.clusters().len(), error);
            if is_last {
                return self.hierarchy;
            }
            error = self.hierarchy.groups()[first_group..].iter().map(|group| group.error).fold(error, f64::max);
            if coarser.len() as f64 > count as f64 * LEAST_PROGRESS {
                // Larger groups have less border.
                is_stuck = count <= step.group_size;
                group_size *= 8;
            }
            surface = Surface::Simplified(coarser);
        }
    }

    /// Stores a level, and gives the next one's triangles.
    fn add_groups(&mut self, surface: &Surface<'_>, step: Step) -> Vec<Triangle> {
        let order = self.spatial_order(surface);
        self.find_owners(surface, &order, step.group_size);
        let mut coarser = Vec::with_capacity(order.len() / step.reduction);
        for batch in order.chunks(step.group_size * GROUPS_AT_A_TIME) {
            let groups = batch.par_chunks(step.group_size);
            let prepared: Vec<Prepared> = groups.map(|numbers| self.prepare(surface, numbers, step)).collect();
            for group in prepared {
                self.store(group, matches!(surface, Surface::Original(..)), &mut coarser);
            }
        }
        coarser
    }

    fn spatial_order(&self, surface: &Surface<'_>) -> Vec<u32> {
        // Each level is divided along other axes, so the borders that one had to keep lie inside the next one's groups.
        let turn = self.hierarchy.levels().len() as f64;
        let axes = DMat3::from_euler(EulerRot::XYZ, turn * 0.7, turn * 1.1, turn * 0.5) / self.bulk.radius();
        let centre = self.bulk.centre();
        let place = |number: u32| {
            let [a, b, c] = surface.corners(number).map(|vertex| self.mesh.position(vertex) - centre);
            Placed { position: (axes * (a + b + c)).as_vec3(), number }
        };
        let mut items: Vec<Placed> = (0..surface.triangle_count() as u32).into_par_iter().map(place).collect();
        kd_sort(&mut items, CLUSTER_SIZE);
        items.iter().map(|item| item.number).collect()
    }

    fn place_of(&self, vertex: u32) -> u32 {
        self.places[self.mesh.position_index(vertex) as usize]
    }

    fn find_owners(&mut self, surface: &Surface<'_>, order: &[u32], group_size: usize) {
        self.owners.fill(Self::UNUSED);
        for (group, numbers) in (0..).zip(order.chunks(group_size)) {
            for &number in numbers {
                for vertex in surface.corners(number) {
                    let place = self.place_of(vertex);
                    let owner = &mut self.owners[place as usize];
                    *owner = if *owner == Self::UNUSED || *owner == group { group } else { Self::SHARED };
                }
            }
        }
    }

    fn prepare(&self, surface: &Surface<'_>, numbers: &[u32], step: Step) -> Prepared {
        let mut members = Vec::with_capacity(numbers.len());
        for (index, &number) in numbers.iter().enumerate() {
            let triangle = surface.triangle(number);
            members.push([triangle.source.unwrap_or(0), (index / CLUSTER_SIZE) as u32, triangle.run, number]);
        }
        members.sort_unstable();
        let numbers: Vec<u32> = members.iter().map(|&[.., number]| number).collect();
        let triangles: Vec<Triangle> = numbers.iter().map(|&number| surface.triangle(number)).collect();

        let mut clusters = Vec::new();
        let mut bounds = Bounds::EMPTY;
        let mut start = 0;
        for cluster in members.chunk_by(|a, b| a[..2] == b[..2]) {
            let corners = triangles[start..start + cluster.len()].iter().flat_map(|triangle| triangle.corners);
            let own_bounds = Bounds::around(corners.map(|vertex| self.mesh.position(vertex)));
            clusters.push((cluster.len(), own_bounds));
            bounds = bounds.union(own_bounds);
            start += cluster.len();
        }
        let simplified = (step.reduction > 1).then(|| {
            let is_shared = |place: u32| self.owners[place as usize] == Self::SHARED;
            let patch = Patch::new(self.mesh, &triangles, &bounds, |vertex| self.place_of(vertex), is_shared);
            patch.simplify(triangles.len() / step.reduction, step.minds_shading, step.may_cluster)
        });
        Prepared { numbers, triangles, clusters, simplified }
    }

    fn store(&mut self, group: Prepared, is_original: bool, coarser: &mut Vec<Triangle>) {
        let sources = group.triangles.iter().filter_map(|triangle| triangle.source);
        let inherited = sources.map(|source| self.hierarchy.groups()[source as usize].error).fold(0.0, f64::max);
        let error = group.simplified.as_ref().map_or(f64::INFINITY, |simplified| simplified.error.hypot(inherited));
        let number = self.hierarchy.add_group(error, Vec::new());
        let mut start = 0;
        for (size, bounds) in group.clusters {
            let triangles = &group.triangles[start..start + size];
            let runs: Vec<u32> = triangles.iter().map(|triangle| triangle.run).collect();
            let source = triangles[0].source;
            if is_original {
                let elements = Elements::Original(&group.numbers[start..start + size]);
                self.hierarchy.add_cluster(elements, &runs, bounds, source);
            } else {
                let corners: Vec<[u32; 3]> = triangles.iter().map(|triangle| triangle.corners).collect();
                self.hierarchy.add_cluster(Elements::Simplified(&corners), &runs, bounds, source);
            }
            start += size;
        }
        if let Some(simplified) = group.simplified {
            coarser.extend(simplified.triangles.iter().map(|&triangle| Triangle { source: Some(number), ..triangle }));
        }
    }
}
