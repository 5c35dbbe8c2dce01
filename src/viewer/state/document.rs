//! The open scene and its settings. Every edit goes through [`Document::edit`].

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::content::Content;
use super::source_files::{SourceFiles, file_name, files_of, has_source};
use crate::load::{Warning, material_overrides};
use crate::scene::{MaterialOverrides, Model, Scene, World};
use crate::settings::{SettingError, Settings};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum EditKind {
    Settings,
    Visibility,
    MoveNode,
    RemoveNode,
    AddModels,
}

#[derive(Default)]
pub struct Document {
    content: Content,
    warnings: Vec<Warning>,
    files: SourceFiles,
    revision: u64,
    scene_revision: u64,
    changed: bool,
    /// Whether models were added since the last open or save, and the user has not been reminded of them.
    unsaved_models: bool,
}

impl Document {
    pub fn scene(&self) -> &Scene {
        &self.content.scene
    }

    pub fn settings(&self) -> &Settings {
        &self.content.settings
    }

    pub fn world(&self) -> World<'_> {
        self.scene().world(&self.settings().transform)
    }

    /// For picking. A texture that cannot be read is reported when it is drawn.
    pub fn material_overrides(&self) -> MaterialOverrides {
        material_overrides(&self.settings().picture).unwrap_or_default()
    }

    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    pub fn files(&self) -> &SourceFiles {
        &self.files
    }

    pub fn is_empty(&self) -> bool {
        self.scene().nodes.is_empty()
    }

    /// Rises whenever the scene or the settings change, for any reason.
    pub fn revision(&self) -> u64 {
        self.revision
    }

    /// Rises only when the scene changes.
    pub fn scene_revision(&self) -> u64 {
        self.scene_revision
    }

    /// Whether it has been edited since it was opened or saved.
    #[cfg_attr(not(test), expect(dead_code, reason = "the interface does not show it"))]
    pub fn is_changed(&self) -> bool {
        self.changed
    }

    /// Lets `change` work on a copy, and keeps that if it differs and is valid. Gives whether it differed.
    pub fn edit(&mut self, kind: EditKind, change: impl FnOnce(&mut Content)) -> Result<bool, SettingError> {
        let mut edited = self.content.clone();
        change(&mut edited);
        let same_scene = edited.has_same_scene(&self.content);
        if same_scene && edited.settings == self.content.settings {
            return Ok(false);
        }
        edited.validate()?;

        self.content = edited;
        self.changed = true;
        self.revision += 1;
        if !same_scene {
            self.scene_revision += 1;
        }
        if kind == EditKind::AddModels {
            self.unsaved_models = true;
        }
        Ok(true)
    }

    /// Takes what has just been opened from `paths`. This is no edit.
    pub fn replace(&mut self, content: Content, warnings: Vec<Warning>, paths: &[PathBuf]) {
        self.files = SourceFiles::opened(paths, &content.scene);
        self.content = content;
        self.warnings = warnings;
        self.changed = false;
        self.unsaved_models = false;
        self.note_new_scene();
    }

    /// Gives a model that was read again to every node that shows it. This is no edit.
    pub fn replace_model(&mut self, source: &Path, model: &Arc<Model>, warnings: Vec<Warning>) {
        let nodes = &mut self.content.scene.nodes;
        let Some(first) = nodes.iter().find(|node| has_source(node, source)) else { return };
        let name = file_name(source);
        self.warnings.retain(|warning| {
            let about_old_model = files_of(first).any(|file| *file == warning.file);
            let about_its_absence = first.model().is_none() && warning.message.contains(&name);
            !about_old_model && !about_its_absence
        });
        self.warnings.extend(warnings);
        for node in nodes {
            if has_source(node, source) {
                node.set_model(Arc::clone(model));
            }
        }
        self.note_new_scene();
    }

    pub fn add_warnings(&mut self, warnings: Vec<Warning>) {
        self.warnings.extend(warnings);
    }

    pub fn mark_saved(&mut self, path: &Path) {
        self.files.set_scene_file(path);
        self.changed = false;
        self.unsaved_models = false;
    }

    /// True once after models were added, so that the user is reminded once.
    pub fn take_unsaved_models(&mut self) -> bool {
        std::mem::take(&mut self.unsaved_models)
    }

    fn note_new_scene(&mut self) {
        self.revision += 1;
        self.scene_revision += 1;
    }
}
