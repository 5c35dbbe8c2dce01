//! Levels of detail: coarser versions of a mesh, for drawing while the camera moves.

use std::ops::Range;

use meshopt::{SimplifyOptions, VertexDataAdapter};
use rayon::prelude::*;

use super::cluster::cluster;
use super::{Mesh, Primitive};
use crate::viewing::Bounds;

/// Above this many triangles, edge collapse would keep the user waiting, so vertices are clustered instead.
const COLLAPSE_AT_MOST: usize = 400_000;
/// A level with at most this many triangles is the last.
const COARSEST: usize = 4000;
/// How far edge collapse may move the surface, as a share of the mesh's size.
const COLLAPSE_ERROR: f32 = 0.02;
/// Clustering may move it by any amount.
const CLUSTER_ERROR: f32 = 1.0;

/// Triangles over the mesh's own vertices, so normals, UVs and colours carry over.
#[derive(Debug)]
pub struct Level {
    pub indices: Vec<u32>,
    /// The number of each run that still has triangles, with its range of `indices`.
    pub runs: Vec<(usize, Range<usize>)>,
}

/// A triangle, and the run that it is drawn with.
type RunTriangle = (usize, [u32; 3]);

/// The finest first. `runs` are ranges of the mesh's triangle indices, each with a number that it may share with others.
/// A simplified triangle keeps the number of the surface that it came from.
pub fn build_levels(mesh: &Mesh, mut runs: Vec<(usize, Range<usize>)>, bounds: &Bounds) -> Vec<Level> {
    runs.sort_by_key(|(run, _)| *run);
    let mut levels: Vec<Level> = Vec::new();
    loop {
        let indices = levels.last().map_or(mesh.indices(Primitive::Triangle), |level| &level.indices);
        if indices.len() <= COARSEST * 3 {
            return levels;
        }
        let finer = SplitMesh::new(mesh, indices, levels.last().map_or(&runs, |level| &level.runs), bounds);
        let coarser = finer.coarsen(!mesh.uvs.is_empty());
        if coarser.is_empty() || coarser.len() * 3 >= indices.len() {
            return levels;
        }
        levels.push(group_by_run(coarser));
    }
}

/// Triangles in which each run has vertices of its own. Edge collapse takes the borders between runs for seams, and
/// moves both sides of one together.
#[derive(Default)]
struct SplitMesh {
    indices: Vec<u32>,
    /// Centred and at unit size, since meshoptimizer works in f32.
    positions: Vec<[f32; 3]>,
    /// For each vertex, the mesh's own.
    sources: Vec<u32>,
    /// For each vertex, ascending.
    runs: Vec<u32>,
}

impl SplitMesh {
    /// `runs` are in the order of their numbers.
    fn new(mesh: &Mesh, indices: &[u32], runs: &[(usize, Range<usize>)], bounds: &Bounds) -> Self {
        let centre = bounds.centre();
        let radius = bounds.radius();
        let mut split = Self::default();
        let mut latest_copies = vec![u32::MAX; mesh.vertex_count()];
        for (run, range) in runs {
            for &vertex in &indices[range.clone()] {
                let copy = &mut latest_copies[vertex as usize];
                if split.runs.get(*copy as usize) != Some(&(*run as u32)) {
                    *copy = split.sources.len() as u32;
                    split.positions.push(((mesh.position(vertex) - centre) / radius).as_vec3().to_array());
                    split.sources.push(vertex);
                    split.runs.push(*run as u32);
                }
                split.indices.push(*copy);
            }
        }
        split
    }

    fn coarsen(&self, textured: bool) -> Vec<RunTriangle> {
        let bytes = bytemuck::cast_slice(&self.positions);
        let Ok(vertices) = VertexDataAdapter::new(bytes, size_of::<[f32; 3]>(), 0) else { return Vec::new() };
        let triangle_count = self.indices.len() / 3;
        let is_large = triangle_count > COLLAPSE_AT_MOST;
        let reduction = if is_large { 4 } else { 2 };
        let target = triangle_count / reduction * 3;
        let restore = |mut indices: Vec<u32>| {
            if !is_large {
                indices = meshopt::optimize_vertex_cache(&indices, self.positions.len());
            }
            indices.as_chunks().0.iter().map(|corners: &[u32; 3]| self.restore(corners[0], *corners)).collect()
        };
        // Clustering smears textures across seams, so it is the last resort for a textured model.
        if textured || !is_large {
            let collapsed =
                meshopt::simplify(&self.indices, &vertices, target, COLLAPSE_ERROR, SimplifyOptions::None, None);
            if collapsed.len() <= target * 3 / 2 {
                return restore(collapsed);
            }
        }
        if self.runs.first() == self.runs.last() {
            return restore(meshopt::simplify_sloppy(&self.indices, &vertices, target, CLUSTER_ERROR, None));
        }
        // meshoptimizer's clustering keeps the shape better, but does not tell where each triangle came from.
        let clustered = cluster(self.indices.as_chunks().0, &self.positions, target / 3);
        clustered.iter().map(|triangle| self.restore(self.indices[triangle.source * 3], triangle.corners)).collect()
    }

    /// A triangle over the mesh's own vertices, in the run of `owner`.
    fn restore(&self, owner: u32, corners: [u32; 3]) -> RunTriangle {
        (self.runs[owner as usize] as usize, corners.map(|vertex| self.sources[vertex as usize]))
    }
}

fn group_by_run(mut triangles: Vec<RunTriangle>) -> Level {
    triangles.par_sort_by_key(|(run, _)| *run);
    let mut runs = Vec::new();
    let mut start = 0;
    for run in triangles.chunk_by(|a, b| a.0 == b.0) {
        let end = start + run.len() * 3;
        runs.push((run[0].0, start..end));
        start = end;
    }
    Level { indices: triangles.iter().flat_map(|(_, corners)| *corners).collect(), runs }
}

/// The vertices in use, and the indices renumbered to match.
pub fn compact(indices: &[u32], vertex_count: usize) -> (Vec<u32>, Vec<u32>) {
    const UNUSED: u32 = u32::MAX;
    let mut used = Vec::new();
    let mut new_numbers = vec![UNUSED; vertex_count];
    let mut renumbered = Vec::with_capacity(indices.len());
    for &vertex in indices {
        let number = &mut new_numbers[vertex as usize];
        if *number == UNUSED {
            *number = used.len() as u32;
            used.push(vertex);
        }
        renumbered.push(*number);
    }
    (used, renumbered)
}

#[cfg(test)]
mod tests {
    use glam::{DVec3, dvec3};

    use super::*;
    use crate::geometry::Faces;

    const SIDE: u32 = 96;

    /// A flat sheet of unit squares, each in the run that `run_at` gives for its middle.
    fn sheet_levels(run_at: impl Fn(DVec3) -> usize) -> (Mesh, Vec<Level>) {
        let mut positions = Vec::new();
        let mut corners = Vec::new();
        let mut runs = Vec::new();
        for y in 0..=SIDE {
            for x in 0..=SIDE {
                let position = dvec3(x.into(), y.into(), 0.0);
                let vertex = positions.len() as u32;
                positions.push(position);
                if x < SIDE && y < SIDE {
                    runs.push((run_at(position + 0.5), corners.len()..corners.len() + 6));
                    corners.extend([0, 1, SIDE + 2, 0, SIDE + 2, SIDE + 1].map(|step| vertex + step));
                }
            }
        }
        let mesh = Mesh { positions: positions.into(), faces: Faces::with_storage(corners), ..Mesh::default() };
        let levels = build_levels(&mesh, runs, &mesh.bounds_of(&mesh.faces.corners));
        assert!(levels.last().unwrap().indices.len() <= COARSEST * 3);
        (mesh, levels)
    }

    #[test]
    fn each_run_keeps_its_own_ground() {
        let run_at = |point: DVec3| (point.x as usize / 24 + point.y as usize / 24) % 2;
        let (mesh, levels) = sheet_levels(run_at);
        for level in levels {
            for (run, range) in level.runs {
                let mut area = 0.0;
                for triangle in level.indices[range].chunks(3).filter(|corners| mesh.area_vector(corners).z != 0.0) {
                    let middle = triangle.iter().map(|&vertex| mesh.position(vertex)).sum::<DVec3>() / 3.0;
                    assert_eq!(run_at(middle), run);
                    area += mesh.area_vector(triangle).z / 2.0;
                }
                assert_eq!(area, f64::from(SIDE * SIDE / 2));
            }
        }
    }

    #[test]
    fn many_small_runs_still_get_simpler() {
        let (mesh, levels) = sheet_levels(|point| point.y as usize * SIDE as usize + point.x as usize);
        let level = &levels[0];
        for (run, range) in &level.runs {
            let square = dvec3(f64::from(*run as u32 % SIDE), f64::from(*run as u32 / SIDE), 0.0);
            assert!(level.indices[range.clone()].iter().all(|&vertex| mesh.position(vertex).distance(square) < 5.0));
        }
        let area: f64 = level.indices.chunks(3).map(|triangle| mesh.area_vector(triangle).z / 2.0).sum();
        assert!(area > f64::from(SIDE * SIDE) * 0.94, "{area}");
    }
}
