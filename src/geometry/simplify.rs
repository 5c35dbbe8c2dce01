//! Levels of detail: coarser versions of a mesh, for drawing while the camera moves.

use std::ops::Range;

use meshopt::{SimplifyOptions, VertexDataAdapter};
use rayon::prelude::*;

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

/// The finest first. `runs` are ranges of the mesh's triangle indices that are drawn separately.
pub fn build_levels(mesh: &Mesh, runs: impl Iterator<Item = Range<usize>>, bounds: &Bounds) -> Vec<Level> {
    let exact = mesh.indices(Primitive::Triangle);
    let mut run_of_vertex = vec![0; mesh.vertex_count()];
    for (run, range) in runs.enumerate() {
        for &vertex in &exact[range] {
            run_of_vertex[vertex as usize] = run as u32;
        }
    }
    let mut levels: Vec<Level> = Vec::new();
    loop {
        let finer = levels.last().map_or(exact, |level| &level.indices);
        let Some(triangles) = next_level(mesh, finer, bounds) else { return levels };
        levels.push(group_by_run(triangles, &run_of_vertex));
    }
}

/// `None` where `finer` is coarse enough, or cannot be reduced.
fn next_level(mesh: &Mesh, finer: &[u32], bounds: &Bounds) -> Option<Vec<[u32; 3]>> {
    if finer.len() <= COARSEST * 3 {
        return None;
    }
    let (used, renumbered) = compact(finer, mesh.vertex_count());
    // meshoptimizer works in f32, so it gets the mesh centred and at unit size.
    let centre = bounds.centre();
    let radius = bounds.radius();
    let normalised = |&vertex: &u32| ((mesh.position(vertex) - centre) / radius).as_vec3().to_array();
    let positions: Vec<[f32; 3]> = used.iter().map(normalised).collect();
    let coarser = coarsen(&renumbered, &positions, !mesh.uvs.is_empty());
    if coarser.is_empty() || coarser.len() >= finer.len() {
        return None;
    }
    let restore_numbers = |triangle: &[u32; 3]| triangle.map(|vertex| used[vertex as usize]);
    Some(coarser.as_chunks().0.iter().map(restore_numbers).collect())
}

/// A triangle goes to the run of its first vertex.
fn group_by_run(mut triangles: Vec<[u32; 3]>, run_of_vertex: &[u32]) -> Level {
    let run_of = |triangle: &[u32; 3]| run_of_vertex[triangle[0] as usize] as usize;
    triangles.par_sort_by_key(run_of);
    let mut runs = Vec::new();
    let mut start = 0;
    for run in triangles.chunk_by(|a, b| run_of(a) == run_of(b)) {
        let end = start + run.len() * 3;
        runs.push((run_of(&run[0]), start..end));
        start = end;
    }
    Level { indices: triangles.into_flattened(), runs }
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

fn coarsen(indices: &[u32], positions: &[[f32; 3]], textured: bool) -> Vec<u32> {
    let Ok(vertices) = VertexDataAdapter::new(bytemuck::cast_slice(positions), size_of::<[f32; 3]>(), 0) else {
        return Vec::new();
    };
    let triangle_count = indices.len() / 3;
    let is_large = triangle_count > COLLAPSE_AT_MOST;
    let reduction = if is_large { 4 } else { 2 };
    let target = triangle_count / reduction * 3;
    let cluster = || meshopt::simplify_sloppy(indices, &vertices, target, CLUSTER_ERROR, None);
    // Clustering smears textures across seams, so it is the last resort for a textured model.
    let coarser = if is_large && !textured {
        cluster()
    } else {
        let collapsed = meshopt::simplify(indices, &vertices, target, COLLAPSE_ERROR, SimplifyOptions::None, None);
        let is_near_target = collapsed.len() <= target * 3 / 2;
        if is_near_target { collapsed } else { cluster() }
    };
    if is_large { coarser } else { meshopt::optimize_vertex_cache(&coarser, positions.len()) }
}
