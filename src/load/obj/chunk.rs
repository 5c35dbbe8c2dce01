//! What one block of OBJ text holds. Lines and counts start afresh in each block.

use glam::{DVec3, Vec2, Vec3};

use super::indices::Indices;
use crate::geometry::{ElementCounts, PackedNormal, Primitive};
use crate::load::line_map::LineMap;
use crate::load::warning::Warnings;

/// The numbers of a `v`, `vt` or `vn` statement. The most are x, y, z, red, green, blue and alpha.
pub type Numbers = [f64; 7];

/// A statement that is not geometry, and how much geometry came before it.
#[derive(Debug)]
pub struct Directive {
    pub kind: DirectiveKind,
    pub line: usize,
    pub positions_before: usize,
    pub elements_before: ElementCounts,
}

#[derive(Debug)]
pub enum DirectiveKind {
    Object(Vec<u8>),
    Group(Vec<u8>),
    UseMaterial(Vec<u8>),
    MaterialLibrary(Vec<u8>),
    SmoothingGroup(u32),
    /// ZBrush's colours, for the vertices in order.
    Polypaint(Vec<[u8; 4]>),
}

#[derive(Debug, Default)]
pub struct Chunk {
    /// The lines read so far; while a statement is being parsed, its first line.
    pub line: usize,
    pub positions: Vec<DVec3>,
    /// As written, up to the last vertex that has one; NaN for those without.
    pub colours: Vec<Vec3>,
    pub uvs: Vec<Vec2>,
    pub normals: Vec<PackedNormal>,
    pub face_corners: Indices,
    pub face_sizes: Vec<u32>,
    pub uv_indices: Indices,
    pub normal_indices: Indices,
    pub segments: Indices,
    pub points: Indices,
    /// Indexed by primitive.
    pub element_lines: [LineMap; 3],
    pub directives: Vec<Directive>,
    pub warnings: Warnings,
    /// The line of a polygon with more than `MOST_CORNERS`.
    pub oversized_face: Option<usize>,
}

impl Chunk {
    /// A fourth number is a weight, which only curves use; a seventh is an alpha that exporters fill carelessly.
    #[inline(always)]
    pub fn add_position(&mut self, values: &Numbers, count: usize) {
        if count >= 6 {
            self.colours.resize(self.positions.len(), Vec3::NAN);
            self.colours.push(DVec3::from_slice(&values[3..]).as_vec3());
        }
        self.positions.push(DVec3::from_slice(values));
    }

    #[inline]
    pub fn add_uv(&mut self, values: &Numbers) {
        let uv = Vec2::new(values[0] as f32, values[1] as f32);
        self.uvs.push(if uv.is_finite() { uv } else { Vec2::ZERO });
    }

    #[inline]
    pub fn add_normal(&mut self, values: &Numbers) {
        self.normals.push(PackedNormal::new(DVec3::from_slice(values).as_vec3a()));
    }

    /// Makes a face of the corners from `first_corner` on.
    #[inline(always)]
    pub fn end_face(&mut self, first_corner: usize) {
        self.element_lines[Primitive::Triangle as usize].record(self.face_sizes.len(), self.line);
        self.face_sizes.push((self.face_corners.len() - first_corner) as u32);
    }

    pub fn discard_corners(&mut self, first_corner: usize) {
        self.face_corners.truncate(first_corner);
        self.uv_indices.truncate_with_padding(first_corner);
        self.normal_indices.truncate_with_padding(first_corner);
    }

    /// `corners` are as written: two for a segment, or one for a point.
    pub fn add_segment_or_point(&mut self, primitive: Primitive, corners: &[i32]) {
        let indices = if primitive == Primitive::Segment { &mut self.segments } else { &mut self.points };
        self.element_lines[primitive as usize].record(indices.len() / corners.len(), self.line);
        for &index in corners {
            indices.push(index, self.positions.len());
        }
    }

    pub fn add_directive(&mut self, kind: DirectiveKind) {
        self.directives.push(Directive {
            kind,
            line: self.line,
            positions_before: self.positions.len(),
            elements_before: [self.face_sizes.len(), self.segments.len() / 2, self.points.len()],
        });
    }
}
