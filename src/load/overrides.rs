//! From a picture's settings to the overrides of its materials, which may need an image to be read.

use std::collections::VecDeque;
use std::path::Path;
use std::sync::{Mutex, PoisonError};

use super::file_version::FileVersion;
use super::storage::Storage;
use super::{LoadError, Warning, WarningKind, images, obj};
use crate::scene::{FallbackTexture, MaterialOverrides, Scene, World};
use crate::settings::{Picture, Shading};

/// A batch reads the next scene while it draws one, and each may have a texture of its own.
const TEXTURES_KEPT: usize = 2;

/// The newest last. Settings hold only a path, and loading, drawing and picking all need the same image for it.
static DECODED: Mutex<VecDeque<(FileVersion, Result<FallbackTexture, LoadError>)>> = Mutex::new(VecDeque::new());

/// Cheap enough for every frame: the texture is decoded only when its file is new or has changed.
pub fn material_overrides(picture: &Picture) -> Result<MaterialOverrides, LoadError> {
    Ok(MaterialOverrides {
        texture: picture.texture.as_deref().map(fallback_texture).transpose()?,
        filter: picture.filter,
        alpha: picture.alpha,
        colour_space: picture.colour_space,
    })
}

/// An error if the texture cannot be read, and a warning if it would show nowhere in the scene.
pub fn check_texture(path: &Path, scene: &Scene) -> Result<Option<Warning>, LoadError> {
    fallback_texture(path)?;
    if scene
        .nodes()
        .iter()
        .filter_map(|node| node.asset())
        .flat_map(|asset| asset.models())
        .any(|model| model.has_untextured_uvs())
    {
        return Ok(None);
    }
    let message = "the texture is not used: every surface has its own, or has no UVs".to_owned();
    Ok(Some(Warning::new(WarningKind::UnusedTexture, path, 0, message)))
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

pub fn fallback_texture(path: &Path) -> Result<FallbackTexture, LoadError> {
    let version = FileVersion::of(path).map_err(|error| unreadable(path, &LoadError::io(path, &error).message))?;
    let mut decoded = DECODED.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some((_, outcome)) = decoded.iter().find(|(known, _)| *known == version) {
        return outcome.clone();
    }
    let bytes = Storage::Disk.read(path, images::LARGEST_FILE).map_err(|error| unreadable(path, &error.to_string()))?;
    let outcome = match obj::decode_texture(bytes.into_owned(), path) {
        Ok(image) => Ok(FallbackTexture { texture: image.texture, alpha_mode: image.alpha_mode }),
        Err(reason) => Err(unreadable(path, &reason)),
    };
    if decoded.len() == TEXTURES_KEPT {
        decoded.pop_front();
    }
    decoded.push_back((version, outcome.clone()));
    outcome
}

fn unreadable(path: &Path, reason: &str) -> LoadError {
    LoadError::new(path, None, format!("the texture cannot be read: {reason}"))
}
