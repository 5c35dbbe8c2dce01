//! Reading the texture and the environment map that a picture's settings name.

use std::path::Path;
use std::sync::Arc;

use super::file_version::FileVersion;
use super::storage::Storage;
use super::{LoadError, images, obj};
use crate::scene::environment::{EnvironmentMap, Panorama};
use crate::scene::{FallbackTexture, PictureImages, Recent};
use crate::settings::{Environment, Picture};

/// A batch reads the next scene while it draws one, and each may have images of its own.
type Decoded<T> = Arc<Recent<FileVersion, Result<T, String>, 2>>;

/// An image is decoded only when its file is new or has changed, so asking is cheap. Clones share what they have read.
#[derive(Clone, Default)]
pub struct ImageCache {
    textures: Decoded<FallbackTexture>,
    environments: Decoded<Arc<EnvironmentMap>>,
}

impl std::fmt::Debug for ImageCache {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.write_str("ImageCache")
    }
}

impl ImageCache {
    pub fn read(&self, picture: &Picture) -> Result<PictureImages, LoadError> {
        let environment = picture.environment.as_ref().and_then(Environment::file);
        Ok(PictureImages {
            texture: picture.texture.as_deref().map(|path| self.texture(path)).transpose()?,
            environment: environment.map(|path| self.environment(path)).transpose()?,
        })
    }

    pub fn texture(&self, path: &Path) -> Result<FallbackTexture, LoadError> {
        read_through(&self.textures, "texture", path, |bytes| {
            let image = obj::decode_texture(bytes, path)?;
            Ok(FallbackTexture { texture: image.texture, alpha_mode: image.alpha_mode })
        })
    }

    pub fn environment(&self, path: &Path) -> Result<Arc<EnvironmentMap>, LoadError> {
        read_through(&self.environments, "environment", path, |bytes| {
            let image = images::decode_radiance(&bytes)?;
            drop(bytes);
            let width = image.width() as usize;
            let texels = bytemuck::try_cast_vec(image.into_raw());
            let texels = texels.unwrap_or_else(|(_, values)| bytemuck::pod_collect_to_vec(&values));
            Ok(Arc::new(EnvironmentMap::new(Panorama::new(width, texels))))
        })
    }
}

/// Whether it is an EXR image of another shape than a panorama's, which is twice as wide as high.
#[cfg(feature = "viewer")]
pub fn is_shaped_as_texture(path: &Path) -> bool {
    let Ok(bytes) = Storage::Disk.read(path, images::LARGEST_FILE) else { return false };
    images::exr_size(&bytes).is_some_and(|[width, height]| (width / 2).abs_diff(height) > 1)
}

/// `kind` names the image in an error.
fn read_through<T: Clone>(
    cache: &Decoded<T>,
    kind: &str,
    path: &Path,
    decode: impl FnOnce(Vec<u8>) -> Result<T, String>,
) -> Result<T, LoadError> {
    let unreadable = |reason: &str| LoadError::new(path, None, format!("the {kind} cannot be read: {reason}"));
    let version = FileVersion::of(path).map_err(|error| unreadable(&LoadError::io(path, &error).message))?;
    // A file that cannot be opened may be mended without a new version, so only what decoding gives is kept.
    let decoded = cache.try_get(version, || {
        let bytes = Storage::Disk.read(path, images::LARGEST_FILE);
        bytes.map(|bytes| decode(bytes.into_owned())).map_err(|error| unreadable(&error.to_string()))
    })?;
    decoded.as_ref().clone().map_err(|reason| unreadable(&reason))
}
