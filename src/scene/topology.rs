//! How a mesh hangs together: open edges, bad edges, empty faces and volume.

use rayon::prelude::*;

use super::Model;
use crate::geometry::{Mesh, coordinate_key};

/// Positions with equal coordinates count as one, so seams and triangle soups are not taken for holes.
#[derive(Debug)]
pub struct Topology {
    /// Edges of exactly one face, as positions.
    pub boundary_edges: Vec<[u32; 2]>,
    /// Edges of three faces or more.
    pub non_manifold_edges: Vec<[u32; 2]>,
    /// Edges whose two faces are wound against each other.
    pub miswound_edges: usize,
    /// Faces with no area.
    pub degenerate_faces: usize,
    /// Only for a closed surface that is wound consistently.
    pub volume: Option<f64>,
}

impl Model {
    /// Sorts every edge, the first time.
    pub fn topology(&self) -> &Topology {
        self.topology.get_or_init(|| analyse(self))
    }

    pub fn known_topology(&self) -> Option<&Topology> {
        self.topology.get()
    }
}

/// For each position, the first one with the same coordinates.
fn weld(mesh: &Mesh) -> Vec<u32> {
    let mut keyed: Vec<([u64; 3], u32)> = mesh.positions.iter().map(|&point| coordinate_key(point)).zip(0..).collect();
    keyed.par_sort_unstable();
    let mut first = vec![0; keyed.len()];
    for same in keyed.chunk_by(|a, b| a.0 == b.0) {
        same.iter().for_each(|entry| first[entry.1 as usize] = same[0].1);
    }
    first
}

fn is_degenerate(mesh: &Mesh, face: usize) -> bool {
    let triangles = &mesh.triangles()[mesh.faces.first_triangle(face)..mesh.faces.first_triangle(face + 1)];
    triangles.iter().all(|triangle| {
        let [a, b, c] = triangle.map(|vertex| mesh.position(vertex));
        (b - a).cross(c - a).length() <= (b - a).length_squared().max((c - a).length_squared()) * 1e-12
    })
}

fn analyse(model: &Model) -> Topology {
    let (mesh, welded) = (&model.mesh, weld(&model.mesh));
    let undirected = |&[from, to]: &[u32; 2]| [from.min(to), from.max(to)];
    let mut edges: Vec<[u32; 2]> = Vec::with_capacity(mesh.faces.corners.len());
    for face in 0..mesh.faces.count() {
        let start = edges.len();
        let ends = mesh.faces.edges(face).map(|edge| edge.map(|vertex| welded[mesh.position_index(vertex) as usize]));
        edges.extend(ends.filter(|[from, to]| from != to));
        // A face that has collapsed to a line borders nothing.
        if edges.len() - start < 3 {
            edges.truncate(start);
        }
    }
    edges.par_sort_unstable_by_key(undirected);
    let (mut boundary_edges, mut non_manifold_edges, mut miswound_edges) = (Vec::new(), Vec::new(), 0);
    for uses in edges.chunk_by(|a, b| undirected(a) == undirected(b)) {
        match uses {
            [only] => boundary_edges.push(*only),
            [one, other] => miswound_edges += usize::from(one == other),
            _ => non_manifold_edges.push(uses[0]),
        }
    }
    let closed = !edges.is_empty() && boundary_edges.len() + non_manifold_edges.len() + miswound_edges == 0;
    let cone = |triangle: &[u32; 3]| mesh.area_vector(triangle).dot(mesh.position(triangle[0]) - model.bounds.centre());
    Topology {
        boundary_edges,
        non_manifold_edges,
        miswound_edges,
        degenerate_faces: (0..mesh.faces.count()).into_par_iter().filter(|&face| is_degenerate(mesh, face)).count(),
        volume: closed.then(|| mesh.sum_over_triangles(cone).abs() / 6.0),
    }
}
