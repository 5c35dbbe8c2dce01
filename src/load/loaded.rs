//! What loading gives.

use std::path::Path;
use std::sync::Arc;

use super::Warning;
use super::line_map::LineMap;
use crate::scene::{Asset, Model, Node, Scene};
use crate::settings::Settings;

/// A scene, with what came along in its file.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Loaded {
    /// The models.
    pub scene: Scene,
    /// Those of a scene file; the defaults for a model.
    pub settings: Settings,
    /// What could not be shown as written.
    pub warnings: Vec<Warning>,
    /// What is sound, but will surely not look as its maker meant. Each names the flag that helps.
    pub hints: Vec<Warning>,
}

impl Loaded {
    pub(super) fn of_asset(asset: Arc<Asset>, path: &Path, warnings: Vec<Warning>) -> Self {
        let mut node = Node::for_source(path);
        node.set_asset(asset);
        let mut loaded = Self { scene: Scene::of_node(node), ..Self::default() };
        loaded.add_warnings(warnings);
        loaded
    }

    /// Readers give their hints among their warnings.
    pub(super) fn add_warnings(&mut self, warnings: Vec<Warning>) {
        for warning in warnings {
            let list = if warning.is_hint() { &mut self.hints } else { &mut self.warnings };
            list.push(warning);
        }
    }

    /// The warnings, and then the hints that the settings do not already follow.
    pub(crate) fn warnings_to_tell(&self) -> Vec<Warning> {
        let hints = self.hints.iter().filter(|hint| !hint.is_heeded_by(&self.settings));
        self.warnings.iter().chain(hints).cloned().collect()
    }
}

/// One file, in any format.
pub struct LoadedAsset {
    pub asset: Asset,
    pub warnings: Vec<Warning>,
}

/// What the reader of a format with no tree of nodes gives.
pub struct LoadedModel {
    pub model: Model,
    /// Indexed by primitive. Empty for a format that has no lines.
    pub element_lines: [LineMap; 3],
    pub warnings: Vec<Warning>,
}
