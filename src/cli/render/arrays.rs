//! The NumPy arrays that can be written beside each picture.

use std::path::{Path, PathBuf};

use crate::output::{self, DepthMap, IdMap, NormalMap, PendingFile, WriteError};
use crate::render::{Captured, Outputs};

#[derive(Clone, Copy)]
pub enum ArrayKind {
    Depth,
    Normals,
    Ids,
}

impl ArrayKind {
    pub fn flag(self) -> &'static str {
        match self {
            Self::Depth => "--depth-out",
            Self::Normals => "--normals-out",
            Self::Ids => "--ids-out",
        }
    }

    pub fn output(self) -> Outputs {
        match self {
            Self::Depth => Outputs::DEPTH,
            Self::Normals => Outputs::NORMALS,
            Self::Ids => Outputs::IDS,
        }
    }

    pub fn take_from(self, captured: &mut Captured) -> Array {
        match self {
            Self::Depth => Array::Depth(captured.take_depth()),
            Self::Normals => Array::Normals(captured.take_normals()),
            Self::Ids => Array::Ids(captured.take_ids()),
        }
    }
}

/// Where the arrays of one kind go.
pub struct ArrayFiles {
    pub kind: ArrayKind,
    /// One for each frame.
    pub paths: Vec<PathBuf>,
}

pub enum Array {
    Depth(DepthMap),
    Normals(NormalMap),
    Ids(IdMap),
}

impl Array {
    pub fn write(&self, path: &Path) -> Result<PendingFile, WriteError> {
        match self {
            Self::Depth(map) => output::write_depth(path, map.size(), map.distances()),
            Self::Normals(map) => output::write_normals(path, map.size(), map.normals()),
            Self::Ids(map) => output::write_ids(path, map.size(), map.ids()),
        }
    }
}
