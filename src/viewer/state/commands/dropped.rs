//! Files that are dropped on the window.

use std::path::PathBuf;

use super::{data_set, environment, open, texture};
use crate::load::is_builtin;
use crate::viewer::state::question::Question;
use crate::viewer::state::session::Session;
use crate::viewer::state::source_files::is_image;

/// During a drag the keyboard is the other program's, so Shift may well be held though `shift_seen` is false.
pub fn receive(session: &mut Session, paths: Vec<PathBuf>, shift_seen: bool) {
    let Some(first) = paths.first() else { return };
    let document = &session.document;
    let shows_sample = document.files().main().is_some_and(is_builtin) && !document.is_changed();
    if paths.iter().all(|path| environment::may_be_map(path)) {
        environment::receive_dropped(session, first);
    } else if paths.iter().all(|path| is_image(path)) {
        texture::set(session, first);
    } else if paths.iter().all(|path| data_set::is_camera_file(path)) {
        data_set::receive_dropped(session, first);
    } else if shift_seen {
        open::add_paths(session, &paths);
    } else if document.is_empty() || shows_sample {
        open::open_paths(session, &paths);
    } else {
        session.workspace.question = Some(Question::Dropped(paths));
    }
}
