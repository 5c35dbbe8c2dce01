//! The normal of each face, and the angle at each of its corners.

use std::f32::consts::{FRAC_PI_2, PI};
use std::ops::Range;

use glam::{Vec3A, Vec3Swizzles};
use rayon::prelude::*;

use super::{Faces, Mesh, PackedNormal, bulk_filled};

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

    /// Frees the angles.
    pub fn into_normals(self) -> Vec<PackedNormal> {
        self.normals
    }
}

fn measure_block(mesh: &Mesh, block: Range<usize>, normals: &mut [PackedNormal], mut angles_left: &mut [u8]) {
    // Positions are fetched in a loop of their own, so that cache misses overlap instead of waiting on square roots.
    let edges: Vec<[Vec3A; 2]> = block.clone().map(|face| first_two_edges(mesh, face)).collect();
    for ((face, normal), edges) in block.zip(normals).zip(edges) {
        let corners = mesh.faces.get(face);
        let angles = angles_left.split_off_mut(..corners.len()).unwrap_or_default();
        *normal = measure_triangle(edges, angles).unwrap_or_else(|| measure_polygon(mesh, corners, angles));
    }
}

#[inline]
fn first_two_edges(mesh: &Mesh, face: usize) -> [Vec3A; 2] {
    let corners = mesh.faces.get(face);
    let a = mesh.positions.at(corners[0] as usize);
    let b = mesh.positions.at(corners[1] as usize);
    let c = mesh.positions.at(corners[2] as usize);
    [(b - a).as_vec3a(), (c - b).as_vec3a()]
}

/// The fast path: the law of cosines in `f32`. `None` for a polygon, or a triangle too large or small for that.
#[inline]
fn measure_triangle([ab, bc]: [Vec3A; 2], angles: &mut [u8]) -> Option<PackedNormal> {
    let angles: &mut [u8; 3] = angles.try_into().ok()?;
    // The squared length of the edge opposite each corner.
    let opposite = Vec3A::new(bc.length_squared(), (ab + bc).length_squared(), ab.length_squared());
    let fits = opposite.cmpgt(Vec3A::splat(MIN_SQUARED_LENGTH)) & opposite.cmplt(Vec3A::splat(MAX_SQUARED_LENGTH));
    if !fits.all() {
        return None;
    }
    let incoming = opposite.yzx();
    let outgoing = opposite.zxy();
    let cosines = (incoming + outgoing - opposite) / ((incoming * outgoing).sqrt() * 2.0);
    *angles = quantised_angles(cosines);
    Some(PackedNormal::new(ab.cross(bc)))
}

fn measure_polygon(mesh: &Mesh, corners: &[u32], angles: &mut [u8]) -> PackedNormal {
    for (index, angle) in angles.iter_mut().enumerate() {
        let [previous, next] = neighbours(corners, index);
        let here = mesh.position(corners[index]);
        let to_previous = mesh.position(previous) - here;
        let to_next = mesh.position(next) - here;
        let cosine = to_previous.dot(to_next) / (to_previous.length_squared() * to_next.length_squared()).sqrt();
        let cosine = if cosine.is_finite() { cosine as f32 } else { 0.0 };
        *angle = quantised_angles(Vec3A::splat(cosine))[0];
    }
    PackedNormal::new(mesh.area_vector(corners).normalize_or_zero().as_vec3a())
}

#[inline]
fn quantised_angles(cosines: Vec3A) -> [u8; 3] {
    let biased = approximate_acos(cosines) * STEPS_PER_RADIAN + ROUNDING_BIAS;
    biased.to_array().map(|angle| angle.to_bits() as u8)
}

/// The arc cosine to within a degree, which is plenty for a weight.
#[inline]
fn approximate_acos(cosines: Vec3A) -> Vec3A {
    let magnitude = cosines.abs().min(Vec3A::splat(0.999_999));
    let acute = (1.0 - magnitude).sqrt() * (FRAC_PI_2 - 0.168 * magnitude);
    Vec3A::select(cosines.cmplt(Vec3A::ZERO), PI - acute, acute)
}

/// The corners before and after the one at `index`, going round the face.
pub fn neighbours(corners: &[u32], index: usize) -> [u32; 2] {
    let previous = if index == 0 { corners.len() - 1 } else { index - 1 };
    let next = if index + 1 == corners.len() { 0 } else { index + 1 };
    [corners[previous], corners[next]]
}
