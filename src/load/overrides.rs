//! Warnings about what a picture's settings lay over materials, where that would show nowhere.

use std::path::Path;

use super::{Warning, WarningKind};
use crate::scene::{Node, Scene, World};
use crate::settings::{Picture, Shading};

/// A warning if the texture at `path` would show nowhere in the scene.
pub fn check_texture(path: &Path, scene: &Scene) -> Option<Warning> {
    let mut models = scene.nodes().iter().filter_map(Node::asset).flat_map(|asset| asset.models());
    if models.any(|model| model.has_untextured_uvs()) {
        return None;
    }
    let message = "the texture is not used: every surface has its own, or has no UVs".to_owned();
    Some(Warning::new(WarningKind::UnusedTexture, path, 0, message))
}

/// With checker shading, a warning for each model that is shown and has no UVs to carry it.
pub fn check_checker(picture: &Picture, world: &World) -> Vec<Warning> {
    let mut warnings = Vec::new();
    if picture.shading != Shading::Checker {
        return warnings;
    }
    for placed in world.distinct_assets() {
        if !placed.asset.has_uvs() {
            let file = world.node(placed.index).file_or_name();
            let message = "the model has no UVs, so the checker cannot show on it".to_owned();
            warnings.push(Warning::new(WarningKind::NoUvs, file, 0, message));
        }
    }
    warnings
}
