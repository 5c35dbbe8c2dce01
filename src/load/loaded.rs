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
}

impl Loaded {
    pub(super) fn of_asset(asset: Arc<Asset>, path: &Path, warnings: Vec<Warning>) -> Self {
        let mut node = Node::for_source(path);
        node.set_asset(asset);
        Self { scene: Scene::of_node(node), settings: Settings::default(), warnings }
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
