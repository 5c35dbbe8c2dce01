//! Making normals where a file has none.
//!
//! One pass averages the faces around each position. Only the few positions that lie on a crease, a seam or the
//! border of a smoothing group then get a normal for each of their corners.

use std::collections::HashMap;

use glam::{Vec3A, Vec3Swizzles};
use rayon::prelude::*;

use super::{Faces, Mesh, PackedNormal, bulk_filled, bulk_vec};

/// The smoothing group of faces after `s off`.
pub const FLAT: u32 = 0;
/// The group of faces before any `s` statement, which are smoothed up to the crease angle.
pub const AUTO_SMOOTH: u32 = u32::MAX;
const CREASE_DEGREES: f32 = 40.0;
/// Comparing every pair of faces at one position is quadratic, so larger fans are left faceted.
const LARGEST_FAN: usize = 128;

pub struct Generated {
    /// `NONE` where no corner uses it.
    pub at_position: Vec<PackedNormal>,
    /// The corners that differ from their position, ascending.
    pub at_corner: Vec<(u32, PackedNormal)>,
}

/// A corner at a position whose faces may not all be smoothed together.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Wedge {
    position: u32,
    group: u32,
    corner: u32,
    face: u32,
}

#[derive(Clone, Copy, Default)]
#[repr(C)]
struct Tally {
    normal: glam::Vec3,
    /// The sum of next minus previous position over the corners here. It cancels where the fan is closed.
    openness: u32,
}

pub fn generate(mesh: &Mesh, smoothing: &[(usize, u32)]) -> Generated {
    let faces = &mesh.faces;
    let group_of = |face: usize| match smoothing.partition_point(|stretch| stretch.0 <= face) {
        0 => AUTO_SMOOTH,
        after => smoothing[after - 1].1,
    };
    let facets = Facets::of(mesh);
    let face_normals = &facets.normals;
    let mut tallies = bulk_filled(Tally::default(), mesh.positions.len());
    let mut groups = vec![FLAT; if smoothing.is_empty() { 0 } else { tallies.len() }];
    let mut uneven = vec![false; tallies.len()];
    let mut at_corner = Vec::new();
    for (face, &normal) in face_normals.iter().enumerate() {
        let (corners, group) = (faces.get(face), group_of(face));
        if group == FLAT {
            at_corner.extend(faces.range(face).map(|corner| (corner as u32, normal)));
            continue;
        }
        tally_face(corners, normal.vector(), &facets.angles[faces.range(face)], &mut tallies);
        for position in corners.iter().map(|&position| position as usize).take_while(|_| !smoothing.is_empty()) {
            uneven[position] |= ![FLAT, group].contains(&std::mem::replace(&mut groups[position], group));
        }
    }
    let mut at_position = bulk_vec(tallies.len());
    at_position.par_extend(tallies.par_iter().map(|tally| PackedNormal::new(tally.normal.into())));
    let twins = if smoothing.is_empty() { find_twins(mesh, &tallies) } else { HashMap::new() };
    drop(tallies);

    // Faces within half the crease angle of their mean are all within the whole angle of each other.
    let least_cosine = (CREASE_DEGREES / 2.0).to_radians().cos();
    let creased: Vec<u32> = in_blocks(faces.count(), |face, found| {
        if face_normals[face] != PackedNormal::NONE && group_of(face) == AUTO_SMOOTH {
            let normal = face_normals[face].vector();
            for &position in faces.get(face) {
                if at_position[position as usize].vector().dot(normal) < least_cosine {
                    found.push(position);
                }
            }
        }
    });
    for &position in creased.iter().chain(twins.keys()) {
        (uneven[position as usize], at_position[position as usize]) = (true, PackedNormal::NONE);
    }
    let mut wedges: Vec<Wedge> = in_blocks(faces.count(), |face, found| {
        for (corner, position) in faces.range(face).zip(faces.get(face)) {
            if uneven[*position as usize] && group_of(face) != FLAT {
                let position = *twins.get(position).unwrap_or(position);
                found.push(Wedge { position, group: group_of(face), corner: corner as u32, face: face as u32 });
            }
        }
    });
    wedges.par_sort_unstable();
    let fans = wedges.par_chunk_by(|a, b| (a.position, a.group) == (b.position, b.group));
    at_corner.par_extend(fans.flat_map_iter(|fan| smooth_fan(&facets, fan)));
    at_corner.par_sort_unstable_by_key(|entry| entry.0);
    Generated { at_position, at_corner }
}

/// Collects, in order, what `visit` finds at each index.
fn in_blocks<T: Send>(count: usize, visit: impl Fn(usize, &mut Vec<T>) + Sync) -> Vec<T> {
    const BLOCK: usize = 1 << 15;
    let block = |block: usize| {
        let mut found = Vec::new();
        (block * BLOCK..count.min((block + 1) * BLOCK)).for_each(|index| visit(index, &mut found));
        found
    };
    (0..count.div_ceil(BLOCK)).into_par_iter().flat_map_iter(block).collect()
}

/// Each face's normal, and the angle at each corner. Weighting by the angle keeps the tessellation from showing.
struct Facets {
    normals: Vec<PackedNormal>,
    /// A half turn is about 250.
    angles: Vec<u8>,
}

impl Facets {
    fn of(mesh: &Mesh) -> Self {
        let faces = &mesh.faces;
        let (mut normals, mut angles) =
            (bulk_filled(PackedNormal::NONE, faces.count()), bulk_filled(0, faces.corners.len()));
        let blocks = faces.blocks(&mut angles, |face| faces.start(face));
        blocks.into_par_iter().zip(normals.par_chunks_mut(Faces::BLOCK)).for_each(|((block, mut rest), normals)| {
            // In a loop of their own, the scattered reads overlap instead of each waiting behind square roots.
            let first_edges = |face: usize| {
                let (corners, at) = (faces.get(face), |position: u32| mesh.positions[position as usize]);
                [(at(corners[1]) - at(corners[0])).as_vec3a(), (at(corners[2]) - at(corners[1])).as_vec3a()]
            };
            let edges: Vec<[Vec3A; 2]> = block.clone().map(first_edges).collect();
            for ((face, normal), edges) in block.zip(normals).zip(edges) {
                let corners = faces.get(face);
                let angles = rest.split_off_mut(..corners.len()).unwrap_or_default();
                *normal = measure_triangle(edges, angles).unwrap_or_else(|| measure_polygon(mesh, corners, angles));
            }
        });
        Self { normals, angles }
    }
}

#[inline]
fn angle_bytes(cosines: Vec3A) -> [u8; 3] {
    // Adding 2^23 rounds to an integer, and leaves it in the low bits.
    (angles_from_cosines(cosines) * 80.0 + 8_388_609.0).to_array().map(|angle| angle.to_bits() as u8)
}

/// The quick way works in f32, so it is only for triangles whose fourth powers fit.
#[inline]
fn measure_triangle([ab, bc]: [Vec3A; 2], angles: &mut [u8]) -> Option<PackedNormal> {
    let angles: &mut [u8; 3] = angles.try_into().ok()?;
    let squares = Vec3A::new(bc.length_squared(), (ab + bc).length_squared(), ab.length_squared());
    (squares.cmpgt(Vec3A::splat(1e-17)) & squares.cmplt(Vec3A::splat(1e17))).all().then(|| {
        let (beside, other) = (squares.yzx(), squares.zxy());
        *angles = angle_bytes((beside + other - squares) / ((beside * other).sqrt() * 2.0));
        PackedNormal::new(ab.cross(bc))
    })
}

fn measure_polygon(mesh: &Mesh, corners: &[u32], angles: &mut [u8]) -> PackedNormal {
    for (index, angle) in angles.iter_mut().enumerate() {
        let [back, on] = neighbours(corners, index).map(|other| mesh.position(other) - mesh.position(corners[index]));
        let cosine = back.dot(on) / (back.length_squared() * on.length_squared()).sqrt();
        *angle = angle_bytes(Vec3A::splat(if cosine.is_finite() { cosine as f32 } else { 0.0 }))[0];
    }
    PackedNormal::new(mesh.area_vector(corners).normalize_or_zero().as_vec3a())
}

#[inline]
fn tally_face(corners: &[u32], normal: Vec3A, angles: &[u8], tallies: &mut [Tally]) {
    let mut add = |index: usize, [previous, next]: [u32; 2]| {
        let tally = &mut tallies[corners[index] as usize];
        tally.normal += glam::Vec3::from(normal * f32::from(angles[index]));
        tally.openness = tally.openness.wrapping_add(next.wrapping_sub(previous));
    };
    if let &[a, b, c] = corners {
        add(0, [c, b]);
        add(1, [a, c]);
        add(2, [b, a]);
    } else {
        (0..corners.len()).for_each(|index| add(index, neighbours(corners, index)));
    }
}

/// The arc cosine to within a degree, which is plenty for a weight.
#[inline]
fn angles_from_cosines(cosines: Vec3A) -> Vec3A {
    let size = cosines.abs().min(Vec3A::splat(0.999_999));
    let acute = (1.0 - size).sqrt() * (std::f32::consts::FRAC_PI_2 - 0.168 * size);
    Vec3A::select(cosines.cmplt(Vec3A::ZERO), std::f32::consts::PI - acute, acute)
}

fn neighbours(corners: &[u32], index: usize) -> [u32; 2] {
    [corners[index.checked_sub(1).unwrap_or(corners.len() - 1)], *corners.get(index + 1).unwrap_or(&corners[0])]
}

/// Positions on an open edge that share their coordinates, as along the seams between patches, each with the first.
fn find_twins(mesh: &Mesh, tallies: &[Tally]) -> HashMap<u32, u32> {
    let open = (0..tallies.len()).filter(|&position| tallies[position].openness != 0);
    let mut keyed: Vec<_> = open.map(|position| (coordinate_key(mesh.positions[position]), position as u32)).collect();
    keyed.par_sort_unstable();
    let shared = keyed.chunk_by(|a, b| a.0 == b.0).filter(|same| same.len() > 1);
    shared.flat_map(|same| same.iter().map(|twin| (twin.1, same[0].1))).collect()
}

/// Equal for equal points: adding zero turns -0 into 0.
pub fn coordinate_key(point: glam::DVec3) -> [u64; 3] {
    (point + 0.0).to_array().map(f64::to_bits)
}

/// The normal of each corner at one position, within one smoothing group.
fn smooth_fan(facets: &Facets, fan: &[Wedge]) -> Vec<(u32, PackedNormal)> {
    let weighted =
        |wedge: &Wedge| (facets.normals[wedge.face as usize].vector(), f32::from(facets.angles[wedge.corner as usize]));
    let faces: Vec<(Vec3A, f32)> = fan.iter().map(weighted).collect();
    let whole: Vec3A = faces.iter().map(|(normal, angle)| normal * angle).sum();
    let least_cosine = CREASE_DEGREES.to_radians().cos();
    let smoothed = |own: Vec3A| match fan[0].group {
        AUTO_SMOOTH if fan.len() > LARGEST_FAN => own,
        AUTO_SMOOTH => faces.iter().filter(|face| face.0.dot(own) >= least_cosine).map(|face| face.0 * face.1).sum(),
        _ => whole,
    };
    fan.iter().zip(&faces).map(|(wedge, face)| (wedge.corner, PackedNormal::new(smoothed(face.0)))).collect()
}
