//! Reading environment maps.

use std::collections::VecDeque;
use std::path::Path;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use super::file_version::FileVersion;
use super::storage::Storage;
use super::{LoadError, images};
use crate::scene::environment::{EnvironmentMap, Panorama};

/// A batch reads the next scene while it draws one, and each may have a map of its own.
const MAPS_KEPT: usize = 2;

/// Filled outside the lock, so that reading one map does not hold up drawing with another.
type Slot = Arc<OnceLock<Result<Arc<EnvironmentMap>, LoadError>>>;

/// The one used last comes last.
static DECODED: Mutex<VecDeque<(FileVersion, Slot)>> = Mutex::new(VecDeque::new());

/// Cheap enough for every frame: the map is decoded only when its file is new or has changed.
pub fn environment_map(path: &Path) -> Result<Arc<EnvironmentMap>, LoadError> {
    let version = FileVersion::of(path).map_err(|error| unreadable(path, &LoadError::io(path, &error).message))?;
    slot_for(version).get_or_init(|| read(path)).clone()
}

/// Whether it is an EXR image of another shape than a panorama's, which is twice as wide as high.
#[cfg(feature = "viewer")]
pub fn is_shaped_as_texture(path: &Path) -> bool {
    let Ok(bytes) = Storage::Disk.read(path, images::LARGEST_FILE) else { return false };
    images::exr_size(&bytes).is_some_and(|[width, height]| (width / 2).abs_diff(height) > 1)
}

fn slot_for(version: FileVersion) -> Slot {
    let mut decoded = DECODED.lock().unwrap_or_else(PoisonError::into_inner);
    let place = decoded.iter().position(|(known, _)| *known == version);
    let slot = place.and_then(|place| decoded.remove(place)).map(|(_, slot)| slot).unwrap_or_default();
    if decoded.len() == MAPS_KEPT {
        decoded.pop_front();
    }
    decoded.push_back((version, Arc::clone(&slot)));
    slot
}

fn read(path: &Path) -> Result<Arc<EnvironmentMap>, LoadError> {
    let bytes = Storage::Disk.read(path, images::LARGEST_FILE).map_err(|error| unreadable(path, &error.to_string()))?;
    let image = images::decode_radiance(&bytes).map_err(|reason| unreadable(path, &reason))?;
    drop(bytes);
    let width = image.width() as usize;
    let texels = bytemuck::try_cast_vec(image.into_raw());
    let texels = texels.unwrap_or_else(|(_, values)| bytemuck::pod_collect_to_vec(&values));
    Ok(Arc::new(EnvironmentMap::new(Panorama::new(width, texels))))
}

fn unreadable(path: &Path, reason: &str) -> LoadError {
    LoadError::new(path, None, format!("the environment cannot be read: {reason}"))
}
