//! Everything that a viewport's picture depends on. It is drawn again only when its key changes.

use glam::UVec2;

use super::document::Document;
use super::tools::selection::Selection;
use crate::inspect::{Observer, Subject};
use crate::scene::{InstanceId, Piece};
use crate::viewing::Camera;

#[derive(Clone, PartialEq)]
pub struct ViewportKey {
    revision: u64,
    scene_revision: u64,
    pub camera: Camera,
    /// The node, and the piece of it, that is outlined.
    pub outlined: Option<(usize, Piece)>,
    /// Set where the picture is the inspector's view of `camera`, and not the view through it.
    pub observer: Option<ObserverKey>,
}

#[derive(Clone, PartialEq)]
pub struct ObserverKey {
    pub observer: Observer,
    /// Of the inspected camera's picture.
    pub picture_size: UVec2,
    pub followed: Option<InstanceId>,
    pub traced: Option<Subject>,
}

impl ViewportKey {
    pub fn new(document: &Document, camera: &Camera, selection: Option<Selection>) -> Self {
        Self {
            revision: document.revision(),
            scene_revision: document.scene_revision(),
            camera: *camera,
            outlined: selection.and_then(Selection::outlined),
            observer: None,
        }
    }

    pub fn has_same_scene(&self, other: &Self) -> bool {
        self.scene_revision == other.scene_revision
    }
}
