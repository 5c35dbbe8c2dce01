//! A material as its file lists it: its name, and what became of each image that it asks for.

use std::path::PathBuf;

use glam::UVec2;

use super::{Material, TextureSlot};

#[derive(Clone, Debug, PartialEq)]
pub struct MaterialEntry {
    pub name: String,
    pub material: Material,
    /// False for a name that is used but defined nowhere, which gets the default material.
    pub is_defined: bool,
    /// In the order of their slots.
    texture_files: Vec<TextureFile>,
}

/// An image that a material names.
#[derive(Clone, Debug, PartialEq)]
pub struct TextureFile {
    pub slot: TextureSlot,
    /// As the file writes it.
    pub name: String,
    /// Where it was found. An image that is embedded in the model has no path.
    pub path: Option<PathBuf>,
    pub status: TextureStatus,
}

#[derive(Clone, Debug, PartialEq)]
pub enum TextureStatus {
    Found {
        size: UVec2,
    },
    Missing,
    Unreadable {
        reason: String,
    },
    /// Not looked for, since nothing has the material.
    Skipped,
}

impl MaterialEntry {
    pub fn new(name: String, material: Material) -> Self {
        Self { name, material, is_defined: true, texture_files: Vec::new() }
    }

    pub fn undefined(name: String) -> Self {
        Self { is_defined: false, ..Self::new(name, Material::default()) }
    }

    pub fn texture_files(&self) -> &[TextureFile] {
        &self.texture_files
    }

    pub fn add_texture_file(&mut self, file: TextureFile) {
        let place = self.texture_files.partition_point(|other| other.slot as usize <= file.slot as usize);
        self.texture_files.insert(place, file);
    }
}

impl TextureStatus {
    pub fn name(&self) -> &'static str {
        match self {
            Self::Found { .. } => "found",
            Self::Missing => "missing",
            Self::Unreadable { .. } => "unreadable",
            Self::Skipped => "skipped",
        }
    }

    pub fn in_words(&self) -> String {
        match self {
            Self::Found { size } => format!("{} × {}", size.x, size.y),
            Self::Missing => "missing".to_owned(),
            Self::Unreadable { reason } => format!("cannot be read: {reason}"),
            Self::Skipped => "not looked for".to_owned(),
        }
    }
}
