//! The material that is being looked at.

use std::sync::Arc;

use super::selection::Selection;
use crate::scene::{Asset, MaterialEntry, PartRun, Piece, Scene};
use crate::text::printable;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct MaterialChoice {
    /// A node that shows the material's asset.
    pub node: usize,
    pub material: u32,
}

impl MaterialChoice {
    /// The material that stands for a selection, or for the whole scene: the first with a texture, or else with UVs.
    pub fn first_of(scene: &Scene, selection: Option<Selection>) -> Option<Self> {
        let piece = selection.map_or(Piece::Whole, |selection| selection.piece);
        let mut with_uvs = None;
        let mut first = None;
        for (index, node) in scene.nodes().iter().enumerate() {
            let is_wanted = match selection {
                Some(Selection { node, piece: Piece::Whole }) => scene.is_within(index, node),
                Some(Selection { node, .. }) => index == node,
                None => true,
            };
            let Some(asset) = node.asset() else { continue };
            if !is_wanted {
                continue;
            }
            for PartRun { run, .. } in asset.runs_of(piece) {
                let choice = Self { node: index, material: run.material };
                if run.has_uvs && asset.material(run.material).maps.iter().any(Option::is_some) {
                    return Some(choice);
                }
                if run.has_uvs {
                    with_uvs.get_or_insert(choice);
                }
                first.get_or_insert(choice);
            }
        }
        with_uvs.or(first)
    }

    pub fn asset_in(self, scene: &Scene) -> Option<&Arc<Asset>> {
        let asset = scene.nodes().get(self.node)?.asset()?;
        ((self.material as usize) < asset.materials().len()).then_some(asset)
    }

    pub fn entry_in(self, scene: &Scene) -> Option<&MaterialEntry> {
        Some(&self.asset_in(scene)?.materials()[self.material as usize])
    }
}

/// A material's name, for the interface.
pub fn material_name(entry: &MaterialEntry) -> String {
    if entry.name.is_empty() { "(no material)".to_owned() } else { printable(&entry.name) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_sample_is_stood_for_by_a_textured_material() {
        let scene = crate::load::load(crate::load::COURTYARD).unwrap().scene;
        let choice = MaterialChoice::first_of(&scene, None).unwrap();
        assert_eq!(choice.entry_in(&scene).unwrap().name, "paving");
    }
}
