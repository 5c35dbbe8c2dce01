//! Finding the few slivers, lines or points that lie far from the bulk of a mesh.
//!
//! Elements are sorted into shells by their distance from a point in the bulk. What lies beyond a wide gap is stray if
//! there is very little of it. An element that starts at the bulk, such as a cable or a floor, leaves no gap.
//! The outliers of a reconstructed cloud leave none either, and are told by how they thin away.

use glam::DVec3;
use rayon::prelude::*;

use super::{Mesh, Primitive};
use crate::viewing::Bounds;

/// The least gap between the bulk and a stray, in radii of the bulk.
const GAP: f64 = 6.0;
/// Strays are one element in a hundred, but within these limits.
const FEW: usize = 16;
const MOST_STRAYS: usize = 256;
/// The share of the bulk's area, or length, that strays may have.
const SLIGHT: f64 = 0.01;
/// Fewer triangles than this enclose nothing, and so may have a larger share of the area.
const TETRAHEDRON: usize = 4;
const SLIGHT_IF_OPEN: f64 = 0.15;
/// With no areas to compare, the bulk must have this many times more elements.
const MAJORITY: usize = 8;
const SAMPLES: usize = 1024;
/// One for each exponent of an f32.
const SHELLS: usize = 256;
const BLOCK: usize = 1 << 15;
/// A cloud's core holds at least this share of its points, and is sought in a cloud of at least so many.
const LEAST_CORE: f64 = 0.8;
const FEWEST_FOR_A_CORE: usize = 200;
/// Outside the core, no shell that ends this much farther out than it begins holds more than this share of the points.
const THIN_SHELL: f64 = 1.25;
const THIN_SHARE: f64 = 0.01;
/// A core is framed only where the whole reaches this many times as far.
const LEAST_FRINGE: f64 = 2.5;

#[derive(Debug)]
pub struct Strays {
    /// The box around all the rest.
    pub bulk: Bounds,
    /// Triangles, then segments, then points; each in order.
    pub elements: Vec<Stray>,
    /// Whether there is more outside the bulk, which is too faint to frame and too much to list.
    pub has_fringe: bool,
}

#[derive(Debug)]
pub struct Stray {
    pub primitive: Primitive,
    /// A face, not a triangle cut from it; or a segment, or a point.
    pub element: usize,
    pub bounds: Bounds,
}

/// Sums over some elements. Distances are from the centre of the shells.
#[derive(Clone, Copy)]
struct ElementSums {
    bounds: Bounds,
    nearest: f64,
    count: usize,
    triangles: usize,
    area: f64,
    length: f64,
}

impl ElementSums {
    const EMPTY: Self =
        Self { bounds: Bounds::EMPTY, nearest: f64::INFINITY, count: 0, triangles: 0, area: 0.0, length: 0.0 };

    fn of(mesh: &Mesh, corners: &[u32], centre: DVec3) -> Self {
        let bounds = mesh.bounds_of(corners);
        let mut sums = Self { bounds, nearest: bounds.distance_to(centre), count: 1, ..Self::EMPTY };
        if corners.len() == Primitive::Triangle.corners() {
            sums.triangles = 1;
            sums.area = mesh.area_vector(corners).length() / 2.0;
        } else {
            sums.length = bounds.size().length();
        }
        sums
    }

    fn plus(self, other: Self) -> Self {
        Self {
            bounds: self.bounds.union(other.bounds),
            nearest: self.nearest.min(other.nearest),
            count: self.count + other.count,
            triangles: self.triangles + other.triangles,
            area: self.area + other.area,
            length: self.length + other.length,
        }
    }

    fn is_stray_from(&self, bulk: &Self, centre: DVec3) -> bool {
        let diagonal = bulk.bounds.size().length();
        let is_far = self.nearest > reach(&bulk.bounds, centre) + GAP * diagonal / 2.0;
        let is_few = self.count <= (bulk.count / 100).clamp(FEW, MOST_STRAYS);
        let has_area = bulk.area > 0.0;
        let is_outnumbered = has_area || self.count * MAJORITY <= bulk.count;
        let bulk_area = if has_area { bulk.area } else { diagonal * diagonal };
        let share = if self.triangles < TETRAHEDRON { SLIGHT_IF_OPEN } else { SLIGHT };
        let is_slight = self.area <= bulk_area * share && self.length <= diagonal.max(bulk.length * SLIGHT);
        diagonal > 0.0 && is_far && is_few && is_outnumbered && is_slight
    }
}

impl Strays {
    /// `bounds` holds every element.
    pub fn of(mesh: &Mesh, bounds: &Bounds) -> Option<Self> {
        let beyond_gap = Self::beyond_gap(mesh, bounds);
        let within_gap = beyond_gap.as_ref().map_or(*bounds, |strays| strays.bulk);
        match dense_core(mesh, &within_gap) {
            Some(core) => Some(Self::with_fringe(beyond_gap, core)),
            None => beyond_gap,
        }
    }

    /// What has been found so far, with all else that lies outside `bulk` as a fringe.
    pub fn with_fringe(found: Option<Self>, bulk: Bounds) -> Self {
        Self { bulk, elements: found.map(|found| found.elements).unwrap_or_default(), has_fringe: true }
    }

    /// Most meshes are cleared by a sample, with no pass over them.
    fn beyond_gap(mesh: &Mesh, bounds: &Bounds) -> Option<Self> {
        let samples = sample(mesh);
        let centre = centre_of_bulk(mesh, &samples)?;
        let mut distances: Vec<f64> = samples.iter().map(|point| point.distance(centre)).collect();
        distances.sort_by(f64::total_cmp);
        // The bulk reaches at least this far, so its radius is at least half of it.
        let least_reach = distances[distances.len() * 9 / 10];
        if samples.len() >= SAMPLES && reach(bounds, centre) < least_reach * (1.0 + GAP / 2.0) {
            return None;
        }

        let mut shells = shells(mesh, centre);
        shells.retain(|shell| shell.count > 0);
        let sum = |shells: &[ElementSums]| shells.iter().copied().fold(ElementSums::EMPTY, ElementSums::plus);
        for split in 1..shells.len() {
            let bulk = sum(&shells[..split]);
            let rest = sum(&shells[split..]);
            if rest.is_stray_from(&bulk, centre) {
                let elements = elements_beyond(mesh, centre, rest.nearest);
                return Some(Self { bulk: bulk.bounds, elements, has_fringe: false });
            }
        }
        None
    }
}

/// The box around the dense part of a point cloud, if the rest thins away far beyond that.
fn dense_core(mesh: &Mesh, bounds: &Bounds) -> Option<Bounds> {
    if mesh.points.len() < FEWEST_FOR_A_CORE || mesh.faces.count() > 0 || !mesh.segments.is_empty() {
        return None;
    }
    let centre = centre_of_bulk(mesh, &sample(mesh))?;
    let sampled = mesh.points.iter().step_by(mesh.points.len() / (SAMPLES * 8) + 1).map(|&point| mesh.position(point));
    let mut points: Vec<(f64, DVec3)> = sampled.map(|point| (point.distance(centre), point)).collect();
    points.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));

    let most_in_a_shell = (points.len() as f64 * THIN_SHARE) as usize;
    let ends_dense_shell = |&last: &usize| points[last].0 < points[last - most_in_a_shell].0 * THIN_SHELL;
    let least = (points.len() as f64 * LEAST_CORE) as usize;
    let last = (least..points.len()).rfind(ends_dense_shell).unwrap_or(least);
    let core = Bounds::around(points[..=last].iter().map(|&(_, point)| point));
    (points[last].0 > 0.0 && bounds.radius() > core.radius() * LEAST_FRINGE).then_some(core)
}

/// How far a box reaches from a point.
fn reach(bounds: &Bounds, from: DVec3) -> f64 {
    (bounds.max - from).max(from - bounds.min).length()
}

/// A corner of each of some evenly spaced elements.
fn sample(mesh: &Mesh) -> Vec<DVec3> {
    let count: usize = Primitive::ALL.iter().map(|&primitive| mesh.count(primitive)).sum();
    let stride = (count / SAMPLES).max(1);
    let corners = |primitive: Primitive| mesh.indices(primitive).iter().step_by(stride * primitive.corners());
    Primitive::ALL.into_iter().flat_map(corners).map(|&vertex| mesh.position(vertex)).collect()
}

/// The median; or, where strays could be the majority, a corner of the largest triangle.
fn centre_of_bulk(mesh: &Mesh, samples: &[DVec3]) -> Option<DVec3> {
    if samples.len() <= 2 * FEW {
        let area = |corners: &[u32; 3]| mesh.area_vector(corners).length();
        if let Some(largest) = mesh.triangles().iter().max_by(|a, b| area(a).total_cmp(&area(b))) {
            return Some(mesh.position(largest[0]));
        }
    }
    let mut sorted = samples.to_vec();
    let mut median = DVec3::ZERO;
    for axis in 0..3 {
        sorted.sort_by(|a, b| a[axis].total_cmp(&b[axis]));
        median[axis] = sorted.get(sorted.len() / 2)?[axis];
    }
    Some(median)
}

/// Each shell begins twice as far out as the one before.
fn shells(mesh: &Mesh, centre: DVec3) -> Vec<ElementSums> {
    let empty = || vec![ElementSums::EMPTY; SHELLS];
    let merge = |a: Vec<ElementSums>, b: Vec<ElementSums>| a.into_iter().zip(b).map(|(a, b)| a.plus(b)).collect();
    let mut all = empty();
    for primitive in Primitive::ALL {
        let shells_of_block = |block: &[u32]| {
            let mut shells = empty();
            for corners in block.chunks(primitive.corners()) {
                let sums = ElementSums::of(mesh, corners, centre);
                let exponent = (sums.nearest as f32).to_bits() >> (f32::MANTISSA_DIGITS - 1);
                let shell = &mut shells[exponent as usize % SHELLS];
                *shell = shell.plus(sums);
            }
            shells
        };
        let blocks = mesh.indices(primitive).par_chunks(BLOCK * primitive.corners());
        all = merge(all, blocks.map(shells_of_block).reduce(empty, merge));
    }
    all
}

fn elements_beyond(mesh: &Mesh, centre: DVec3, distance: f64) -> Vec<Stray> {
    let mut strays = Vec::new();
    for primitive in Primitive::ALL {
        let as_stray = |(index, corners): (usize, &[u32])| {
            let bounds = mesh.bounds_of(corners);
            if bounds.distance_to(centre) < distance {
                return None;
            }
            let element = if primitive == Primitive::Triangle { mesh.faces.face_of_triangle(index) } else { index };
            Some(Stray { primitive, element, bounds })
        };
        strays.par_extend(mesh.indices(primitive).par_chunks(primitive.corners()).enumerate().filter_map(as_stray));
    }
    strays
}
