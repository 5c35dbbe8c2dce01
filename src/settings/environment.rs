//! Where the light from all around comes from.

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

/// Image-based light, written as `none`, `studio` or a path.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(from = "PathBuf", into = "PathBuf")]
#[non_exhaustive]
pub enum Environment {
    /// No image-based light.
    None,
    /// A photographer's studio, which is built in.
    Studio,
    /// An equirectangular `.hdr` or `.exr` image.
    File(PathBuf),
}

impl Environment {
    pub(crate) fn file(&self) -> Option<&Path> {
        match self {
            Self::File(path) => Some(path),
            Self::None | Self::Studio => None,
        }
    }
}

impl From<PathBuf> for Environment {
    fn from(path: PathBuf) -> Self {
        match path.to_str() {
            Some("none") => Self::None,
            Some("studio") => Self::Studio,
            _ => Self::File(path),
        }
    }
}

impl From<Environment> for PathBuf {
    fn from(environment: Environment) -> Self {
        match environment {
            Environment::None => "none".into(),
            Environment::Studio => "studio".into(),
            Environment::File(path) => path,
        }
    }
}
