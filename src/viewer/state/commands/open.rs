//! Opening files, adding them, and stepping through them.

use std::path::{Path, PathBuf};

use glam::dvec3;

use super::{camera, depart};
use crate::load::{self, Loaded, is_scene_file};
use crate::settings::{CameraSettings, Picture, Settings};
use crate::viewer::state::content::Content;
use crate::viewer::state::document::{Document, EditKind};
use crate::viewer::state::launch::Launch;
use crate::viewer::state::look_preset::LookPreset;
use crate::viewer::state::playlist::Playlist;
use crate::viewer::state::session::Session;
use crate::viewer::state::tasks::event::EventSender;
use crate::viewer::state::tasks::loading::{LoadRequest, OpenMode};
use crate::viewing::DepthBuffer;

/// A session that has begun to open what the command line names.
pub fn launch(launch: Launch, sender: EventSender) -> Session {
    let mut session = Session::new(launch.open, launch.images, sender);
    if let Some(stage) = launch.stage {
        session.tools.open_inspector(session.cameras.main(), stage.into());
    }
    if let Some(cameras) = launch.cameras {
        super::data_set::adopt(&mut session, cameras);
    }
    let first_count = if launch.together { launch.paths.len() } else { 1 };
    let first_paths = launch.paths.iter().take(first_count).cloned().collect();
    session.tasks.loading.set_first(first_paths, launch.open_first);
    if launch.together || launch.paths.is_empty() {
        session.tasks.loading.start(launch.paths, OpenMode::Replace);
    } else {
        open_paths(&mut session, &launch.paths);
    }
    session
}

/// Opens the first of some files or folders, and makes them the playlist. None at all means the sample.
pub fn open_paths(session: &mut Session, paths: &[PathBuf]) {
    if let Some(files) = expand(session, paths) {
        depart::open(session, vec![files[0].clone()], OpenMode::Replace, Some(Playlist::new(files)));
    }
}

pub fn add_paths(session: &mut Session, paths: &[PathBuf]) {
    if let Some(files) = expand(session, paths) {
        session.tasks.loading.start(files, OpenMode::Add);
    }
}

pub fn open_z_fighting_demo(session: &mut Session) {
    depart::open(session, vec![load::Z_FIGHT.into()], OpenMode::ZFightingDemo, None);
}

/// At least one file, or `None` once the user has been told why not.
fn expand(session: &mut Session, paths: &[PathBuf]) -> Option<Vec<PathBuf>> {
    match load::expand_folders(paths) {
        Ok(files) if files.is_empty() => Some(vec![PathBuf::from(load::COURTYARD)]),
        Ok(files) => Some(files),
        Err(error) => {
            session.notices.error(error.to_string());
            None
        }
    }
}

pub fn step_playlist(session: &mut Session, by: isize) {
    let mut playlist = session.playlist.clone();
    match playlist.step(by) {
        Some(path) => depart::open(session, vec![path], OpenMode::Step, Some(playlist)),
        None => session.notices.info("There is no other file to step to."),
    }
}

pub fn finish(session: &mut Session, serial: u64, outcome: Result<Loaded, String>) {
    let Some(request) = session.tasks.loading.finish(serial) else { return };
    let loaded = match outcome {
        Ok(loaded) => loaded,
        Err(reason) => return session.notices.error(reason),
    };
    session.notices.dismiss();
    let is_blank = session.document.is_empty() && !session.document.is_changed();
    if request.mode == OpenMode::Add && !is_blank {
        add_to_document(session, loaded);
    } else if session.document.must_be_kept() {
        // It was edited during the load. The files are read again afterwards, since saving may change them.
        depart::open(session, request.paths, request.mode, None);
    } else {
        replace_document(session, loaded, &request);
    }
}

fn add_to_document(session: &mut Session, loaded: Loaded) {
    let warnings = loaded.warnings_to_tell();
    session.edit(EditKind::AddModels, |content| {
        content.scene.append(loaded.scene);
        content.scene.share_models();
    });
    session.document.add_warnings(warnings);
    session.models_changed();
    camera::frame_selection(session);
}

fn replace_document(session: &mut Session, loaded: Loaded, request: &LoadRequest) {
    let warnings = loaded.warnings_to_tell();
    let mut settings = loaded.settings;
    let is_scene = request.paths.first().is_some_and(|path| is_scene_file(path));
    if !is_scene && !session.document.is_empty() {
        // How the user likes to look at things carries over; what was fitted to the last model does not.
        let Picture { depth_buffer, time, animation, model_scene, variant, .. } = settings.picture;
        let last = session.document.settings().picture.clone();
        let shadows = shadows_after(&session.document, &request.paths, settings.picture.shadows);
        settings.picture =
            Picture { section: None, depth_buffer, time, animation, model_scene, variant, shadows, ..last };
        let has_own_axis = [session.document.scene(), &loaded.scene].map(|scene| scene.conventions().up_axis.is_some());
        if request.mode == OpenMode::Step && settings.camera.up.is_none() && !has_own_axis.contains(&true) {
            settings.camera.up_axis = Some(session.cameras.main().up_axis);
        }
    }
    if request.mode == OpenMode::ZFightingDemo {
        settings = z_fighting_settings(settings.picture);
    }
    session.document.replace(Content { scene: loaded.scene, settings }, warnings, &request.paths);
    if let [path] = &request.paths[..]
        && request.mode != OpenMode::Step
    {
        session.workspace.recent.note(path);
    }
    session.playback.pause();
    session.cameras.request_framing();
    session.models_changed();
}

/// The sample brings shadows with it, and takes them away again unless the user has made a look of their own.
fn shadows_after(document: &Document, paths: &[PathBuf], opened_with: bool) -> bool {
    let sample = Path::new(load::COURTYARD);
    let mut last = document.settings().clone();
    let had_shadows = std::mem::take(&mut last.picture.shadows);
    if paths == [sample] {
        had_shadows || opened_with
    } else if document.files().main() == Some(sample) && LookPreset::Plain.is_shown(&last) {
        had_shadows && opened_with
    } else {
        had_shadows
    }
}

/// The settings under which the z-fighting sample fights: an ordinary buffer, and a near plane far too near.
fn z_fighting_settings(picture: Picture) -> Settings {
    let camera = CameraSettings {
        eye: Some(dvec3(2.0, 7.0, 20.0)),
        target: Some(dvec3(0.0, 2.0, -12.0)),
        fov: Some(40.0),
        near: Some(0.002),
        far: Some(80.0),
        ..Default::default()
    };
    Settings { camera, picture: Picture { depth_buffer: DepthBuffer::Bits24, ..picture }, ..Settings::default() }
}
