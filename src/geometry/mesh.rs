//! Geometry, in the file's own coordinates and order.

use std::ops::Range;

use glam::{DVec3, Vec2, Vec4};
use rayon::prelude::*;

use super::triangulate::{area_vector, triangulate};
use super::{Faces, PackedNormal, Positions};
use crate::viewing::Bounds;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Primitive {
    Triangle,
    Segment,
    Point,
}

impl Primitive {
    pub const ALL: [Self; 3] = [Self::Triangle, Self::Segment, Self::Point];

    pub fn corners(self) -> usize {
        match self {
            Self::Triangle => 3,
            Self::Segment => 2,
            Self::Point => 1,
        }
    }
}

/// What the vertices carry, at a point between them.
#[derive(Clone, Copy, Debug, Default)]
pub struct SurfacePoint {
    /// Zero for a mesh without UVs.
    pub uv: Vec2,
    /// The same as `uv` for a mesh with one set.
    pub second_uv: Vec2,
    /// The fourth channel of the colours, or 1.
    pub alpha: f32,
}

/// A vertex is a position with one normal and one UV. Vertex i is position i, so a file whose indices agree needs no
/// merging; a position that is used in a second way gets a copy, numbered after all the positions.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Mesh {
    /// One for each `v` statement; NaN where it could not be read.
    pub positions: Positions,
    /// The position of each copied vertex.
    pub copies: Vec<u32>,
    /// One for each vertex.
    pub normals: Vec<PackedNormal>,
    /// Must be set if any of them is [`PackedNormal::fine`], since shaders look for those only then.
    pub has_fine_normals: bool,
    /// One for each vertex, or none.
    pub uvs: Vec<Vec2>,
    /// One for each position, or none.
    pub second_uvs: Vec<Vec2>,
    /// One for each position or for each vertex, or none. `w` is the sign of the bitangent, or 0 for no tangent.
    pub tangents: Vec<Vec4>,
    /// sRGB for each position, or none. Where they replace a material's colour, the fourth byte is 0 for a position
    /// that has none. Where they multiply it, that byte is alpha, and such a position is opaque white.
    pub colours: Vec<[u8; 4]>,
    pub faces: Faces,
    /// The faces cut into triangles; empty where they all are triangles already.
    pub triangulation: Vec<u32>,
    pub segments: Vec<u32>,
    pub points: Vec<u32>,
    /// Which `f` statements, counted from 0 and ascending, gave no face.
    pub dropped_faces: Vec<u32>,
    pub dropped_segments: Vec<u32>,
    pub dropped_points: Vec<u32>,
}

impl Mesh {
    pub fn vertex_count(&self) -> usize {
        self.positions.len() + self.copies.len()
    }

    #[inline]
    pub fn position_index(&self, vertex: u32) -> u32 {
        (vertex as usize).checked_sub(self.positions.len()).map_or(vertex, |copy| self.copies[copy])
    }

    #[inline]
    pub fn position(&self, vertex: u32) -> DVec3 {
        self.positions.at(self.position_index(vertex) as usize)
    }

    /// Zero where it has none.
    pub fn tangent(&self, vertex: u32) -> Vec4 {
        let of_position = || self.tangents.get(self.position_index(vertex) as usize);
        self.tangents.get(vertex as usize).or_else(of_position).copied().unwrap_or_default()
    }

    pub fn indices(&self, primitive: Primitive) -> &[u32] {
        match primitive {
            Primitive::Triangle if self.faces.all_triangles() => &self.faces.corners,
            Primitive::Triangle => &self.triangulation,
            Primitive::Segment => &self.segments,
            Primitive::Point => &self.points,
        }
    }

    pub fn count(&self, primitive: Primitive) -> usize {
        self.indices(primitive).len() / primitive.corners()
    }

    pub fn triangles(&self) -> &[[u32; 3]] {
        self.indices(Primitive::Triangle).as_chunks().0
    }

    /// Twice the area of a polygon, along its normal.
    #[inline]
    pub fn area_vector(&self, corners: &[u32]) -> DVec3 {
        area_vector(corners, |vertex| self.position(vertex))
    }

    pub fn bounds_of(&self, vertices: &[u32]) -> Bounds {
        self.positions.bounds_of(vertices.iter().map(|&vertex| self.position_index(vertex)))
    }

    /// Within a triangle, given the weights of its second and third corners.
    pub fn surface_point(&self, triangle: usize, barycentric: Vec2) -> SurfacePoint {
        let weights = [1.0 - barycentric.element_sum(), barycentric.x, barycentric.y];
        let mut point = SurfacePoint::default();
        for (vertex, weight) in self.triangles()[triangle].into_iter().zip(weights) {
            let position = self.position_index(vertex) as usize;
            let uv = self.uvs.get(vertex as usize).copied().unwrap_or_default();
            point.uv += uv * weight;
            point.second_uv += self.second_uvs.get(position).copied().unwrap_or(uv) * weight;
            point.alpha += self.colours.get(position).map_or(1.0, |colour| f32::from(colour[3]) / 255.0) * weight;
        }
        point
    }

    /// Fills `triangulation`. Returns the faces that cross themselves so badly that they were only fanned.
    pub fn triangulate(&mut self) -> Vec<usize> {
        if self.faces.all_triangles() {
            return Vec::new();
        }
        let triangulation = triangulate(&self.faces, |vertex| self.position(vertex));
        self.triangulation = triangulation.indices;
        triangulation.fanned_faces
    }

    /// Over the triangles of `faces`, in fixed blocks, so that the last digit does not depend on the number of threads.
    pub fn sum_over_triangles(&self, faces: &[Range<usize>], term: impl Fn(&[u32; 3]) -> f64 + Sync) -> f64 {
        let triangles_of = |faces: &Range<usize>| {
            &self.triangles()[self.faces.first_triangle(faces.start)..self.faces.first_triangle(faces.end)]
        };
        let blocks: Vec<_> = faces.iter().flat_map(|faces| triangles_of(faces).chunks(1 << 15)).collect();
        let blocks: Vec<f64> = blocks.par_iter().map(|block| block.iter().map(&term).sum()).collect();
        blocks.iter().fold(0.0, |sum, block| sum + block)
    }

    /// The face that the nth `f` statement gave, counting from 1.
    pub fn face_numbered(&self, number: usize) -> Option<usize> {
        let statement = u32::try_from(number.checked_sub(1)?).ok()?;
        let dropped_before = self.dropped_faces.binary_search(&statement).err()?;
        Some(statement as usize - dropped_before).filter(|&face| face < self.faces.count())
    }

    /// The inverse of [`Self::face_numbered`].
    pub fn number_of_face(&self, face: usize) -> usize {
        self.written_index(Primitive::Triangle, face) + 1
    }

    /// The place of a face, segment or point among those that the file wrote, counting from 0.
    pub fn written_index(&self, primitive: Primitive, element: usize) -> usize {
        let dropped = match primitive {
            Primitive::Triangle => &self.dropped_faces,
            Primitive::Segment => &self.dropped_segments,
            Primitive::Point => &self.dropped_points,
        };
        let mut written = element;
        for &dropped in dropped {
            if dropped as usize <= written {
                written += 1;
            }
        }
        written
    }
}
