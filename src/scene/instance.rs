//! One use of a model, placed in the world.

use std::ops::Range;
use std::sync::Arc;

use glam::{DMat3, DMat4, DVec3};
use rayon::prelude::*;

use super::model::BOUNDS_BLOCK;
use super::pose::FirstNumbers;
use super::subset::Subset;
use super::sweep::{Reach, Sweep};
use super::{Asset, Model, Node, PlacedAsset, Run};
use crate::geometry::{Primitive, Solids, Topology};
use crate::settings::Fit;
use crate::viewing::{Bounds, normal_matrix};

/// It means the same instance at any moment, and whatever is hidden.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct InstanceId {
    /// In the scene.
    pub node: usize,
    /// In the pose of that node's asset.
    pub placement: usize,
}

/// Its methods number parts as its model does, unless they say otherwise.
#[derive(Clone)]
pub struct Instance {
    pub id: InstanceId,
    pub asset: Arc<Asset>,
    /// As it is posed.
    pub model: Arc<Model>,
    pub world_from_model: DMat4,
    pub first: FirstNumbers,
    /// `None` where no part is hidden.
    subset: Option<Arc<Subset>>,
    sweep: Option<Arc<Sweep>>,
    world_from_asset: DMat4,
}

impl Instance {
    pub fn new(node: &Node, placed: &PlacedAsset, number: usize) -> Self {
        let placement = &placed.pose.placements[number];
        Self {
            id: InstanceId { node: placed.index, placement: number },
            asset: Arc::clone(&placed.asset),
            model: Arc::clone(&placement.model),
            world_from_model: placed.world_from_asset * placement.asset_from_model,
            first: placement.first,
            subset: node.subset_of(placement),
            sweep: placed.sweep.clone(),
            world_from_asset: placed.world_from_asset,
        }
    }

    /// Empty where no part is hidden.
    pub fn hidden_parts(&self) -> &[bool] {
        self.subset.as_ref().map_or(&[], |subset| &subset.hidden_parts)
    }

    pub fn shows_part(&self, part: u32) -> bool {
        self.hidden_parts().get(part as usize) != Some(&true)
    }

    pub fn shown_part_count(&self) -> usize {
        self.model.parts.len() - self.hidden_parts().iter().filter(|&&is_hidden| is_hidden).count()
    }

    /// Its own numbers for those of these parts of its asset that it has.
    pub fn own_parts(&self, asset_parts: &Range<u32>) -> Range<u32> {
        let own = |part: u32| part.saturating_sub(self.first.part).min(self.model.parts.len() as u32);
        own(asset_parts.start)..own(asset_parts.end)
    }

    /// The full name that the asset gives one of its parts.
    pub fn part_name(&self, part: u32) -> String {
        self.asset.parts()[(self.first.part + part) as usize].full_name()
    }

    /// The number that the user knows a position by: from 1, and running on through the asset's instances.
    pub fn vertex_number(&self, position: u32) -> usize {
        self.first.vertex + position as usize + 1
    }

    /// As [`Self::vertex_number`].
    pub fn face_number(&self, face: usize) -> usize {
        self.first.face + self.model.mesh.number_of_face(face)
    }

    /// In the model. `None` if nothing is shown.
    pub fn visible_bounds(&self) -> Option<Bounds> {
        match &self.subset {
            Some(subset) => subset.bounds,
            None => (!self.model.bounds.is_empty()).then_some(self.model.bounds),
        }
    }

    /// The box, in the model, around what a camera takes in.
    pub fn framed_bounds(&self, fit: Fit) -> Option<Bounds> {
        let all = self.visible_bounds()?;
        Some(match (fit, &self.subset) {
            (Fit::All, _) => all,
            (Fit::Bulk, Some(subset)) => subset.bulk.unwrap_or(all),
            (Fit::Bulk, None) => self.model.bulk(),
        })
    }

    /// Where the chosen clip takes it, hidden parts and all. `None` if it holds still.
    pub(super) fn reach(&self) -> Option<&Reach> {
        self.sweep.as_ref()?.reach(self.id.placement)
    }

    /// The world corners of a box around what a camera takes in, over the whole of the chosen clip.
    pub(super) fn framed_corners(&self, fit: Fit) -> Option<[DVec3; 8]> {
        let bounds = self.framed_bounds(fit)?;
        Some(match self.reach() {
            Some(reach) => reach.bounds.corners().map(|corner| self.world_from_asset.transform_point3(corner)),
            None => self.world_corners(&bounds),
        })
    }

    /// World points whose convex hull holds the same more closely.
    pub(super) fn framed_tight_hull(&self, fit: Fit) -> Vec<DVec3> {
        if let Some(reach) = self.reach() {
            return reach.tight_hull().into_iter().map(|point| self.world_from_asset.transform_point3(point)).collect();
        }
        self.framed_bounds(fit).map(|bounds| self.tight_hull(self.hidden_parts(), bounds)).unwrap_or_default()
    }

    /// Of the parts that are shown. Slow on first use.
    pub fn topology(&self) -> &Topology {
        match &self.subset {
            Some(subset) => subset.topology(&self.model),
            None => self.model.topology(),
        }
    }

    /// Whether [`Self::topology`] has been worked out already.
    pub fn knows_topology(&self) -> bool {
        match &self.subset {
            Some(subset) => subset.knows_topology(),
            None => self.model.known_topology().is_some(),
        }
    }

    /// Whether its transform turns the winding of faces round.
    pub fn is_mirrored(&self) -> bool {
        DMat3::from_mat4(self.world_from_model).determinant() < 0.0
    }

    pub fn world_position(&self, vertex: u32) -> DVec3 {
        self.world_from_model.transform_point3(self.model.mesh.position(vertex))
    }

    /// The faces shown that enclose space.
    pub fn solids(&self) -> Arc<Solids> {
        self.model.solids(self.hidden_parts())
    }

    pub fn world_corners(&self, bounds: &Bounds) -> [DVec3; 8] {
        bounds.corners().map(|corner| self.world_from_model.transform_point3(corner))
    }

    /// World points whose convex hull closely holds what these parts leave `within` a box of the model.
    pub(super) fn tight_hull(&self, hidden_parts: &[bool], within: Bounds) -> Vec<DVec3> {
        let tight_hull = self.model.tight_hull(hidden_parts, within);
        if tight_hull.is_empty() {
            return self.world_corners(&within).into();
        }
        tight_hull.iter().map(|&point| self.world_from_model.transform_point3(point)).collect()
    }

    /// The tight hull of some parts, without their strays unless they have nothing else. Empty for no parts.
    pub fn tight_hull_of_parts(&self, parts: Range<u32>) -> Vec<DVec3> {
        let boxes = parts.clone().map(|part| self.model.parts[part as usize].bounds);
        let Some(bounds) = boxes.reduce(Bounds::union) else { return Vec::new() };
        let others: Vec<bool> = (0..self.model.parts.len() as u32).map(|part| !parts.contains(&part)).collect();
        self.tight_hull(&others, bounds.intersection(self.model.bulk()).unwrap_or(bounds))
    }

    pub(super) fn shown_runs(&self, primitive: Primitive) -> impl Iterator<Item = &Run> {
        self.model.runs_of(primitive).iter().filter(|run| self.shows_part(run.part))
    }

    /// How many positions there are, without those that only hidden parts use.
    pub(super) fn position_count(&self) -> usize {
        let mesh = &self.model.mesh;
        if self.hidden_parts().is_empty() {
            return mesh.positions.len();
        }
        let mut is_counted = vec![true; mesh.positions.len()];
        for is_shown in [false, true] {
            for run in self.model.runs.iter().filter(|run| self.shows_part(run.part) == is_shown) {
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
            return self.visible_bounds().unwrap_or(Bounds::EMPTY);
        }
        let runs = self.model.runs.par_iter().filter(|run| self.shows_part(run.part));
        let blocks = runs.flat_map(|run| self.model.indices(run).par_chunks(BOUNDS_BLOCK));
        let around = |block: &[u32]| Bounds::around(block.iter().map(|&vertex| self.world_position(vertex)));
        blocks.map(around).reduce(|| Bounds::EMPTY, Bounds::union)
    }
}
