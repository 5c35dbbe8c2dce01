//! The one gate before the document is replaced or the viewer quits.

use std::path::PathBuf;

use crate::viewer::state::playlist::Playlist;
use crate::viewer::state::question::{Departure, Question};
use crate::viewer::state::session::Session;
use crate::viewer::state::tasks::loading::OpenMode;

pub fn quit(session: &mut Session) {
    request(session, Departure::Quit);
}

pub fn open(session: &mut Session, paths: Vec<PathBuf>, mode: OpenMode, playlist: Option<Playlist>) {
    request(session, Departure::Open { paths, mode, playlist });
}

fn request(session: &mut Session, departure: Departure) {
    if session.document.is_changed() {
        session.workspace.question = Some(Question::UnsavedEdits(departure));
    } else {
        proceed(session, departure);
    }
}

/// The document stays until its successor has been read, so a load that fails loses nothing.
pub fn proceed(session: &mut Session, departure: Departure) {
    match departure {
        Departure::Quit => session.requests.quit = true,
        Departure::Open { paths, mode, playlist } => {
            session.tasks.loading.start(paths, mode);
            if let Some(playlist) = playlist {
                session.playlist = playlist;
            }
        }
    }
}
