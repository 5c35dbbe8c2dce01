//! Coarser versions of a model, for drawing while the camera moves.

use std::ops::Range;

use meshopt::{SimplifyOptions, VertexDataAdapter};
use rayon::prelude::*;

use super::Model;
use crate::geometry::Primitive;

/// Above this many triangles, edge collapse would keep the user waiting, so vertices are clustered instead.
const COLLAPSE_AT_MOST: usize = 400_000;
const COARSEST: usize = 4000;

/// Triangles over the model's own vertices, so normals, UVs and colours carry over.
#[derive(Debug)]
pub struct Level {
    pub indices: Vec<u32>,
    /// Each of the model's triangle runs that survives, by index, with its stretch of `indices`.
    pub runs: Vec<(usize, Range<usize>)>,
}

impl Model {
    /// The finest first. Empty until [`Self::simplify`] has finished.
    pub fn levels(&self) -> &[Level] {
        self.levels.get().map_or(&[], Vec::as_slice)
    }

    /// The finest level with at most the share `detail` of the triangles, or else the coarsest. `None` is the exact mesh.
    pub fn level_for(&self, detail: f64) -> Option<usize> {
        let coarsest = self.levels().len().checked_sub(1).filter(|_| detail < 1.0)?;
        let fits = |level: &usize| self.triangles_at(Some(*level)) as f64 <= self.triangles_at(None) as f64 * detail;
        Some((0..coarsest).find(fits).unwrap_or(coarsest))
    }

    pub fn triangles_at(&self, level: Option<usize>) -> usize {
        level.map_or(self.mesh.count(Primitive::Triangle), |level| self.levels()[level].indices.len() / 3)
    }

    /// Builds the levels, once. It takes a while, so call it off the thread that draws.
    pub fn simplify(&self) {
        self.levels.get_or_init(|| build_levels(self));
    }
}

fn build_levels(model: &Model) -> Vec<Level> {
    let (mesh, centre, radius) = (&model.mesh, model.bounds.centre(), model.bounds.radius());
    let mut run_of_vertex = vec![0; mesh.vertex_count()];
    for (index, run) in (0u32..).zip(model.runs_of(Primitive::Triangle)) {
        model.indices(run).iter().for_each(|&vertex| run_of_vertex[vertex as usize] = index);
    }
    let mut levels: Vec<Level> = Vec::new();
    loop {
        let source = levels.last().map_or(mesh.indices(Primitive::Triangle), |level| &level.indices);
        if source.len() <= COARSEST * 3 {
            return levels;
        }
        let (used, local) = compact(source, mesh.vertex_count());
        let place = |&vertex: &u32| ((mesh.position(vertex) - centre) / radius).as_vec3().to_array();
        let positions: Vec<[f32; 3]> = used.iter().map(place).collect();
        let coarser = coarsen(&local, &positions, !mesh.uvs.is_empty());
        if coarser.is_empty() || coarser.len() >= source.len() {
            return levels;
        }
        let restore = |triangle: &[u32; 3]| triangle.map(|vertex| used[vertex as usize]);
        let mut triangles: Vec<[u32; 3]> = coarser.as_chunks().0.iter().map(restore).collect();
        let run_of = |triangle: &[u32; 3]| run_of_vertex[triangle[0] as usize] as usize;
        triangles.par_sort_by_key(run_of);
        let mut end = 0;
        let runs = triangles.chunk_by(|a, b| run_of(a) == run_of(b)).map(|run| {
            end += run.len() * 3;
            (run_of(&run[0]), end - run.len() * 3..end)
        });
        levels.push(Level { runs: runs.collect(), indices: triangles.into_flattened() });
    }
}

/// The vertices in use, and the indices renumbered to match.
pub fn compact(indices: &[u32], vertex_count: usize) -> (Vec<u32>, Vec<u32>) {
    let (mut used, mut slots) = (Vec::new(), vec![u32::MAX; vertex_count]);
    let renumber = |&vertex: &u32| {
        if slots[vertex as usize] == u32::MAX {
            slots[vertex as usize] = used.len() as u32;
            used.push(vertex);
        }
        slots[vertex as usize]
    };
    let local = indices.iter().map(renumber).collect();
    (used, local)
}

fn coarsen(indices: &[u32], positions: &[[f32; 3]], textured: bool) -> Vec<u32> {
    let Ok(vertices) = VertexDataAdapter::new(bytemuck::cast_slice(positions), 12, 0) else { return Vec::new() };
    let large = indices.len() > COLLAPSE_AT_MOST * 3;
    let target = indices.len() / if large { 12 } else { 6 } * 3;
    // Clustering smears textures across seams, so it is the last resort for a textured model.
    let collapsed = (textured || !large)
        .then(|| meshopt::simplify(indices, &vertices, target, 0.02, SimplifyOptions::None, None))
        .filter(|collapsed| collapsed.len() <= target * 3 / 2);
    let coarser = collapsed.unwrap_or_else(|| meshopt::simplify_sloppy(indices, &vertices, target, 1.0, None));
    if large { coarser } else { meshopt::optimize_vertex_cache(&coarser, positions.len()) }
}
