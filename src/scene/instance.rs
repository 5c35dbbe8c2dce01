//! One use of a model, placed in the world.

use std::sync::Arc;

use glam::{DMat4, DVec3};
use rayon::prelude::*;

use super::model::BOUNDS_BLOCK;
use super::{Model, Node, Run};
use crate::geometry::{Primitive, Solids};
use crate::viewing::{Bounds, normal_matrix};

#[derive(Clone, Copy)]
pub struct Instance<'a> {
    /// Of the node, in the scene.
    pub index: usize,
    pub node: &'a Node,
    pub model: &'a Arc<Model>,
    pub world_from_model: DMat4,
}

impl Instance<'_> {
    pub fn world_position(&self, vertex: u32) -> DVec3 {
        self.world_from_model.transform_point3(self.model.mesh.position(vertex))
    }

    /// The faces shown that enclose space.
    pub fn solids(&self) -> Arc<Solids> {
        self.model.solids(self.node.hidden_parts())
    }

    pub fn world_corners(&self, bounds: &Bounds) -> [DVec3; 8] {
        bounds.corners().map(|corner| self.world_from_model.transform_point3(corner))
    }

    /// World points whose convex hull closely holds what these parts leave `within` a box of the model.
    pub(super) fn outline(&self, hidden_parts: &[bool], within: Bounds) -> Vec<DVec3> {
        let outline = self.model.outline(hidden_parts, within);
        if outline.is_empty() {
            return self.world_corners(&within).into();
        }
        outline.iter().map(|&point| self.world_from_model.transform_point3(point)).collect()
    }

    /// The outline of one part, without its strays unless it has nothing else.
    pub fn part_outline(&self, part: u32) -> Vec<DVec3> {
        let others: Vec<bool> = (0..self.model.parts.len()).map(|index| index != part as usize).collect();
        let bounds = self.model.parts[part as usize].bounds;
        self.outline(&others, bounds.intersection(self.model.bulk()).unwrap_or(bounds))
    }

    pub(super) fn shown_runs(&self, primitive: Primitive) -> impl Iterator<Item = &Run> {
        self.model.runs_of(primitive).iter().filter(|run| self.node.shows_part(run.part))
    }

    /// How many positions there are, without those that only hidden parts use.
    pub(super) fn position_count(&self) -> usize {
        let mesh = &self.model.mesh;
        if !self.node.hides_parts() {
            return mesh.positions.len();
        }
        let mut is_counted = vec![true; mesh.positions.len()];
        for is_shown in [false, true] {
            for run in self.model.runs.iter().filter(|run| self.node.shows_part(run.part) == is_shown) {
                for &vertex in self.model.indices(run) {
                    is_counted[mesh.position_index(vertex) as usize] = is_shown;
                }
            }
        }
        is_counted.into_iter().filter(|&is_counted| is_counted).count()
    }

    /// The area of the triangles that are shown, in the world.
    pub(super) fn area(&self) -> f64 {
        let mesh = &self.model.mesh;
        // Cross products, and so area vectors, transform by the cofactor matrix.
        let cofactors = normal_matrix(self.world_from_model) * self.world_from_model.determinant();
        let faces: Vec<_> = self.shown_runs(Primitive::Triangle).map(|run| run.elements.clone()).collect();
        mesh.sum_over_triangles(&faces, |triangle| (cofactors * mesh.area_vector(triangle)).length()) / 2.0
    }

    /// The world box around the vertices of the parts that are shown.
    pub(super) fn exact_bounds(&self) -> Bounds {
        if self.world_from_model == DMat4::IDENTITY {
            return self.node.visible_bounds().unwrap_or(Bounds::EMPTY);
        }
        let runs = self.model.runs.par_iter().filter(|run| self.node.shows_part(run.part));
        let blocks = runs.flat_map(|run| self.model.indices(run).par_chunks(BOUNDS_BLOCK));
        let around = |block: &[u32]| Bounds::around(block.iter().map(|&vertex| self.world_position(vertex)));
        blocks.map(around).reduce(|| Bounds::EMPTY, Bounds::union)
    }
}
