//! The NumPy arrays that can be written beside each picture.

use std::path::{Path, PathBuf};

use crate::output::{self, DepthMap, IdMap, NormalMap, PendingFile, WriteError};
use crate::render::{RenderError, Renderer};
use crate::scene::World;
use crate::settings::{Rig, Settings};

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

    pub fn render(
        self,
        renderer: &mut Renderer,
        world: &World,
        rig: &Rig,
        settings: &Settings,
    ) -> Result<Array, RenderError> {
        match self {
            Self::Depth => renderer.render_rig_depth(world, rig, settings).map(Array::Depth),
            Self::Normals => renderer.render_rig_normals(world, rig, settings).map(Array::Normals),
            Self::Ids => renderer.render_rig_ids(world, rig, settings).map(Array::Ids),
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
