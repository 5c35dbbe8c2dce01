//! The open scene and its settings. Every edit goes through [`Document::edit`].

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::content::Content;
use super::history::History;
use super::source_files::{SourceFiles, file_name, files_of, has_source};
use crate::load::{LoadError, Warning};
use crate::scene::{Asset, MaterialOverrides, PictureImages, Scene, World};
use crate::settings::{Picture, Selector, SettingError, Settings};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum EditKind {
    /// The only kind that may be a mere change of view.
    Settings,
    Visibility,
    MoveNode,
    RemoveNode,
    AddModels,
}

#[derive(Clone, PartialEq)]
pub struct PoseKey {
    scene_revision: u64,
    time: Option<f64>,
    animation: Option<Selector>,
}

#[derive(Default)]
pub struct Document {
    content: Content,
    /// As it was opened or last saved.
    saved: Content,
    history: History,
    /// Those that the settings name. `None` until they are first read.
    images: Option<Result<PictureImages, LoadError>>,
    warnings: Vec<Warning>,
    files: SourceFiles,
    revision: u64,
    scene_revision: u64,
    changed: bool,
    /// Whether the user has agreed to lose the edits made so far.
    may_discard: bool,
}

impl Document {
    pub fn scene(&self) -> &Scene {
        &self.content.scene
    }

    pub fn settings(&self) -> &Settings {
        &self.content.settings
    }

    /// Cheap, since the scene keeps it.
    pub fn world(&self) -> Arc<World> {
        self.scene().world(self.settings())
    }

    /// The picture goes without them while one cannot be read.
    pub fn images(&self) -> &PictureImages {
        self.images.iter().flatten().next().unwrap_or(PictureImages::NONE)
    }

    /// Gives whether they are news. This is no edit.
    pub fn set_images(&mut self, images: Result<PictureImages, LoadError>) -> bool {
        let is_news = self.images.as_ref() != Some(&images);
        self.revision += u64::from(is_news);
        self.images = Some(images);
        is_news
    }

    pub fn material_overrides(&self) -> MaterialOverrides {
        self.images().overrides(&self.settings().picture)
    }

    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    pub fn files(&self) -> &SourceFiles {
        &self.files
    }

    pub fn is_empty(&self) -> bool {
        self.scene().nodes().is_empty()
    }

    /// Rises whenever the scene or the settings change, for any reason.
    pub fn revision(&self) -> u64 {
        self.revision
    }

    /// Rises only when the scene changes.
    pub fn scene_revision(&self) -> u64 {
        self.scene_revision
    }

    /// Changes whenever the scene or the pose of its models does.
    pub fn pose_key(&self) -> PoseKey {
        let Picture { time, animation, .. } = &self.settings().picture;
        PoseKey { scene_revision: self.scene_revision, time: *time, animation: animation.clone() }
    }

    /// Whether it differs from what was opened or saved.
    pub fn is_changed(&self) -> bool {
        self.changed
    }

    /// Whether it has edits that the user has not agreed to lose.
    pub fn must_be_kept(&self) -> bool {
        self.changed && !self.may_discard
    }

    /// Holds until the next edit.
    pub fn allow_discarding(&mut self) {
        self.may_discard = true;
    }

    pub fn history(&self) -> &History {
        &self.history
    }

    /// Lets `change` work on a copy, and keeps that if it differs and is valid. Gives whether it differed.
    pub fn edit(&mut self, kind: EditKind, change: impl FnOnce(&mut Content)) -> Result<bool, SettingError> {
        let mut edited = self.content.clone();
        change(&mut edited);
        if edited.has_same_scene(&self.content) && edited.settings == self.content.settings {
            return Ok(false);
        }
        edited.validate()?;

        // Without a scene file to store it, how a model is drawn is only a way of looking at it.
        let is_bare = self.files.scene_file().is_none();
        if kind == EditKind::Settings && is_bare && edited.differs_only_in_picture(&self.content) {
            self.adjust_picture(|picture| picture.clone_from(&edited.settings.picture));
        } else {
            self.history.record(self.content.clone());
            self.set_content(edited);
        }
        Ok(true)
    }

    /// Changes the picture in a way that is no edit, and that undo leaves alone.
    pub fn adjust_picture(&mut self, change: impl Fn(&mut Picture)) {
        let model_scene = self.settings().picture.model_scene.clone();
        for content in self.states_mut() {
            change(&mut content.settings.picture);
        }
        if self.settings().picture.model_scene != model_scene {
            self.scene_revision += 1;
        }
        self.changed = !self.content.says_the_same(&self.saved);
        self.revision += 1;
    }

    /// The edits from here to `end_drag` are undone as one.
    pub fn begin_drag(&mut self) {
        self.history.begin_drag();
    }

    pub fn end_drag(&mut self) {
        self.history.end_drag(&self.content);
    }

    /// Gives whether there was a step to take.
    pub fn undo(&mut self) -> bool {
        let Some(earlier) = self.history.undo(&self.content) else { return false };
        self.set_content(earlier);
        true
    }

    /// Gives whether there was a step to take.
    pub fn redo(&mut self) -> bool {
        let Some(later) = self.history.redo(&self.content) else { return false };
        self.set_content(later);
        true
    }

    /// Takes what has just been opened from `paths`. This is no edit.
    pub fn replace(&mut self, content: Content, warnings: Vec<Warning>, paths: &[PathBuf]) {
        self.files = SourceFiles::opened(paths, &content.scene);
        self.saved = content.clone();
        self.content = content;
        self.history = History::default();
        self.warnings = warnings;
        self.changed = false;
        self.note_new_scene();
    }

    /// Gives a file that was read again to every node that shows it, in the history too. This is no edit.
    pub fn replace_asset(&mut self, source: &Path, asset: &Arc<Asset>, warnings: Vec<Warning>) {
        let nodes = self.content.scene.nodes();
        let Some(first) = nodes.iter().find(|node| has_source(node, source)) else { return };
        let name = file_name(source);
        self.warnings.retain(|warning| {
            let about_old_model = files_of(first).any(|file| *file == warning.file);
            let about_its_absence = first.asset().is_none() && warning.message.contains(&name);
            !about_old_model && !about_its_absence
        });
        self.warnings.extend(warnings);
        // Telling whether two paths name one file is slow, and the history repeats them.
        let mut verdicts = HashMap::new();
        for node in self.states_mut().flat_map(|content| content.scene.nodes_mut()) {
            if *verdicts.entry(node.source.clone()).or_insert_with(|| has_source(node, source)) {
                node.set_asset(Arc::clone(asset));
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
        self.saved = self.content.clone();
    }

    fn set_content(&mut self, content: Content) {
        // A scene that is the same stays, and so does its world.
        if !content.has_same_scene(&self.content) {
            self.scene_revision += 1;
            self.content.scene = content.scene;
        }
        self.content.settings = content.settings;
        self.revision += 1;
        self.changed = !self.content.says_the_same(&self.saved);
        self.may_discard = false;
    }

    fn states_mut(&mut self) -> impl Iterator<Item = &mut Content> {
        [&mut self.content, &mut self.saved].into_iter().chain(self.history.states_mut())
    }

    fn note_new_scene(&mut self) {
        self.revision += 1;
        self.scene_revision += 1;
    }
}
