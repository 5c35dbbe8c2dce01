//! The edges of a model's polygons, as line segments.

use std::collections::BTreeMap;

use rayon::prelude::*;

use super::CutIndices;
use crate::geometry::{Mesh, Primitive};
use crate::scene::{Lod, Model, Run};

/// The edges of the faces that share a part and a material.
pub struct EdgeGroup {
    /// The first of their runs.
    pub run: Run,
    /// Pairs of vertices.
    pub indices: Vec<u32>,
}

/// The edges of the polygons that `keeps` accepts. A cut has only triangles.
pub fn polygon_edges(model: &Model, lod: Lod<'_>, keeps: impl Fn(&[u32]) -> bool) -> Vec<EdgeGroup> {
    let mesh = &model.mesh;
    let mut groups: BTreeMap<[u32; 3], (Run, Vec<[u32; 2]>)> = BTreeMap::new();
    let mut add_edges = |run: &Run, polygons: &mut dyn Iterator<Item = &[u32]>| {
        let (_, edges) = groups.entry(run.batch_key()).or_insert_with(|| (run.clone(), Vec::new()));
        for corners in polygons.filter(|corners| keeps(corners)) {
            edges.extend(sides(mesh, corners));
        }
    };
    if let Some(cut) = CutIndices::of(model, Primitive::Triangle, lod) {
        for span in cut.spans() {
            add_edges(span.run, &mut span.indices.chunks(3));
        }
    } else {
        for run in model.runs_of(Primitive::Triangle) {
            add_edges(run, &mut run.elements.clone().map(|face| mesh.faces.get(face)));
        }
    }
    groups.into_values().map(|(run, edges)| EdgeGroup { run, indices: without_repeats(mesh, edges) }).collect()
}

/// Pairs of vertices.
pub fn triangle_edges(mesh: &Mesh, indices: &[u32]) -> Vec<u32> {
    without_repeats(mesh, indices.chunks(3).flat_map(|corners| sides(mesh, corners)).collect())
}

/// Each has its lower position first.
fn sides(mesh: &Mesh, corners: &[u32]) -> impl Iterator<Item = [u32; 2]> {
    corners.iter().zip(corners.iter().cycle().skip(1)).map(|(&start, &end)| {
        let is_ascending = mesh.position_index(start) < mesh.position_index(end);
        if is_ascending { [start, end] } else { [end, start] }
    })
}

/// Edges between the same two positions are one, whatever their normals and UVs.
fn without_repeats(mesh: &Mesh, mut edges: Vec<[u32; 2]>) -> Vec<u32> {
    let positions = |edge: &[u32; 2]| edge.map(|vertex| mesh.position_index(vertex));
    edges.par_sort_unstable_by_key(positions);
    edges.dedup_by_key(|edge| positions(edge));
    edges.into_flattened()
}
