//! The selected node, or piece of one.

use glam::DVec3;

use crate::scene::{Piece, Scene, World, tight_hull_of};
use crate::settings::Fit;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Selection {
    pub node: usize,
    pub piece: Piece,
}

impl Selection {
    pub fn part(self) -> Option<u32> {
        if let Piece::Part(part) = self.piece { Some(part) } else { None }
    }

    /// The node and piece to draw an outline around. A whole node gets none.
    pub fn outlined(self) -> Option<(usize, Piece)> {
        (self.piece != Piece::Whole).then_some((self.node, self.piece))
    }

    /// `None` for a whole node.
    pub fn name_in(self, scene: &Scene) -> Option<String> {
        scene.nodes()[self.node].asset()?.name_of(self.piece)
    }

    /// Points whose convex hull holds what is selected. Empty if none of it is shown.
    pub fn hull(self, scene: &Scene, world: &World) -> Vec<DVec3> {
        let mut instances = world.instances.clone();
        if self.piece == Piece::Whole {
            instances.retain(|instance| scene.is_within(instance.id.node, self.node));
            return tight_hull_of(&instances, Fit::Bulk);
        }
        let Some(placed) = world.asset_of(self.node) else { return Vec::new() };
        let parts = placed.asset.parts_of(self.piece);
        instances.retain(|instance| instance.id.node == self.node && !instance.own_parts(&parts).is_empty());
        if instances.iter().all(|instance| instance.own_parts(&parts).len() == instance.model.parts.len()) {
            return tight_hull_of(&instances, Fit::Bulk);
        }
        instances.iter().flat_map(|instance| instance.tight_hull_of_parts(instance.own_parts(&parts))).collect()
    }
}
