//! The part of a document that can be edited.

use std::sync::Arc;

use crate::scene::{Node, Scene};
use crate::settings::{SettingError, Settings};

/// Cheap to clone, since the clone shares the models.
#[derive(Clone, Default)]
pub struct Content {
    pub scene: Scene,
    /// Its cameras and size are those that were opened. `Cameras` has the live ones.
    pub settings: Settings,
}

impl Content {
    pub fn has_same_scene(&self, other: &Self) -> bool {
        let ours = &self.scene.nodes;
        let theirs = &other.scene.nodes;
        ours.len() == theirs.len() && ours.iter().zip(theirs).all(|(a, b)| is_same_node(a, b))
    }

    pub fn validate(&self) -> Result<(), SettingError> {
        for node in &self.scene.nodes {
            node.transform.validate()?;
        }
        self.settings.validate()
    }
}

/// Models are compared by address, since they never change.
fn is_same_node(a: &Node, b: &Node) -> bool {
    a.name == b.name
        && a.parent == b.parent
        && a.transform == b.transform
        && a.hidden == b.hidden
        && a.source == b.source
        && a.hidden_names() == b.hidden_names()
        && a.model().map(Arc::as_ptr) == b.model().map(Arc::as_ptr)
}
