//! The images that a picture's settings name, once they have been read.

use std::sync::Arc;

use super::environment::EnvironmentMap;
use super::{FallbackTexture, MaterialOverrides};
use crate::settings::Picture;

/// Drawing takes these in place of the paths in a [`Picture`], and so touches no file.
#[derive(Clone, Default)]
pub struct PictureImages {
    pub texture: Option<FallbackTexture>,
    pub environment: Option<Arc<EnvironmentMap>>,
}

impl PictureImages {
    /// For a picture that names none, or whose images make no difference.
    pub const NONE: &'static Self = &Self { texture: None, environment: None };

    /// What a picture with these images lays over every material.
    pub fn overrides(&self, picture: &Picture) -> MaterialOverrides {
        MaterialOverrides {
            texture: picture.texture.as_ref().and(self.texture.clone()),
            filter: picture.filter,
            alpha: picture.alpha,
            colour_space: picture.colour_space,
            animation: picture.animation.clone(),
            time: picture.time,
        }
    }
}

/// Images are compared by address, since they never change.
impl PartialEq for PictureImages {
    fn eq(&self, other: &Self) -> bool {
        let map_of = |images: &Self| images.environment.as_ref().map(Arc::as_ptr);
        self.texture == other.texture && map_of(self) == map_of(other)
    }
}
