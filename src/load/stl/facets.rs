//! The faces of an STL file of either form, with their equal corners joined.

use glam::DVec3;

use super::welder::Welder;
use crate::geometry::{ABSENT, Faces, MeshBuilder, bulk_vec};
use crate::load::limits;
use crate::load::line_map::LineMap;

pub struct Facets {
    welder: Welder,
    faces: Faces,
    indices: Vec<u32>,
}

impl Facets {
    pub fn new(expected_triangles: usize) -> Self {
        // A closed surface has half as many vertices as triangles. Room that is never touched costs nothing.
        let welder = Welder::new(expected_triangles);
        Self { welder, faces: Faces::with_storage(bulk_vec(expected_triangles * 3)), indices: Vec::new() }
    }

    pub fn count(&self) -> usize {
        self.faces.count()
    }

    /// Adds faces with these numbers of corners, all of which are finite.
    pub fn add(&mut self, corners: &[DVec3], sizes: &[u32]) {
        self.indices.clear();
        self.welder.weld(corners, &mut self.indices);
        self.faces.extend(&self.indices, sizes);
    }

    /// Holds the place of a face that cannot be drawn, so that later ones keep their numbers.
    pub fn add_broken(&mut self) {
        self.faces.extend(&[ABSENT; 3], &[3]);
    }

    pub fn check_limits(&self) -> Result<(), &'static str> {
        limits::check_counts(&[self.welder.position_count(), self.faces.corners.len() / 2])
    }

    pub fn into_mesh(self) -> MeshBuilder {
        MeshBuilder { positions: self.welder.into_positions(), faces: self.faces, ..MeshBuilder::default() }
    }
}

/// What either form's parser gives.
pub struct StlData {
    pub facets: Facets,
    /// For each facet; or none.
    pub colours: Vec<[u8; 4]>,
    pub solids: Vec<Solid>,
    pub lines: LineMap,
}

pub struct Solid {
    pub name: String,
    pub first_facet: usize,
}
