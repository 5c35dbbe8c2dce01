//! Cutting polygons into triangles that cover them exactly, with their winding.

use glam::{DVec2, DVec3};
use rayon::prelude::*;

use super::{Faces, bulk_filled, sweep};

/// Up to this many corners, ear clipping is tried first, since it copes better with untidy outlines than the sweep.
const EARS_FIRST: usize = 64;
/// Above this many it is not tried at all, since it can take cubic time.
const EARS_AT_MOST: usize = 1024;
/// By what share of an outline's area its triangles' area may differ.
const AREA_TOLERANCE: f64 = 1e-7;

pub struct Triangulation {
    pub indices: Vec<u32>,
    /// The faces that cross themselves so badly that they were only fanned.
    pub fanned_faces: Vec<usize>,
}

pub fn triangulate(faces: &Faces, position: impl Fn(u32) -> DVec3 + Copy + Send + Sync) -> Triangulation {
    let mut indices = bulk_filled(0, faces.first_triangle(faces.count()) * 3);
    let blocks = faces.blocks(indices.as_chunks_mut().0, |face| faces.first_triangle(face));
    let fanned_faces = blocks.into_par_iter().flat_map_iter(|(block, triangles)| {
        let first = faces.first_triangle(block.start);
        let mut fanned = Vec::new();
        for face in block {
            let own = faces.first_triangle(face) - first..faces.first_triangle(face + 1) - first;
            if !triangulate_face(faces.get(face), position, &mut triangles[own]) {
                fanned.push(face);
            }
        }
        fanned
    });
    let fanned_faces = fanned_faces.collect();
    Triangulation { indices, fanned_faces }
}

/// Twice the area of a polygon, along its normal.
#[inline]
pub fn area_vector(corners: &[u32], position: impl Fn(u32) -> DVec3) -> DVec3 {
    let first = position(corners[0]);
    corners[1..].windows(2).map(|pair| (position(pair[0]) - first).cross(position(pair[1]) - first)).sum()
}

/// Fills `slots` with a fan, and then with something better if need be. Returns whether the result covers the face.
fn triangulate_face(corners: &[u32], position: impl Fn(u32) -> DVec3 + Copy, slots: &mut [[u32; 3]]) -> bool {
    for (triangle, pair) in slots.iter_mut().zip(corners[1..].windows(2)) {
        *triangle = [corners[0], pair[0], pair[1]];
    }
    if corners.len() == 3 {
        return true;
    }
    if let &[a, b, c, d] = corners {
        // A concave quad folds over along one diagonal, which turns its two triangles against each other.
        let agreement = |one: [u32; 3], other: [u32; 3]| area_vector(&one, position).dot(area_vector(&other, position));
        if agreement([a, b, c], [a, c, d]) < 0.0 && agreement([b, c, d], [b, d, a]) >= 0.0 {
            slots.copy_from_slice(&[[b, c, d], [b, d, a]]);
        }
        return true;
    }
    let normal = area_vector(corners, position);
    let fan_is_right = slots.iter().all(|triangle| area_vector(triangle, position).dot(normal) >= 0.0);
    if normal == DVec3::ZERO || (fan_is_right && corners.len() <= EARS_FIRST) {
        return true;
    }
    let outline = flatten(corners, position, normal);
    let found = triangulate_outline(&outline);
    let Some(found) = found.filter(|found| (1..=slots.len()).contains(&found.len())) else {
        return fan_is_right;
    };
    // Repeated and collinear corners leave some slots over, which get triangles of no area.
    slots.fill([corners[0]; 3]);
    for (triangle, [a, b, c]) in slots.iter_mut().zip(found) {
        let order = if doubled_area(&outline, [a, b, c]) < 0.0 { [a, c, b] } else { [a, b, c] };
        *triangle = order.map(|corner| corners[corner as usize]);
    }
    true
}

fn triangulate_outline(outline: &[DVec2]) -> Option<Vec<[u32; 3]>> {
    let by_sweep = || sweep::triangulate(outline).filter(|triangles| covers(outline, triangles));
    if outline.len() > EARS_AT_MOST {
        return by_sweep();
    }
    if outline.len() > EARS_FIRST {
        return Some(by_sweep().unwrap_or_else(|| clip_ears(outline)));
    }
    let by_ears = clip_ears(outline);
    if covers(outline, &by_ears) {
        return Some(by_ears);
    }
    Some(by_sweep().unwrap_or(by_ears))
}

/// Drops the axis nearest the normal, which keeps coordinates exact. The result runs anticlockwise.
fn flatten(corners: &[u32], position: impl Fn(u32) -> DVec3, normal: DVec3) -> Vec<DVec2> {
    let axis = normal.abs().max_position();
    let (x, y) = if normal[axis] > 0.0 { (axis + 1, axis + 2) } else { (axis + 2, axis + 1) };
    let origin = position(corners[0]);
    let project = |&corner: &u32| {
        let offset = position(corner) - origin;
        // Adding zero turns -0 into 0, since the sweep compares bits.
        DVec2::new(offset[x % 3], offset[y % 3]) + 0.0
    };
    corners.iter().map(project).collect()
}

fn clip_ears(outline: &[DVec2]) -> Vec<[u32; 3]> {
    let mut indices: Vec<u32> = Vec::new();
    earcut::Earcut::new().earcut(outline.iter().map(DVec2::to_array), &[], &mut indices);
    indices.as_chunks().0.to_vec()
}

fn doubled_area(outline: &[DVec2], triangle: [u32; 3]) -> f64 {
    let [a, b, c] = triangle.map(|corner| outline[corner as usize]);
    (b - a).perp_dot(c - a)
}

/// Triangles that overlap or spill outside add up to more than the outline's area.
fn covers(outline: &[DVec2], triangles: &[[u32; 3]]) -> bool {
    let enclosed: f64 = outline.windows(2).map(|pair| pair[0].perp_dot(pair[1])).sum();
    let covered: f64 = triangles.iter().map(|&triangle| doubled_area(outline, triangle).abs()).sum();
    (covered - enclosed).abs() <= enclosed * AREA_TOLERANCE
}
