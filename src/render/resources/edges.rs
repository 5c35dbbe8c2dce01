//! The edges of a model's polygons, as line segments.

use rayon::prelude::*;

use crate::geometry::Primitive;
use crate::scene::Model;

/// For each part, the outlines of the polygons that `keeps` accepts: each edge once, as a pair of positions.
/// A simplified `level` has only triangles to outline.
pub fn part_edges(model: &Model, level: Option<usize>, keeps: impl Fn(&[u32]) -> bool) -> Vec<Vec<u32>> {
    let mesh = &model.mesh;
    let mut parts: Vec<Vec<[u32; 2]>> = vec![Vec::new(); model.parts.len()];
    let mut outline = |part: u32, corners: &[u32]| {
        if keeps(corners) {
            let starts = corners.iter().map(|&vertex| mesh.position_index(vertex));
            let ends = starts.clone().cycle().skip(1);
            parts[part as usize].extend(starts.zip(ends).map(|(start, end)| [start.min(end), start.max(end)]));
        }
    };
    let runs = model.runs_of(Primitive::Triangle);
    if let Some(level) = level.map(|level| &model.levels()[level]) {
        for (run, range) in &level.runs {
            for triangle in level.indices[range.clone()].chunks(3) {
                outline(runs[*run].part, triangle);
            }
        }
    } else {
        for run in runs {
            for face in run.elements.clone() {
                outline(run.part, mesh.faces.get(face));
            }
        }
    }
    parts.into_iter().map(without_repeats).collect()
}

fn without_repeats(mut edges: Vec<[u32; 2]>) -> Vec<u32> {
    edges.par_sort_unstable();
    edges.dedup();
    edges.into_flattened()
}
