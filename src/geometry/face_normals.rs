//! The normal of each face, and the angle at each of its corners.

use std::f32::consts::{FRAC_PI_2, PI};
use std::ops::Range;

use glam::{DVec3, Vec3A, Vec4};
use rayon::prelude::*;

use super::triangulate::area_vector;
use super::wide_vector::{LANES, WideVector};
use super::{Faces, Mesh, PackedNormal, Positions, bulk_filled};

/// Makes a half turn fit in a byte.
const STEPS_PER_RADIAN: f32 = 80.0;
/// Adding 2^23 rounds an `f32` to an integer, and leaves that in its low bits. The extra 1 keeps angles above zero.
const ROUNDING_BIAS: f32 = 8_388_609.0;
/// Between these, the product of two squared edge lengths fits in an `f32`.
const MIN_SQUARED_LENGTH: f32 = 1e-17;
const MAX_SQUARED_LENGTH: f32 = 1e17;

pub struct FaceNormals {
    /// One for each face.
    pub normals: Vec<PackedNormal>,
    /// One for each corner, in steps of 1/80 radian.
    pub corner_angles: Vec<u8>,
}

impl FaceNormals {
    /// The mesh's corners must still index positions.
    pub fn of(mesh: &Mesh) -> Self {
        let faces = &mesh.faces;
        let mut normals = bulk_filled(PackedNormal::NONE, faces.count());
        let mut corner_angles = bulk_filled(0, faces.corners.len());
        let angle_blocks = faces.blocks(&mut corner_angles, |face| faces.start(face));
        let blocks = angle_blocks.into_par_iter().zip(normals.par_chunks_mut(Faces::BLOCK));
        blocks.for_each(|((block, angles), normals)| measure_block(mesh, block, normals, angles));
        Self { normals, corner_angles }
    }
}

/// The same normals as in [`FaceNormals`], without the angles.
pub fn triangle_normals(positions: &Positions, triangles: &[[u32; 3]]) -> Vec<PackedNormal> {
    let mut normals = vec![PackedNormal::NONE; triangles.len()];
    normals.par_chunks_mut(Faces::BLOCK).zip(triangles.par_chunks(Faces::BLOCK)).for_each(|(normals, triangles)| {
        let edges = fetch_edges(positions, triangles.iter().map(|corners| corners.as_slice()));
        for (group, edges) in edges.as_chunks().0.iter().enumerate() {
            let four = FourTriangles::new(edges);
            let quick_normals = four.normals();
            let places = normals[group * LANES..].iter_mut().zip(&triangles[group * LANES..]);
            for (lane, (normal, corners)) in places.take(LANES).enumerate() {
                *normal = if four.fits(lane) { quick_normals[lane] } else { polygon_normal(positions, corners) };
            }
        }
    });
    normals
}

fn measure_block(mesh: &Mesh, block: Range<usize>, normals: &mut [PackedNormal], mut angles_left: &mut [u8]) {
    let edges = fetch_edges(&mesh.positions, block.clone().map(|face| mesh.faces.get(face)));
    for (group, (normals, edges)) in normals.chunks_mut(LANES).zip(edges.as_chunks().0).enumerate() {
        let four = FourTriangles::new(edges);
        let quick_normals = four.normals();
        let [at_a, at_b, at_c] = four.angles();
        for (lane, normal) in normals.iter_mut().enumerate() {
            let corners = mesh.faces.get(block.start + group * LANES + lane);
            let angles = angles_left.split_off_mut(..corners.len()).unwrap_or_default();
            if angles.len() == 3 && four.fits(lane) {
                *normal = quick_normals[lane];
                angles.copy_from_slice(&[at_a[lane], at_b[lane], at_c[lane]]);
            } else {
                *normal = polygon_normal(&mesh.positions, corners);
                measure_polygon_angles(mesh, corners, angles);
            }
        }
    }
}

/// The first two edges of each face, padded to fill the lanes.
///
/// Positions are fetched in a loop of their own, so that cache misses overlap instead of waiting on square roots.
fn fetch_edges<'a>(positions: &Positions, faces: impl Iterator<Item = &'a [u32]>) -> Vec<[Vec3A; 2]> {
    let mut edges = Vec::with_capacity(faces.size_hint().0 + LANES);
    edges.extend(faces.map(|corners| positions.two_edges([corners[0], corners[1], corners[2]])));
    edges.resize(edges.len().next_multiple_of(LANES), [Vec3A::ZERO; 2]);
    edges
}

/// The fast path: the law of cosines in `f32`, on four triangles at a time.
struct FourTriangles {
    ab: WideVector,
    bc: WideVector,
    /// The squared length of the edge opposite each corner.
    opposite: [Vec4; 3],
    /// A bit for each lane.
    fitting: u32,
}

impl FourTriangles {
    #[inline(always)]
    fn new([first, second, third, fourth]: &[[Vec3A; 2]; LANES]) -> Self {
        let ab = WideVector::new([first[0], second[0], third[0], fourth[0]]);
        let bc = WideVector::new([first[1], second[1], third[1], fourth[1]]);
        let opposite = [bc.length_squared(), (ab + bc).length_squared(), ab.length_squared()];
        let mut fitting = u32::MAX;
        for squared in opposite {
            fitting &= squared.cmpgt(Vec4::splat(MIN_SQUARED_LENGTH)).bitmask();
            fitting &= squared.cmplt(Vec4::splat(MAX_SQUARED_LENGTH)).bitmask();
        }
        Self { ab, bc, opposite, fitting }
    }

    /// False for a triangle that is too large or too small for `f32`.
    #[inline(always)]
    fn fits(&self, lane: usize) -> bool {
        (self.fitting >> lane) & 1 != 0
    }

    #[inline(always)]
    fn normals(&self) -> [PackedNormal; LANES] {
        PackedNormal::of_lanes(self.ab.cross(self.bc))
    }

    /// For each corner, its angle in each triangle.
    #[inline(always)]
    fn angles(&self) -> [[u8; LANES]; 3] {
        let [a, b, c] = self.opposite;
        [angle_opposite(a, b, c), angle_opposite(b, c, a), angle_opposite(c, a, b)]
    }
}

/// Takes the squared lengths of three edges.
#[inline(always)]
fn angle_opposite(opposite: Vec4, incoming: Vec4, outgoing: Vec4) -> [u8; LANES] {
    quantised_angles((incoming + outgoing - opposite) / ((incoming * outgoing).sqrt() * 2.0))
}

fn polygon_normal(positions: &Positions, corners: &[u32]) -> PackedNormal {
    let area: DVec3 = area_vector(corners, |position| positions.at(position as usize));
    PackedNormal::new(area.normalize_or_zero().as_vec3a())
}

fn measure_polygon_angles(mesh: &Mesh, corners: &[u32], angles: &mut [u8]) {
    for (index, angle) in angles.iter_mut().enumerate() {
        let [previous, next] = neighbours(corners, index);
        let here = mesh.position(corners[index]);
        let to_previous = mesh.position(previous) - here;
        let to_next = mesh.position(next) - here;
        let cosine = to_previous.dot(to_next) / (to_previous.length_squared() * to_next.length_squared()).sqrt();
        let cosine = if cosine.is_finite() { cosine as f32 } else { 0.0 };
        *angle = quantised_angles(Vec4::splat(cosine))[0];
    }
}

#[inline(always)]
fn quantised_angles(cosines: Vec4) -> [u8; LANES] {
    let biased = approximate_acos(cosines) * STEPS_PER_RADIAN + ROUNDING_BIAS;
    biased.to_array().map(|angle| angle.to_bits() as u8)
}

/// The arc cosine to within a degree, which is plenty for a weight.
#[inline(always)]
fn approximate_acos(cosines: Vec4) -> Vec4 {
    let magnitude = cosines.abs().min(Vec4::splat(0.999_999));
    let acute = (1.0 - magnitude).sqrt() * (FRAC_PI_2 - 0.168 * magnitude);
    Vec4::select(cosines.cmplt(Vec4::ZERO), PI - acute, acute)
}

/// The corners before and after the one at `index`, going round the face.
pub fn neighbours(corners: &[u32], index: usize) -> [u32; 2] {
    let previous = if index == 0 { corners.len() - 1 } else { index - 1 };
    let next = if index + 1 == corners.len() { 0 } else { index + 1 };
    [corners[previous], corners[next]]
}

#[cfg(test)]
mod tests {
    use glam::dvec3;

    use super::*;

    #[test]
    fn every_lane_gets_its_own_normal_and_angles_at_any_size() {
        let mut points = Vec::new();
        for step in 0..Faces::BLOCK + 3 {
            let turn = step as f64;
            let size = [1.0, 1e-3, 1e-20, 1e20, 7.0][step % 5];
            let along = dvec3(turn.cos(), turn.sin(), 0.0);
            let across = along.cross(dvec3(0.3, (turn * 1.7).sin(), 1.0)).normalize();
            // Its angles are 90, 30 and 60 degrees.
            points.extend([DVec3::ZERO, along * size * 3_f64.sqrt(), across * size]);
        }
        let faces = Faces::with_storage((0..points.len() as u32).collect());
        let mesh = Mesh { positions: points.into(), faces, ..Mesh::default() };
        let measured = FaceNormals::of(&mesh);
        assert_eq!(triangle_normals(&mesh.positions, mesh.triangles()), measured.normals);
        for (corners, normal) in mesh.triangles().iter().zip(&measured.normals) {
            assert!(normal.vector().distance(mesh.area_vector(corners).normalize().as_vec3a()) < 0.002);
        }
        for (&steps, degrees) in measured.corner_angles.iter().zip([90.0, 30.0, 60.0].into_iter().cycle()) {
            assert!(((f32::from(steps - 1) / STEPS_PER_RADIAN).to_degrees() - degrees).abs() < 1.5);
        }
    }
}
