//! The parts of the viewer's state, and what can only be told from several of them.

use glam::UVec2;

use super::cameras::Cameras;
use super::content::Content;
use super::data_set::DataSet;
use super::document::{Document, EditKind};
use super::launch::Opener;
use super::notices::Notices;
use super::playback::Playback;
use super::playlist::Playlist;
use super::source_files::file_name;
use super::tasks::background::Tasks;
use super::tasks::event::EventSender;
use super::tools::toolbox::Tools;
use super::viewport_key::ViewportKey;
use super::workspace::{Requests, Workspace};
use crate::load::ImageCache;
use crate::settings::{CameraSettings, Layout, Picture, Settings};

/// Each part keeps its own rules. They are public so that they can be borrowed one by one.
pub struct Session {
    pub document: Document,
    pub cameras: Cameras,
    pub data_set: Option<DataSet>,
    pub playback: Playback,
    pub tools: Tools,
    pub tasks: Tasks,
    pub playlist: Playlist,
    pub notices: Notices,
    pub workspace: Workspace,
    pub requests: Requests,
}

impl Session {
    /// With nothing open.
    pub fn new(opener: Opener, images: ImageCache, sender: EventSender) -> Self {
        Self {
            document: Document::default(),
            cameras: Cameras::default(),
            data_set: None,
            playback: Playback::default(),
            tools: Tools::default(),
            tasks: Tasks::new(opener, images, sender),
            playlist: Playlist::default(),
            notices: Notices::default(),
            workspace: Workspace::default(),
            requests: Requests::default(),
        }
    }

    pub fn title(&self) -> String {
        let mark = if self.document.is_changed() { "*" } else { "" };
        match self.document.files().main().or(self.playlist.current()) {
            Some(path) => format!("{mark}{} - Frusta", file_name(path)),
            None => "Frusta".to_owned(),
        }
    }

    /// The inspector needs the room, so it shows one pane whatever the settings say.
    pub fn layout(&self) -> Layout {
        if self.tools.inspector().is_some() { Layout::Single } else { self.document.settings().picture.layout }
    }

    /// Of the main camera's pane.
    pub fn viewport_size(&self) -> UVec2 {
        let panes = self.layout().panes(self.cameras.picture_size());
        panes.last().map_or(UVec2::ONE, |pane| pane.size)
    }

    pub fn viewport_key(&self, pane: usize) -> ViewportKey {
        ViewportKey::new(&self.document, self.cameras.of_pane(pane), self.tools.selection())
    }

    /// The document's settings with the live cameras and size: those that draw what the window shows.
    pub fn live_settings(&self) -> Settings {
        let size = self.viewport_size();
        let [side_panes @ .., main] = self.cameras.rig().0.map(|camera| CameraSettings::of(&camera, size));
        let mut settings = self.document.settings().clone();
        settings.size = self.cameras.picture_size().into();
        settings.picture.layout = self.layout();
        settings.camera = self.cameras.followed().cloned().unwrap_or(main);
        settings.panes = if self.layout() == Layout::Quad { side_panes.into() } else { Vec::new() };
        settings
    }

    /// Edits the document, or tells the user why that cannot be. Gives whether it changed.
    pub fn edit(&mut self, kind: EditKind, change: impl FnOnce(&mut Content)) -> bool {
        match self.document.edit(kind, change) {
            Ok(changed) => changed,
            Err(error) => {
                self.notices.info(error.in_words());
                false
            }
        }
    }

    /// Takes a panel's copy of the settings. Cheap if it is unchanged, so it can be called on every frame.
    pub fn submit_settings(&mut self, settings: Settings) {
        if settings != *self.document.settings() {
            self.edit(EditKind::Settings, |content| content.settings = settings);
        }
    }

    /// Takes up the texture and the environment map that the settings now name, or new versions of their files.
    pub fn refresh_images(&mut self) {
        let images = self.tasks.images.read(&self.document.settings().picture);
        if self.document.set_images(images.clone())
            && let Err(error) = images
        {
            self.notices.error(error.to_string());
        }
    }

    pub fn edit_picture(&mut self, change: impl FnOnce(&mut Picture)) {
        let mut settings = self.document.settings().clone();
        change(&mut settings.picture);
        self.submit_settings(settings);
    }

    /// Call after models were added, replaced or taken away, since what pointed into them no longer does.
    pub fn models_changed(&mut self) {
        self.tools.forget_models();
        self.tasks.analysis.retain_models_of(self.document.scene());
        self.tasks.analysis.prepare_picking(self.document.scene());
        self.watch_files();
    }

    pub fn watch_files(&mut self) {
        self.tasks.watcher.follow(self.document.scene(), self.document.files().scene_file());
    }
}
