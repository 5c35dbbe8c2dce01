//! The faces of an STL file of either form, with their equal corners joined.

use super::welder::{Point, Welder};
use crate::geometry::{ABSENT, Faces, MeshBuilder, Positions, bulk_vec};
use crate::load::limits;
use crate::load::line_map::LineMap;

pub struct Facets<P> {
    welder: Welder<P>,
    faces: Faces,
    indices: Vec<u32>,
}

impl<P: Point> Facets<P> {
    pub fn new(expected_triangles: usize) -> Self {
        // A closed surface has half as many vertices as triangles. Room that is never touched costs nothing.
        let welder = Welder::new(expected_triangles);
        Self { welder, faces: Faces::with_storage(bulk_vec(expected_triangles * 3)), indices: Vec::new() }
    }

    /// Spares growing the table step by step, where the number of triangles is known.
    pub fn make_room(&mut self, triangles: usize) {
        self.welder.make_room(triangles / 2);
    }

    pub fn count(&self) -> usize {
        self.faces.count()
    }

    /// Adds a face, all of whose corners are finite.
    pub fn add(&mut self, corners: &[P]) {
        self.indices.clear();
        self.welder.weld(corners, &mut self.indices);
        self.faces.extend(&self.indices, &[corners.len() as u32]);
    }

    /// Adds triangles whose corners index `positions`, or are `ABSENT`. All earlier faces must be triangles too.
    pub fn add_triangles(&mut self, positions: &[P], corners: &[u32]) {
        self.indices.clear();
        self.welder.weld(positions, &mut self.indices);
        let index_of = |&corner: &u32| self.indices.get(corner as usize).copied().unwrap_or(ABSENT);
        self.faces.corners.extend(corners.iter().map(index_of));
    }

    /// Holds the place of a face that cannot be drawn, so that later ones keep their numbers.
    pub fn add_broken(&mut self) {
        self.faces.extend(&[ABSENT; 3], &[3]);
    }

    pub fn check_limits(&self) -> Result<(), &'static str> {
        limits::check_counts(&[self.welder.position_count(), self.faces.corners.len() / 2])
    }

    pub fn into_mesh(self) -> MeshBuilder
    where
        Vec<P>: Into<Positions>,
    {
        MeshBuilder { positions: self.welder.into_positions().into(), faces: self.faces, ..MeshBuilder::default() }
    }
}

/// What either form's parser gives.
pub struct StlData {
    pub mesh: MeshBuilder,
    /// For each facet; or none.
    pub colours: Vec<[u8; 4]>,
    pub solids: Vec<Solid>,
    pub lines: LineMap,
}

pub struct Solid {
    pub name: String,
    pub first_facet: usize,
}
