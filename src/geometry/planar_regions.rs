//! The flat faces of a machined part, which smoothing must not bend.
//!
//! Faces in one plane are joined into regions. A chain of regions that are alike in area is a curve, such as a cylinder
//! or a fillet. A region that is in no such chain, and is large, is flat.

use std::cmp::Reverse;
use std::collections::HashMap;

use glam::DVec3;
use rayon::prelude::*;

use super::Mesh;
use super::weld::tolerance;

/// Of a mesh with more faces, only the largest are looked at, with those that touch them.
const MOST_LOOKED_AT: usize = 20_000;
/// How many times the mean area makes a face one of the largest.
const LARGE_FACE: f64 = 8.0;
const SAMPLES: usize = 4096;
/// Faces in one plane also differ by less than a degree, since a sliver lies close to any plane.
const LEAST_COPLANAR_COSINE: f64 = 0.9998;
/// Ratios of areas: under the first, regions are alike; from the second on, one dwarfs the other.
const ALIKE: f64 = 1.5;
const DWARFING: f64 = 4.0;
const FEWEST_IN_A_CURVE: usize = 3;
/// A share of the whole area, from which a region is large.
const LARGE_REGION: f64 = 1e-3;
/// One with less than this share may be a step of an uneven curve.
const LARGEST_STEP: f64 = 0.01;
/// A fillet of three steps in a right angle leaves its flat face at 15°. A chamfer is steeper, and keeps its edge.
pub const TANGENT_DEGREES: f32 = 16.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Region {
    number: usize,
    area: f64,
    /// More than one triangle in one plane, as is seldom so by chance.
    is_polygon: bool,
    is_flat: bool,
}

impl Region {
    /// For a face that was not looked at.
    const UNKNOWN: Self = Self { number: usize::MAX, area: f64::INFINITY, is_polygon: false, is_flat: false };

    /// Whether it keeps its own normals beside the other, which may take them on.
    pub fn outranks(&self, other: &Self) -> bool {
        !other.is_flat && (self.is_flat || (self.is_polygon && self.area >= other.area * DWARFING))
    }

    /// Whether the normals of both go into one mean where they meet.
    pub fn blends_with(&self, other: &Self) -> bool {
        self.number == other.number || !(self.is_flat || other.is_flat || self.outranks(other) || other.outranks(self))
    }
}

#[derive(Default)]
pub struct PlanarRegions {
    /// The faces that were looked at, ascending, and the region of each.
    faces: Vec<u32>,
    regions: Vec<Region>,
    /// The positions at which regions meet that do not blend.
    pub borders: Vec<u32>,
}

/// A face that is looked at.
struct Facet {
    normal: DVec3,
    area: f64,
    is_polygon: bool,
}

/// An edge between two facets that is no crease.
struct Joint {
    facets: [usize; 2],
    ends: [u32; 2],
}

struct Neighbours {
    regions: [usize; 2],
    are_tangent: bool,
}

impl PlanarRegions {
    /// The mesh's corners must still index positions. `seams` welds them, and a crease has a lower cosine than this.
    pub fn of(mesh: &Mesh, seams: &HashMap<u32, u32>, crease_cosine: f64) -> Self {
        let count = mesh.faces.count();
        let step = count / SAMPLES + 1;
        let total_area = (0..count).step_by(step).map(|face| area_of(mesh, face)).sum::<f64>() * step as f64;
        let least_area = if count <= MOST_LOOKED_AT { 0.0 } else { total_area / count as f64 * LARGE_FACE };
        let faces =
            if count <= MOST_LOOKED_AT { (0..count as u32).collect() } else { around_large_faces(mesh, least_area) };
        let tolerance = tolerance(&mesh.positions);
        let facet_of = |&face: &u32| {
            let corners = mesh.faces.get(face as usize);
            let (normal, length) = mesh.area_vector(corners).normalize_and_length();
            let is_polygon = corners.len() > 3 && lie_in_plane(mesh, corners, corners[0], normal, tolerance);
            Facet { normal, area: length / 2.0, is_polygon }
        };
        let facets: Vec<Facet> = faces.iter().map(facet_of).collect();
        let mut joints = shared_edges(mesh, &faces, seams);
        joints.retain(|Joint { facets: [a, b], .. }| {
            facets[*a].area.min(facets[*b].area) > 0.0 && facets[*a].normal.dot(facets[*b].normal) >= crease_cosine
        });
        if joints.is_empty() {
            return Self::default();
        }

        let numbers = join_coplanar(mesh, &faces, &facets, &joints, tolerance);
        let mut regions: Vec<Region> =
            (0..faces.len()).map(|number| Region { number, area: 0.0, ..Region::UNKNOWN }).collect();
        // Only a region with a large face is known with all its neighbours.
        let mut is_known = vec![false; faces.len()];
        for (index, &number) in numbers.iter().enumerate() {
            regions[number].area += facets[index].area;
            regions[number].is_polygon |= index != number || facets[index].is_polygon;
            is_known[number] |= facets[index].area >= least_area;
        }
        let neighbours_at = |&Joint { facets: [a, b], .. }: &Joint| Neighbours {
            regions: [numbers[a], numbers[b]],
            are_tangent: facets[a].normal.dot(facets[b].normal) >= TANGENT_DEGREES.to_radians().cos().into(),
        };
        let neighbours: Vec<_> =
            joints.iter().map(neighbours_at).filter(|pair| pair.regions[0] != pair.regions[1]).collect();
        mark_flat(&mut regions, &neighbours, total_area);
        for (region, is_known) in regions.iter_mut().zip(is_known) {
            region.is_flat &= is_known;
            region.is_polygon &= is_known;
        }

        let regions: Vec<Region> = numbers.iter().map(|&number| regions[number]).collect();
        joints.retain(|Joint { facets: [a, b], .. }| !regions[*a].blends_with(&regions[*b]));
        Self { faces, regions, borders: joints.iter().flat_map(|joint| joint.ends).collect() }
    }

    pub fn of_face(&self, face: u32) -> Region {
        self.faces.binary_search(&face).map_or(Region::UNKNOWN, |index| self.regions[index])
    }
}

fn area_of(mesh: &Mesh, face: usize) -> f64 {
    match *mesh.faces.get(face) {
        [a, b, c] => {
            let [first, second] = mesh.positions.two_edges([a, b, c]);
            f64::from(first.cross(second).length()) / 2.0
        }
        ref corners => mesh.area_vector(corners).length() / 2.0,
    }
}

fn around_large_faces(mesh: &Mesh, least_area: f64) -> Vec<u32> {
    let all = || (0..mesh.faces.count() as u32).into_par_iter().with_min_len(SAMPLES);
    let mut large: Vec<u32> = all().filter(|&face| area_of(mesh, face as usize) > least_area).collect();
    if large.is_empty() {
        return large;
    }
    large.sort_by_cached_key(|&face| Reverse(area_of(mesh, face as usize).to_bits()));
    let mut is_touched = vec![false; mesh.positions.len()];
    for &position in large.iter().take(MOST_LOOKED_AT).flat_map(|&face| mesh.faces.get(face as usize)) {
        is_touched[position as usize] = true;
    }
    all().filter(|&face| mesh.faces.get(face as usize).iter().any(|&position| is_touched[position as usize])).collect()
}

/// The edges that just two of the faces have.
fn shared_edges(mesh: &Mesh, faces: &[u32], seams: &HashMap<u32, u32>) -> Vec<Joint> {
    let mut edges = Vec::new();
    for (index, &face) in faces.iter().enumerate() {
        for edge in mesh.faces.edges(face as usize) {
            let [from, to] = edge.map(|position| *seams.get(&position).unwrap_or(&position));
            edges.push(([from.min(to), from.max(to)], index));
        }
    }
    edges.par_sort_unstable();
    let pairs = edges.chunk_by(|a, b| a.0 == b.0).filter(|uses| uses.len() == 2);
    pairs.map(|uses| Joint { facets: [uses[0].1, uses[1].1], ends: uses[0].0 }).collect()
}

/// For each facet, the first of its region.
fn join_coplanar(mesh: &Mesh, faces: &[u32], facets: &[Facet], joints: &[Joint], tolerance: f64) -> Vec<usize> {
    let is_coplanar = |&&Joint { facets: [a, b], ends }: &&Joint| {
        let [smaller, larger] = if facets[a].area < facets[b].area { [a, b] } else { [b, a] };
        facets[a].normal.dot(facets[b].normal) > LEAST_COPLANAR_COSINE
            && lie_in_plane(mesh, mesh.faces.get(faces[smaller] as usize), ends[0], facets[larger].normal, tolerance)
    };
    connect(facets.len(), joints.iter().filter(is_coplanar).map(|joint| joint.facets))
}

fn lie_in_plane(mesh: &Mesh, corners: &[u32], origin: u32, normal: DVec3, tolerance: f64) -> bool {
    corners.iter().all(|&corner| (mesh.position(corner) - mesh.position(origin)).dot(normal).abs() <= tolerance)
}

fn mark_flat(regions: &mut [Region], neighbours: &[Neighbours], total_area: f64) {
    let are_alike = |&[a, b]: &[usize; 2]| (1.0 / ALIKE..ALIKE).contains(&(regions[a].area / regions[b].area));
    let chains = connect(regions.len(), neighbours.iter().map(|pair| pair.regions).filter(are_alike));
    let mut chain_lengths = vec![0; regions.len()];
    for &chain in &chains {
        chain_lengths[chain] += 1;
    }
    let is_curved = |region: usize| chain_lengths[chains[region]] >= FEWEST_IN_A_CURVE;

    let mut dwarfs_all = vec![true; regions.len()];
    let mut is_in_curve: Vec<bool> = (0..regions.len()).map(is_curved).collect();
    for &Neighbours { regions: [a, b], are_tangent } in neighbours {
        for [own, other] in [[a, b], [b, a]] {
            let ratio = regions[own].area / regions[other].area;
            dwarfs_all[own] &= ratio >= DWARFING;
            let is_shorter_step = is_curved(other) && ratio < ALIKE;
            let is_uneven_step = are_tangent && ratio < DWARFING && regions[own].area < total_area * LARGEST_STEP;
            is_in_curve[own] |= is_shorter_step || is_uneven_step;
        }
    }
    for (number, region) in regions.iter_mut().enumerate() {
        let signs = [region.is_polygon, region.area >= total_area * LARGE_REGION, dwarfs_all[number]];
        region.is_flat = !is_in_curve[number] && signs.into_iter().filter(|&sign| sign).count() >= 2;
    }
}

/// For each item, the lowest one that the pairs connect it with.
pub fn connect(count: usize, pairs: impl Iterator<Item = [usize; 2]>) -> Vec<usize> {
    let mut parents: Vec<usize> = (0..count).collect();
    for pair in pairs {
        let [a, b] = pair.map(|mut item| {
            while parents[item] != item {
                parents[item] = parents[parents[item]];
                item = parents[item];
            }
            item
        });
        parents[a.max(b)] = a.min(b);
    }
    for item in 0..count {
        parents[item] = parents[parents[item]];
    }
    parents
}
