//! What loading gives.

use std::path::Path;
use std::sync::Arc;

use super::Warning;
use super::line_map::LineMap;
use crate::scene::{Model, Node, Scene};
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
    pub(super) fn of_model(model: Arc<Model>, path: &Path, warnings: Vec<Warning>) -> Self {
        let mut node = Node::for_source(path);
        node.set_model(model);
        Self { scene: Scene { nodes: vec![node] }, settings: Settings::default(), warnings }
    }
}

/// What a format's reader gives.
pub struct LoadedModel {
    pub model: Model,
    /// Indexed by primitive. Empty for a format that has no lines.
    pub element_lines: [LineMap; 3],
    pub warnings: Vec<Warning>,
}
