//! A model's levels of detail: those of its triangles or of its points, whichever it has more of.

use std::sync::OnceLock;

use crate::geometry::{Hierarchy, Mesh, Primitive, RunMap, point_hierarchy, rough_hierarchy, triangle_hierarchy};
use crate::viewing::Bounds;

/// With no more than these, a model has nothing worth saving.
const FEW_TRIANGLES: usize = 48;
const FEW_POINTS: usize = 1024;
/// With more triangles than this, the full hierarchy keeps the user waiting.
const MANY_TRIANGLES: usize = 500_000;

#[derive(Debug, Default)]
pub struct Hierarchies {
    rough: OnceLock<Hierarchy>,
    full: OnceLock<Hierarchy>,
}

impl Hierarchies {
    pub fn build_rough(&self, mesh: &Mesh, bulk: &Bounds, runs_of: impl Fn(Primitive) -> RunMap) {
        // Vertex clustering would scramble a texture.
        if mesh.count(Primitive::Triangle) > MANY_TRIANGLES.max(mesh.points.len()) && mesh.uvs.is_empty() {
            self.rough.get_or_init(|| rough_hierarchy(mesh, &runs_of(Primitive::Triangle), bulk));
        }
    }

    pub fn build_full(&self, mesh: &Mesh, bulk: &Bounds, runs_of: impl Fn(Primitive) -> RunMap) {
        if mesh.count(Primitive::Triangle) > FEW_TRIANGLES.max(mesh.points.len()) {
            self.full.get_or_init(|| triangle_hierarchy(mesh, &runs_of(Primitive::Triangle), bulk));
        } else if mesh.points.len() > FEW_POINTS {
            self.full.get_or_init(|| point_hierarchy(mesh, &runs_of(Primitive::Point), bulk));
        }
    }

    pub fn best(&self) -> Option<&Hierarchy> {
        self.full.get().or(self.rough.get())
    }
}
