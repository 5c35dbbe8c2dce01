//! Simplifying one group of triangles, without moving the border that it shares with others.

use std::ops::Range;

use glam::{Vec2, Vec3, Vec3A};
use meshopt::{SimplifyOptions, VertexDataAdapter};

use super::surface::Triangle;
use super::vertex_clustering::{representatives, surviving_triangles};
use crate::geometry::Mesh;
use crate::viewing::Bounds;

/// Lengths here are shares of the group's radius. This is how far edge collapse may move the surface.
const COLLAPSE_ERROR: f32 = 0.12;
/// The sizes of cell that vertex clustering tries, in turn.
const CELL_SIZES: [f32; 10] = [0.004, 0.008, 0.016, 0.03, 0.045, 0.065, 0.09, 0.13, 0.18, 0.25];
/// The error of vertex clustering, as a share of the cell's size.
const CELL_ERROR: f32 = 0.4;
/// How much a change of normal or colour counts, beside a change of position.
const NORMAL_WEIGHT: f32 = 0.25;
const COLOUR_WEIGHT: f32 = 0.5;
/// Normals that differ by more than 25 degrees make a crease.
const CREASE_COSINE: f32 = 0.9;
/// Normals count only in a group with no more than this share of its wedges on creases.
const MOST_CREASED: f64 = 0.01;

pub struct Simplified {
    pub triangles: Vec<Triangle>,
    /// In the mesh's units.
    pub error: f64,
}

/// The corners at one position that have the same run and UVs. Edge collapse takes the borders between wedges for
/// seams, and moves both sides of one together. Normals make no seams, or a faceted mesh could not be simplified.
struct Wedge {
    run: u32,
    place: u32,
    /// The mesh's vertices that it stands for, as a range of `Patch::vertices`.
    vertices: Range<usize>,
}

/// A group's triangles as a small mesh of their own.
pub struct Patch<'a> {
    mesh: &'a Mesh,
    radius: f64,
    /// Of wedges.
    indices: Vec<u32>,
    /// Those at one place are consecutive.
    wedges: Vec<Wedge>,
    vertices: Vec<u32>,
    /// For each wedge. Centred and at unit size, since meshoptimizer works in f32.
    positions: Vec<Vec3>,
    /// For each wedge.
    is_locked: Vec<bool>,
}

impl<'a> Patch<'a> {
    /// `place_of` gives one number to all vertices that have the same coordinates, and `is_shared` takes that number.
    pub fn new(
        mesh: &'a Mesh,
        triangles: &[Triangle],
        bounds: &Bounds,
        place_of: impl Fn(u32) -> u32,
        is_shared: impl Fn(u32) -> bool,
    ) -> Self {
        let vertex_at = |corner: u32| triangles[corner as usize / 3].corners[corner as usize % 3];
        let likeness = |corner: u32| {
            let vertex = vertex_at(corner);
            let uv = mesh.uvs.get(vertex as usize);
            let second_uv = mesh.second_uvs.get(mesh.position_index(vertex) as usize);
            let bits = |uv: Option<&Vec2>| uv.map_or([0; 2], |uv| uv.to_array().map(f32::to_bits));
            (triangles[corner as usize / 3].run, bits(uv), bits(second_uv))
        };
        let corner_count = triangles.len() as u32 * 3;
        // The place is in the high half and the corner in the low, since plain numbers sort fastest.
        let mut keys: Vec<u64> =
            (0..corner_count).map(|corner| u64::from(place_of(vertex_at(corner))) << 32 | u64::from(corner)).collect();
        keys.sort_unstable();

        let centre = bounds.centre();
        let mut patch = Self {
            mesh,
            radius: bounds.radius(),
            indices: vec![0; keys.len()],
            wedges: Vec::new(),
            vertices: Vec::new(),
            positions: Vec::new(),
            is_locked: Vec::new(),
        };
        let identity = |key: u64| (vertex_at(key as u32), triangles[key as u32 as usize / 3].run);
        for at_place in keys.chunk_by_mut(|a, b| a >> 32 == b >> 32) {
            let place = (at_place[0] >> 32) as u32;
            let is_plain = at_place.iter().all(|&key| identity(key) == identity(at_place[0]));
            if !is_plain {
                at_place.sort_by_key(|&key| (likeness(key as u32), vertex_at(key as u32)));
            }
            for alike in at_place.chunk_by(|&a, &b| is_plain || likeness(a as u32) == likeness(b as u32)) {
                let first = patch.vertices.len();
                for &key in alike {
                    patch.indices[key as u32 as usize] = patch.wedges.len() as u32;
                    if patch.vertices[first..].last() != Some(&vertex_at(key as u32)) {
                        patch.vertices.push(vertex_at(key as u32));
                    }
                }
                let (vertex, run) = identity(alike[0]);
                patch.wedges.push(Wedge { run, place, vertices: first..patch.vertices.len() });
                patch.positions.push(((mesh.position(vertex) - centre) / patch.radius).as_vec3());
                patch.is_locked.push(is_shared(place));
            }
        }
        patch
    }

    /// Aims at `target` triangles. Where edge collapse gets less than half way, and `may_cluster`, vertices are
    /// clustered instead. That smears textures across seams, so it is the last resort.
    pub fn simplify(&self, target: usize, minds_shading: bool, may_cluster: bool) -> Simplified {
        let collapsed = self.collapse(target, minds_shading);
        let half_way = (target + self.indices.len() / 3) / 2;
        if collapsed.triangles.len() <= half_way || !may_cluster {
            return collapsed;
        }
        self.cluster(half_way).unwrap_or(collapsed)
    }

    fn collapse(&self, target: usize, minds_shading: bool) -> Simplified {
        let bytes = bytemuck::cast_slice(&self.positions);
        let vertices = VertexDataAdapter::new(bytes, size_of::<Vec3>(), 0).expect("the stride is that of a position");
        // A crease has no one normal, and its mean would make the flat faces beside it look curved.
        let creased = self.wedges.iter().filter(|wedge| self.is_on_crease(wedge)).count();
        let minds_shading = minds_shading && creased as f64 <= self.wedges.len() as f64 * MOST_CREASED;
        let mut weights = Vec::new();
        if minds_shading {
            weights.extend([NORMAL_WEIGHT; 3]);
        }
        if !self.mesh.colours.is_empty() {
            weights.extend([COLOUR_WEIGHT; 3]);
        }
        let mut error = 0.0;
        let indices = meshopt::simplify_with_attributes_and_locks(
            &self.indices,
            &vertices,
            &self.attributes(minds_shading),
            &weights,
            size_of_val(weights.as_slice()),
            &self.is_locked,
            target * 3,
            COLLAPSE_ERROR,
            SimplifyOptions::ErrorAbsolute | SimplifyOptions::ErrorClamped | SimplifyOptions::RegularizeLight,
            Some(&mut error),
        );
        let restore = |&wedges: &[u32; 3]| self.restore(wedges, self.wedges[wedges[0] as usize].run);
        let triangles = indices.as_chunks().0.iter().map(restore).collect();
        Simplified { triangles, error: f64::from(error) * self.radius }
    }

    fn is_on_crease(&self, wedge: &Wedge) -> bool {
        let normal = |vertex: u32| self.mesh.normals[vertex as usize].vector();
        let vertices = &self.vertices[wedge.vertices.clone()];
        vertices[1..].iter().any(|&other| normal(other).dot(normal(vertices[0])) < CREASE_COSINE)
    }

    /// For each wedge: its mean normal if that is wanted, and then its colour if it has one.
    fn attributes(&self, with_normals: bool) -> Vec<f32> {
        let mut attributes = Vec::new();
        for wedge in &self.wedges {
            let vertices = &self.vertices[wedge.vertices.clone()];
            if with_normals {
                let sum: Vec3A = vertices.iter().map(|&vertex| self.mesh.normals[vertex as usize].vector()).sum();
                attributes.extend(sum.normalize_or_zero().to_array());
            }
            if let Some(colour) = self.mesh.colours.get(self.mesh.position_index(vertices[0]) as usize) {
                attributes.extend(colour[..3].iter().map(|&byte| f32::from(byte) / 255.0));
            }
        }
        attributes
    }

    /// `None` if no cell is large enough.
    fn cluster(&self, most_triangles: usize) -> Option<Simplified> {
        let triangles: &[[u32; 3]] = self.indices.as_chunks().0;
        CELL_SIZES.into_iter().find_map(|cell_size| {
            let chosen = representatives(&self.positions, |wedge| self.is_locked[wedge], cell_size);
            let moved: Vec<u32> = chosen.into_iter().map(|wedge| self.wedges_beside(wedge).start).collect();
            let kept = surviving_triangles(triangles, |wedge| moved[wedge as usize]);
            if kept.len() > most_triangles {
                return None;
            }
            let mut restored = Vec::new();
            for triangle in kept {
                let before = triangles[triangle.source as usize];
                let after = [0, 1, 2].map(|corner| self.likest_beside(triangle.corners[corner], before[corner]));
                restored.push(self.restore(after, self.wedges[before[0] as usize].run));
            }
            Some(Simplified { triangles: restored, error: f64::from(cell_size * CELL_ERROR) * self.radius })
        })
    }

    /// All the wedges at the place of this one.
    fn wedges_beside(&self, wedge: u32) -> Range<u32> {
        let place = self.wedges[wedge as usize].place;
        let start = self.wedges.partition_point(|other| other.place < place);
        let end = self.wedges.partition_point(|other| other.place <= place);
        start as u32..end as u32
    }

    /// Of the wedges at the place of `wedge`, the one that is most like `pattern`.
    fn likest_beside(&self, wedge: u32, pattern: u32) -> u32 {
        let run = |wedge: u32| self.wedges[wedge as usize].run;
        let uv = |wedge: u32| {
            let vertex = self.vertices[self.wedges[wedge as usize].vertices.start];
            self.mesh.uvs.get(vertex as usize).copied().unwrap_or_default()
        };
        // The bits of a positive float are in the order of its size.
        let unlikeness = |&other: &u32| (run(other) != run(pattern), uv(other).distance(uv(pattern)).to_bits());
        self.wedges_beside(wedge).min_by_key(unlikeness).unwrap_or(wedge)
    }

    /// A triangle over the mesh's own vertices. At a crease, each corner takes the normal nearest the triangle's own.
    fn restore(&self, wedges: [u32; 3], run: u32) -> Triangle {
        let [a, b, c] = wedges.map(|wedge| Vec3A::from(self.positions[wedge as usize]));
        let normal = (b - a).cross(c - a);
        let agreement = |vertex: u32| {
            let along = self.mesh.normals[vertex as usize].vector().dot(normal);
            // Edge collapse turns a triangle over now and then, which leaves it in its plane.
            along.max(-along / 2.0)
        };
        let corners = wedges.map(|wedge| {
            let vertices = &self.vertices[self.wedges[wedge as usize].vertices.clone()];
            vertices.iter().copied().max_by(|&a, &b| agreement(a).total_cmp(&agreement(b))).unwrap_or_default()
        });
        Triangle { corners, run, source: None }
    }
}
