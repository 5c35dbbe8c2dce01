//! How a mesh hangs together: open edges, bad edges, empty faces and volume.

use std::ops::Range;

use glam::DVec3;
use rayon::prelude::*;

use super::Mesh;
use super::weld::weld_cracks;

/// A triangle whose height is at most this share of its length counts as having no area.
const DEGENERATE_ASPECT: f64 = 1e-12;

/// Positions that differ only by rounding count as one, so seams and triangle soups are not taken for holes.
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

impl Topology {
    /// Sorts every edge. The volume is measured from `centre`, which should lie near the mesh to keep it precise.
    pub fn of(mesh: &Mesh, centre: DVec3) -> Self {
        Self::of_faces(mesh, std::slice::from_ref(&(0..mesh.faces.count())), centre)
    }

    /// As if the mesh had only these faces.
    pub fn of_faces(mesh: &Mesh, faces: &[Range<usize>], centre: DVec3) -> Self {
        let mut half_edges = welded_half_edges(mesh, faces);
        half_edges.par_sort_unstable_by_key(undirected);
        let mut boundary_edges = Vec::new();
        let mut non_manifold_edges = Vec::new();
        let mut miswound_edges = 0;
        for uses in half_edges.chunk_by(|a, b| undirected(a) == undirected(b)) {
            match uses {
                [only] => boundary_edges.push(*only),
                [one, other] => miswound_edges += usize::from(one == other),
                _ => non_manifold_edges.push(uses[0]),
            }
        }
        let faulty_edges = boundary_edges.len() + non_manifold_edges.len() + miswound_edges;
        let is_closed = !half_edges.is_empty() && faulty_edges == 0;
        let volume = is_closed.then(|| enclosed_volume(mesh, faces, centre));
        let degenerate_faces = faces.par_iter().cloned().flatten().filter(|&face| is_degenerate(mesh, face)).count();
        Self { boundary_edges, non_manifold_edges, miswound_edges, degenerate_faces, volume }
    }
}

fn undirected(&[from, to]: &[u32; 2]) -> [u32; 2] {
    [from.min(to), from.max(to)]
}

/// The edges of each face, in the direction of its winding.
fn welded_half_edges(mesh: &Mesh, faces: &[Range<usize>]) -> Vec<[u32; 2]> {
    let welded = weld_cracks(mesh);
    let mut half_edges = Vec::with_capacity(mesh.faces.corners.len());
    for face in faces.iter().cloned().flatten() {
        let start = half_edges.len();
        for edge in mesh.faces.edges(face) {
            let [from, to] = edge.map(|vertex| welded[mesh.position_index(vertex) as usize]);
            if from != to {
                half_edges.push([from, to]);
            }
        }
        // A face that has collapsed to a line borders nothing.
        if half_edges.len() - start < 3 {
            half_edges.truncate(start);
        }
    }
    half_edges
}

/// Adds up the signed tetrahedra between `apex` and each triangle.
fn enclosed_volume(mesh: &Mesh, faces: &[Range<usize>], apex: DVec3) -> f64 {
    let triple_product = |triangle: &[u32; 3]| mesh.area_vector(triangle).dot(mesh.position(triangle[0]) - apex);
    mesh.sum_over_triangles(faces, triple_product).abs() / 6.0
}

fn is_degenerate(mesh: &Mesh, face: usize) -> bool {
    let triangles = &mesh.triangles()[mesh.faces.first_triangle(face)..mesh.faces.first_triangle(face + 1)];
    triangles.iter().all(|triangle| {
        let [a, b, c] = triangle.map(|vertex| mesh.position(vertex));
        let doubled_area = (b - a).cross(c - a).length();
        let squared_length = (b - a).length_squared().max((c - a).length_squared());
        doubled_area <= squared_length * DEGENERATE_ASPECT
    })
}
