//! Saving the scene, and copying it as a command.

use std::path::{Path, PathBuf};

use crate::load::is_scene_file;
use crate::output::{self, identity};
use crate::viewer::state::session::Session;

pub fn save(session: &mut Session) {
    let path = session.document.files().save_target();
    write(session, &path);
}

pub fn save_as(session: &mut Session, mut path: PathBuf) {
    // Under any other name it would not open as a scene, and might replace a model.
    if !is_scene_file(&path) {
        path.as_mut_os_string().push(".toml");
        if path.exists() {
            session.notices.error(format!("{} exists. Name it in full to replace it.", path.display()));
            return;
        }
    }
    write(session, &path);
}

fn write(session: &mut Session, path: &Path) {
    if session.document.is_empty() && !session.document.is_changed() {
        session.notices.info("There is nothing to save.");
        return;
    }
    session.cameras.finish_glides();
    let document = &session.document;
    match output::save_scene(path, document.scene(), &session.live_settings(), document.files().scene_text()) {
        Ok(()) => {
            session.notices.info(format!("Saved {}", identity(path).display()));
            session.document.mark_saved(path);
            session.workspace.recent.note(path);
            session.tasks.loading.note_saved(path);
            session.watch_files();
        }
        Err(error) => session.notices.error(format!("{error}. Use File, Save scene as, to put it elsewhere.")),
    }
}

pub fn copy_command(session: &mut Session) {
    session.cameras.finish_glides();
    let picture_name = format!("{}-view.png", session.document.files().stem());
    match output::render_command(session.document.scene(), &session.live_settings(), &picture_name) {
        Ok(command) => {
            session.requests.copy_text = Some(command);
            session.notices.info("Copied the frusta render command for this picture.");
        }
        Err(problem) => session.notices.error(format!("No command can draw this: {problem}.")),
    }
}
