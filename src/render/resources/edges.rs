//! The edges of a model's polygons, as line segments.

use std::collections::BTreeMap;

use rayon::prelude::*;

use crate::geometry::{Mesh, Primitive};
use crate::scene::{Model, Run};

/// The edges of the faces that share a part and a material.
pub struct EdgeGroup {
    /// The first of their runs.
    pub run: Run,
    /// Pairs of vertices.
    pub indices: Vec<u32>,
}

/// The outlines of the polygons that `keeps` accepts. A simplified `level` has only triangles to outline.
pub fn polygon_edges(model: &Model, level: Option<usize>, keeps: impl Fn(&[u32]) -> bool) -> Vec<EdgeGroup> {
    let mesh = &model.mesh;
    let mut groups: BTreeMap<[u32; 3], (Run, Vec<[u32; 2]>)> = BTreeMap::new();
    let mut outline = |run: &Run, polygons: &mut dyn Iterator<Item = &[u32]>| {
        let (_, edges) = groups.entry(run.batch_key()).or_insert_with(|| (run.clone(), Vec::new()));
        for corners in polygons.filter(|corners| keeps(corners)) {
            for (&start, &end) in corners.iter().zip(corners.iter().cycle().skip(1)) {
                let is_ascending = mesh.position_index(start) < mesh.position_index(end);
                edges.push(if is_ascending { [start, end] } else { [end, start] });
            }
        }
    };
    let runs = model.runs_of(Primitive::Triangle);
    if let Some(level) = level.map(|level| &model.levels()[level]) {
        for (run, range) in &level.runs {
            outline(&runs[*run], &mut level.indices[range.clone()].chunks(3));
        }
    } else {
        for run in runs {
            outline(run, &mut run.elements.clone().map(|face| mesh.faces.get(face)));
        }
    }
    groups.into_values().map(|(run, edges)| EdgeGroup { run, indices: without_repeats(mesh, edges) }).collect()
}

/// Edges between the same two positions are one, whatever their normals and UVs.
fn without_repeats(mesh: &Mesh, mut edges: Vec<[u32; 2]>) -> Vec<u32> {
    let positions = |edge: &[u32; 2]| edge.map(|vertex| mesh.position_index(vertex));
    edges.par_sort_unstable_by_key(positions);
    edges.dedup_by_key(|edge| positions(edge));
    edges.into_flattened()
}
