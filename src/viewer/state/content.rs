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
    /// Models are compared by address, since they never change.
    pub fn has_same_scene(&self, other: &Self) -> bool {
        let address = |node: &Node| node.asset().map(Arc::as_ptr);
        self.has_same_nodes(other) && self.scene.nodes().iter().map(address).eq(other.scene.nodes().iter().map(address))
    }

    /// Whether both would be saved as the same scene file.
    pub fn says_the_same(&self, other: &Self) -> bool {
        self.has_same_nodes(other) && self.settings == other.settings
    }

    /// Whether nothing but the way of drawing sets them apart.
    pub fn differs_only_in_picture(&self, other: &Self) -> bool {
        let mut settings = self.settings.clone();
        settings.picture = other.settings.picture.clone();
        self.has_same_scene(other) && settings == other.settings
    }

    fn has_same_nodes(&self, other: &Self) -> bool {
        let ours = self.scene.nodes();
        let theirs = other.scene.nodes();
        let are_shared = std::ptr::eq(ours, theirs);
        are_shared || (ours.len() == theirs.len() && ours.iter().zip(theirs).all(|(a, b)| is_same_node(a, b)))
    }

    pub fn validate(&self) -> Result<(), SettingError> {
        for node in self.scene.nodes() {
            node.transform.validate()?;
        }
        self.settings.validate()
    }
}

fn is_same_node(a: &Node, b: &Node) -> bool {
    a.name == b.name
        && a.parent == b.parent
        && a.transform == b.transform
        && a.hidden == b.hidden
        && a.source == b.source
        && a.hidden_names() == b.hidden_names()
}
