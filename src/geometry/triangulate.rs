//! Cutting polygons into triangles that cover them exactly, with their winding.

use glam::{DVec2, DVec3};
use rayon::prelude::*;

use super::{Mesh, bulk_filled, sweep};

/// Ear clipping copes with untidy outlines, but can take cubic time; the sweep is the other way round.
const EARS_FIRST: usize = 64;
const EARS_AT_MOST: usize = 1024;

impl Mesh {
    /// Fills `triangulation`. Returns the faces that cross themselves so badly that they were only fanned.
    pub fn triangulate(&mut self) -> Vec<usize> {
        if self.faces.all_triangles() {
            return Vec::new();
        }
        let (faces, count) = (&self.faces, self.faces.count());
        let mut triangles = bulk_filled(0, faces.first_triangle(count) * 3);
        let blocks = faces.blocks(triangles.as_chunks_mut().0, |face| faces.first_triangle(face));
        let fanned = blocks.into_par_iter().flat_map_iter(|(block, room)| {
            let first = faces.first_triangle(block.start);
            let place = move |face: usize| faces.first_triangle(face) - first..faces.first_triangle(face + 1) - first;
            let mesh = &*self;
            block.filter(move |&face| !cut(mesh, faces.get(face), &mut room[place(face)]))
        });
        let fanned = fanned.collect();
        self.triangulation = triangles;
        fanned
    }
}

fn cut(mesh: &Mesh, corners: &[u32], room: &mut [[u32; 3]]) -> bool {
    for (triangle, pair) in room.iter_mut().zip(corners[1..].windows(2)) {
        *triangle = [corners[0], pair[0], pair[1]];
    }
    if corners.len() == 3 {
        return true;
    }
    if let &[a, b, c, d] = corners {
        let agreement = |one: [u32; 3], other: [u32; 3]| mesh.area_vector(&one).dot(mesh.area_vector(&other));
        if agreement([a, b, c], [a, c, d]) < 0.0 && agreement([b, c, d], [b, d, a]) >= 0.0 {
            room.copy_from_slice(&[[b, c, d], [b, d, a]]);
        }
        return true;
    }
    let normal = mesh.area_vector(corners);
    let fan_is_right = room.iter().all(|triangle| mesh.area_vector(triangle).dot(normal) >= 0.0);
    if normal == DVec3::ZERO || (fan_is_right && corners.len() <= EARS_FIRST) {
        return true;
    }
    let outline = flatten(mesh, corners, normal);
    let by_sweep = || sweep::triangulate(&outline).filter(|triangles| covers(&outline, triangles));
    let by_ears = || (corners.len() <= EARS_AT_MOST).then(|| clip_ears(&outline));
    let found = match corners.len() <= EARS_FIRST {
        true => by_ears().filter(|triangles| covers(&outline, triangles)).or_else(by_sweep).or_else(by_ears),
        false => by_sweep().or_else(by_ears),
    };
    let Some(found) = found.filter(|found| (1..=room.len()).contains(&found.len())) else {
        return fan_is_right;
    };
    // Repeated and collinear corners leave some slots over, which get triangles of no area.
    room.fill([corners[0]; 3]);
    for (triangle, [a, b, c]) in room.iter_mut().zip(found) {
        let order = if doubled_area(&outline, [a, b, c]) < 0.0 { [a, c, b] } else { [a, b, c] };
        *triangle = order.map(|corner| corners[corner as usize]);
    }
    true
}

/// Drops the axis nearest the normal, which keeps coordinates exact. The result runs anticlockwise.
fn flatten(mesh: &Mesh, corners: &[u32], normal: DVec3) -> Vec<DVec2> {
    let axis = normal.abs().max_position();
    let (x, y) = if normal[axis] > 0.0 { (axis + 1, axis + 2) } else { (axis + 2, axis + 1) };
    let origin = mesh.position(corners[0]);
    corners.iter().map(|&corner| mesh.position(corner) - origin).map(|p| DVec2::new(p[x % 3], p[y % 3]) + 0.0).collect()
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
    (covered - enclosed).abs() <= enclosed * 1e-7
}
