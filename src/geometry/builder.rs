//! The one way from a file's arrays to a [`Mesh`]: fill a [`MeshBuilder`], check it, and build it.
//!
//! An *element* is a face, a segment or a point. Elements are numbered from 0 as the file wrote them, each primitive
//! by itself, and keep those numbers in all reports, whatever was dropped.

use std::ops::Range;

use glam::{Vec2, Vec4};
use rayon::prelude::*;

use super::{Attribute, Faces, Mesh, PackedNormal, Positions, Primitive, vertices};

/// How many indices one thread takes at a time.
const INDEX_BLOCK: usize = 1 << 18;

/// A number of faces, of segments and of points, indexed by [`Primitive`].
pub type ElementCounts = [usize; 3];

/// Geometry as a reader found it. No index is trusted. The vectors move into the mesh, and are not copied.
#[derive(Debug, Default)]
pub struct MeshBuilder {
    /// NaN where one could not be read.
    pub positions: Positions,
    /// As in [`Mesh::colours`].
    pub colours: Vec<[u8; 4]>,
    pub uvs: Attribute<Vec2>,
    /// As in [`Mesh::second_uvs`]. Dropped unless there is one for each position.
    pub second_uvs: Vec<Vec2>,
    /// As in [`Mesh::tangents`]. Dropped unless there is one for each position.
    pub tangents: Vec<Vec4>,
    /// Normals are generated for the corners that have none.
    pub normals: Attribute<PackedNormal>,
    pub faces: Faces,
    pub segments: Vec<u32>,
    pub points: Vec<u32>,
    /// The first face of each smoothing group, ascending, and the group. Earlier faces are smoothed up to a crease.
    pub smoothing_groups: Vec<(usize, u32)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum IndexKind {
    /// The element is dropped.
    Position,
    /// The face is kept, without the UV.
    Uv,
    /// The face is kept, with a generated normal.
    Normal,
}

/// An element's first index that is out of range, or that names a position which is not finite.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct BadIndex {
    pub primitive: Primitive,
    pub element: usize,
    pub kind: IndexKind,
    pub index: u32,
    /// How many positions, UVs or normals there are.
    pub available: usize,
}

impl MeshBuilder {
    pub fn element_counts(&self) -> ElementCounts {
        [self.faces.count(), self.segments.len() / 2, self.points.len()]
    }

    /// Reports every bad index, and drops the elements that cannot be drawn.
    pub fn check(mut self, mut report: impl FnMut(BadIndex)) -> CheckedMesh {
        check_attribute(&self.uvs, IndexKind::Uv, &self.faces, &mut report);
        check_attribute(&self.normals, IndexKind::Normal, &self.faces, &mut report);

        let checker = PositionChecker::new(&self.positions);
        let all_faces = (0..self.faces.count()).map(|face| self.faces.get(face));
        let faces = checker.find_broken(Primitive::Triangle, &self.faces.corners, all_faces, &mut report);
        let segments = checker.find_broken(Primitive::Segment, &self.segments, self.segments.chunks(2), &mut report);
        let points = checker.find_broken(Primitive::Point, &self.points, self.points.chunks(1), &mut report);

        self.remove_faces(&faces);
        remove_elements(&mut self.segments, Primitive::Segment, &segments);
        remove_elements(&mut self.points, Primitive::Point, &points);
        CheckedMesh { arrays: self, dropped: [faces, segments, points] }
    }

    fn remove_faces(&mut self, dropped: &[u32]) {
        if dropped.is_empty() {
            return;
        }
        let written = std::mem::take(&mut self.faces);
        let kept = kept_elements(written.count(), dropped);
        for face in kept.clone() {
            let corners = written.get(face);
            self.faces.extend(corners, &[corners.len() as u32]);
        }
        let kept_corners = kept.map(|face| written.range(face));
        self.uvs.retain_corners(kept_corners.clone());
        self.normals.retain_corners(kept_corners);
        for (first_face, _) in &mut self.smoothing_groups {
            *first_face = kept_before(*first_face, dropped);
        }
    }
}

/// Geometry whose every element can be drawn.
pub struct CheckedMesh {
    arrays: MeshBuilder,
    /// The faces, segments and points that were dropped, ascending.
    dropped: [Vec<u32>; 3],
}

pub struct BuiltMesh {
    pub mesh: Mesh,
    /// The faces that cross themselves, and so may be filled wrongly.
    pub crossing_faces: Vec<usize>,
}

impl CheckedMesh {
    pub fn is_empty(&self) -> bool {
        self.arrays.element_counts() == [0; 3]
    }

    /// For each position, whether an element has it as a corner.
    pub fn used_positions(&self) -> Vec<bool> {
        let MeshBuilder { positions, faces, segments, points, .. } = &self.arrays;
        let mut used = vec![false; positions.len()];
        for &position in faces.corners.iter().chain(segments).chain(points) {
            used[position as usize] = true;
        }
        used
    }

    /// As in [`Mesh::colours`].
    pub fn set_colours(&mut self, colours: Vec<[u8; 4]>) {
        self.arrays.colours = colours;
    }

    /// Whoever changes them must keep every index sound.
    pub(super) fn arrays_mut(&mut self) -> &mut MeshBuilder {
        &mut self.arrays
    }

    /// Of a value for each element as written, those of the elements that are left.
    pub(super) fn of_kept_elements<T: Copy>(&self, primitive: Primitive, values: &[T]) -> Vec<T> {
        kept_elements(values.len(), &self.dropped[primitive as usize]).map(|element| values[element]).collect()
    }

    /// Makes a point cloud: point i is position i, and is dropped if that is not finite.
    pub fn use_positions_as_points(&mut self) {
        let positions = &self.arrays.positions;
        let all = 0..positions.len() as u32;
        let (finite, others) = if positions.are_surely_finite() {
            (all.into_par_iter().with_min_len(INDEX_BLOCK).collect(), Vec::new())
        } else {
            all.partition(|&index| positions.at(index as usize).is_finite())
        };
        self.arrays.points = finite;
        self.dropped[Primitive::Point as usize] = others;
    }

    /// How many elements there were before any was dropped.
    pub fn written_counts(&self) -> ElementCounts {
        let kept = self.arrays.element_counts();
        std::array::from_fn(|primitive| kept[primitive] + self.dropped[primitive].len())
    }

    /// How many of the first `written` elements are left.
    pub fn kept_count(&self, primitive: Primitive, written: usize) -> usize {
        kept_before(written, &self.dropped[primitive as usize])
    }

    /// Whether any of these faces, counted among those that are left, has a UV.
    pub fn has_uvs(&self, faces: Range<usize>) -> bool {
        let MeshBuilder { uvs, faces: all, .. } = &self.arrays;
        let mut corners = all.start(faces.start)..all.start(faces.end);
        !uvs.is_unused() && corners.any(|corner| uvs.get(corner, all.corners[corner]).is_some())
    }

    /// The first of these faces that differs in whether it has UVs, or else their end.
    pub fn first_face_unlike(&self, faces: Range<usize>, has_uvs: bool) -> usize {
        if !has_uvs && self.arrays.uvs.is_unused() {
            return faces.end;
        }
        faces.clone().find(|&face| self.has_uvs(face..face + 1) != has_uvs).unwrap_or(faces.end)
    }

    /// Makes the vertices and the missing normals, and triangulates.
    pub fn build(self) -> BuiltMesh {
        let arrays = self.arrays;
        let position_count = arrays.positions.len();
        let [dropped_faces, dropped_segments, dropped_points] = self.dropped;
        let mut mesh = Mesh {
            positions: arrays.positions,
            second_uvs: one_each_or_none(arrays.second_uvs, position_count),
            tangents: one_each_or_none(arrays.tangents, position_count),
            colours: arrays.colours,
            faces: arrays.faces,
            segments: arrays.segments,
            points: arrays.points,
            dropped_faces,
            dropped_segments,
            dropped_points,
            ..Mesh::default()
        };
        vertices::make_vertices(&mut mesh, arrays.uvs, arrays.normals, &arrays.smoothing_groups);
        let mut crossing_faces = mesh.triangulate();
        restore_written_numbers(&mut crossing_faces, &mesh.dropped_faces);
        BuiltMesh { mesh, crossing_faces }
    }
}

fn one_each_or_none<T>(values: Vec<T>, position_count: usize) -> Vec<T> {
    if values.len() == position_count { values } else { Vec::new() }
}

fn check_attribute<T: Copy>(
    attribute: &Attribute<T>,
    kind: IndexKind,
    faces: &Faces,
    report: &mut impl FnMut(BadIndex),
) {
    let is_bad = |index: &&u32| attribute.is_out_of_range(**index);
    // Counting has no early exit, so it is vectorised, and beats `any` on a sound file.
    if attribute.indices_of(0..faces.corners.len()).iter().filter(is_bad).count() == 0 {
        return;
    }
    let available = attribute.values.len();
    for face in 0..faces.count() {
        if let Some(&index) = attribute.indices_of(faces.range(face)).iter().find(is_bad) {
            report(BadIndex { primitive: Primitive::Triangle, element: face, kind, index, available });
        }
    }
}

struct PositionChecker<'a> {
    positions: &'a Positions,
    all_finite: bool,
}

impl<'a> PositionChecker<'a> {
    fn new(positions: &'a Positions) -> Self {
        Self { positions, all_finite: positions.are_surely_finite() }
    }

    /// The elements that cannot be drawn. `indices` holds the corners of all `elements`.
    fn find_broken<'e>(
        &self,
        primitive: Primitive,
        indices: &[u32],
        elements: impl Iterator<Item = &'e [u32]>,
        report: &mut impl FnMut(BadIndex),
    ) -> Vec<u32> {
        let mut broken = Vec::new();
        if self.all_sound(indices) {
            return broken;
        }
        let available = self.positions.len();
        for (element, corners) in elements.enumerate() {
            if let Some(&index) = corners.iter().find(|&&index| !self.is_sound(index)) {
                report(BadIndex { primitive, element, kind: IndexKind::Position, index, available });
                broken.push(element as u32);
            }
        }
        broken
    }

    /// Nearly every file is sound, and this is far quicker than looking at each element.
    fn all_sound(&self, indices: &[u32]) -> bool {
        let highest_in = |block: &[u32]| block.iter().fold(0, |highest, &index| index.max(highest));
        let highest = indices.par_chunks(INDEX_BLOCK).map(highest_in).max();
        self.all_finite && highest.is_none_or(|highest| (highest as usize) < self.positions.len())
    }

    fn is_sound(&self, index: u32) -> bool {
        self.positions.get(index as usize).is_some_and(|position| position.is_finite())
    }
}

fn kept_elements(count: usize, dropped: &[u32]) -> impl Iterator<Item = usize> + Clone {
    let mut dropped = dropped.iter().peekable();
    (0..count).filter(move |&element| dropped.next_if(|&&next| next as usize == element).is_none())
}

fn kept_before(element: usize, dropped: &[u32]) -> usize {
    element - dropped.partition_point(|&other| (other as usize) < element)
}

/// The inverse of `kept_before`, for ascending elements.
fn restore_written_numbers(elements: &mut [usize], dropped: &[u32]) {
    let mut skipped = 0;
    for element in elements {
        while dropped.get(skipped).is_some_and(|&next| next as usize <= *element + skipped) {
            skipped += 1;
        }
        *element += skipped;
    }
}

fn remove_elements(indices: &mut Vec<u32>, primitive: Primitive, dropped: &[u32]) {
    if dropped.is_empty() {
        return;
    }
    let size = primitive.corners();
    let mut kept = Vec::new();
    for element in kept_elements(indices.len() / size, dropped) {
        kept.extend_from_slice(&indices[element * size..][..size]);
    }
    *indices = kept;
}

#[cfg(test)]
mod tests {
    use glam::{DVec3, Vec3A, dvec3};

    use super::*;
    use crate::geometry::FLAT;

    fn square(corners: &[u32]) -> MeshBuilder {
        let positions = [DVec3::ZERO, DVec3::X, dvec3(1.0, 1.0, 0.0), DVec3::Y].into();
        MeshBuilder { positions, faces: Faces::with_storage(corners.to_vec()), ..MeshBuilder::default() }
    }

    #[test]
    fn broken_elements_are_dropped_and_reported_by_their_written_numbers() {
        let mut builder = square(&[0, 1, 9, 0, 1, 2, 0, 2, 3]);
        builder.segments = vec![0, 1, 4, 0];
        builder.uvs = Attribute::per_corner(vec![Vec2::ONE], vec![0, 0, 0, 0, 0, 0, 7]);
        let mut reports = Vec::new();
        let checked = builder.check(|bad| reports.push((bad.primitive, bad.element, bad.kind, bad.index)));
        let expected = [
            (Primitive::Triangle, 2, IndexKind::Uv, 7),
            (Primitive::Triangle, 0, IndexKind::Position, 9),
            (Primitive::Segment, 1, IndexKind::Position, 4),
        ];
        assert_eq!(reports, expected);
        assert_eq!(checked.written_counts(), [3, 2, 0]);
        assert!(checked.has_uvs(0..1) && !checked.has_uvs(1..2));
        let mesh = checked.build().mesh;
        assert_eq!(mesh.faces.count(), 2);
        assert_eq!(mesh.segments, [0, 1]);

        let mut faces = [0, 1, 3];
        restore_written_numbers(&mut faces, &[0, 2, 3, 9]);
        assert_eq!(faces, [1, 4, 6]);
    }

    #[test]
    fn second_uvs_and_tangents_need_one_for_each_position() {
        let mut builder = square(&[0, 1, 2]);
        builder.second_uvs = vec![Vec2::ONE; 4];
        builder.tangents = vec![Vec4::ONE; 3];
        let mesh = builder.check(|bad| panic!("{bad:?}")).build().mesh;
        assert_eq!(mesh.second_uvs, [Vec2::ONE; 4]);
        assert!(mesh.tangents.is_empty());
    }

    #[test]
    fn flat_faces_share_a_vertex_only_where_they_agree() {
        // A square in two halves, and a flap that stands on one of its sides.
        let build = |smoothing_groups| {
            let mut builder = square(&[0, 1, 2, 0, 2, 3, 1, 0, 4]);
            builder.positions.push(DVec3::NEG_Z);
            builder.smoothing_groups = smoothing_groups;
            builder.check(|bad| panic!("{bad:?}")).build().mesh
        };
        let mesh = build(vec![(0, FLAT)]);
        assert_eq!(mesh.copies, [1, 0]);
        for (triangle, normal) in mesh.triangles().iter().zip([Vec3A::Z, Vec3A::Z, Vec3A::NEG_Y]) {
            assert_eq!(triangle.map(|vertex| mesh.normals[vertex as usize]), [PackedNormal::new(normal); 3]);
        }
        // A smooth group, though it has no faces, takes the general way.
        assert_eq!(mesh, build(vec![(0, FLAT), (3, 1)]));
    }

    #[test]
    fn many_flat_triangles_are_merged_as_few_are() {
        const COUNT: u32 = 70_001;
        let build = |smoothing_groups| {
            let point = |step: u32| dvec3(f64::from(step / 2), f64::from(step % 2), f64::from(step / 7 % 3));
            let corners = (0..COUNT).flat_map(|first| [first, first + 1 + first % 2, first + 2 - first % 2]);
            let mut builder = MeshBuilder { smoothing_groups, ..MeshBuilder::default() };
            builder.positions = (0..COUNT + 2).map(point).collect();
            builder.faces = Faces::with_storage(corners.collect());
            builder.uvs = Attribute::per_corner(vec![Vec2::X, Vec2::Y], (0..COUNT * 3).map(|at| at / 50 % 2).collect());
            builder.check(|bad| panic!("{bad:?}")).build().mesh
        };
        assert!(build(vec![(0, FLAT)]) == build(vec![(0, FLAT), (COUNT as usize, 1)]));
    }

    #[test]
    fn attributes_may_go_with_the_positions() {
        let uvs = vec![Vec2::ZERO, Vec2::X, Vec2::ONE, Vec2::Y];
        let given = PackedNormal::new(Vec3A::X);
        for (normals, expected) in [(vec![given; 4], given), (Vec::new(), PackedNormal::new(Vec3A::Z))] {
            let mut builder = square(&[0, 1, 2, 0, 2, 3]);
            builder.uvs.values = uvs.clone();
            builder.normals.values = normals;
            let mesh = builder.check(|bad| panic!("{bad:?}")).build().mesh;
            assert_eq!(mesh.uvs, uvs);
            assert_eq!(mesh.normals, [expected; 4]);
        }
    }
}
