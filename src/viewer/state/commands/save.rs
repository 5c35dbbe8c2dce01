//! Saving the scene, and copying it as a command.

use std::path::{Path, PathBuf};

use crate::load::is_scene_file;
use crate::output::{self, identity};
use crate::viewer::state::session::Session;
use crate::viewer::state::source_files::SourceFiles;

/// The first save goes beside the model, under a name that is free. So does one that would undo another program's edit.
pub fn save(session: &mut Session) {
    let files = session.document.files();
    let path = match files.scene_file() {
        Some(own) if files.scene_file_changed_on_disk().is_none() => own.to_owned(),
        _ => free_scene_path(files),
    };
    write(session, &path);
}

fn free_scene_path(files: &SourceFiles) -> PathBuf {
    let stem = files.stem();
    let mut path = files.folder().join(format!("{stem}.toml"));
    let mut number = 1;
    while path.symlink_metadata().is_ok() {
        number += 1;
        path = files.folder().join(format!("{stem}-{number}.toml"));
    }
    path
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
    if session.document.is_empty() {
        session.notices.info("There is nothing to save.");
        return;
    }
    session.cameras.finish_glides();
    match output::save_scene(path, session.document.scene(), &session.live_settings()) {
        Ok(()) => {
            session.notices.info(format!("Saved {}", identity(path).display()));
            session.document.mark_saved(path);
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
