//! Taking in what background tasks report.

use std::path::PathBuf;

use super::{environment, open, reload, save, texture};
use crate::viewer::state::session::Session;
use crate::viewer::state::tasks::event::{DialogKind, TaskEvent};
use crate::viewer::state::workspace::PathPrompt;

pub fn receive(session: &mut Session, event: TaskEvent) {
    match event {
        TaskEvent::Loaded { serial, outcome } => open::finish(session, serial, *outcome),
        TaskEvent::Reloaded { serial, source, outcome } => reload::finish(session, serial, &source, outcome),
        TaskEvent::EnvironmentRead { serial, path, outcome } => environment::finish(session, serial, path, outcome),
        TaskEvent::FilesChanged(files) => reload::changed_files(session, &files),
        TaskEvent::DialogClosed(kind, paths) => use_chosen_paths(session, kind, paths),
        TaskEvent::DialogUnavailable(kind) => {
            session.workspace.path_prompt = Some(PathPrompt { kind, text: String::new() });
        }
        // The repaint that follows every event shows the result.
        TaskEvent::AnalysisDone => {}
    }
}

/// Acts on the answer to a file dialog, or to the prompt that stands in for one.
pub fn use_chosen_paths(session: &mut Session, kind: DialogKind, paths: Vec<PathBuf>) {
    let Some(first) = paths.first() else { return };
    match kind {
        DialogKind::OpenFiles | DialogKind::OpenFolder => open::open_paths(session, &paths),
        DialogKind::AddFiles => open::add_paths(session, &paths),
        DialogKind::Texture => texture::set(session, first),
        DialogKind::Environment => session.tasks.environment.start(first),
        DialogKind::SaveScene => save::save_as(session, first.clone()),
    }
}
