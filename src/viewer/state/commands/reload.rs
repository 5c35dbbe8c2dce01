//! Following files as they are saved, without ever showing half of one.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::depart;
use crate::output::identity;
use crate::scene::Node;
use crate::viewer::state::document::Document;
use crate::viewer::state::session::Session;
use crate::viewer::state::source_files::{file_name, files_of, has_source, is_on_disk};
use crate::viewer::state::tasks::event::AssetWithWarnings;
use crate::viewer::state::tasks::loading::OpenMode;

/// For the user, who will take whatever can be read.
pub fn everything(session: &mut Session) {
    reopen_changed_scene_file(session);
    for (source, _) in models_on_disk(&session.document, |_| true) {
        session.tasks.reloading.start(source.to_owned(), None);
    }
}

pub fn changed_files(session: &mut Session, changed: &HashSet<PathBuf>) {
    // A question that is being read must not turn into another.
    if session.workspace.question.is_none()
        && session.document.files().scene_file().is_some_and(|file| changed.contains(&identity(file)))
    {
        reopen_changed_scene_file(session);
    }
    models(session, |node| files_of(node).any(|file| changed.contains(&identity(file))));
}

/// Reads the models of some nodes again, and keeps the old ones where the new seem broken.
pub fn models(session: &mut Session, is_wanted: impl Fn(&Node) -> bool) {
    for (source, node) in models_on_disk(&session.document, is_wanted) {
        session.tasks.reloading.start(source.to_owned(), last_good(&session.document, node));
    }
}

fn reopen_changed_scene_file(session: &mut Session) {
    if let Some(path) = session.document.files().scene_file_changed_on_disk() {
        let paths = vec![path.to_owned()];
        depart::open(session, paths, OpenMode::Reopen, None);
    }
}

/// Each model file of the wanted nodes, once, with the first node that shows it.
fn models_on_disk(document: &Document, is_wanted: impl Fn(&Node) -> bool) -> Vec<(&Path, &Node)> {
    let mut seen = HashSet::new();
    let mut models = Vec::new();
    for node in document.scene().nodes() {
        let Some(source) = node.source.as_deref() else { continue };
        if is_wanted(node) && is_on_disk(source) && seen.insert(identity(source)) {
            models.push((source, node));
        }
    }
    models
}

fn last_good(document: &Document, node: &Node) -> Option<AssetWithWarnings> {
    let asset = Arc::clone(node.asset()?);
    let mut warnings = document.warnings().to_vec();
    warnings.retain(|warning| files_of(node).any(|file| *file == warning.file));
    Some(AssetWithWarnings { asset, warnings })
}

pub fn finish(session: &mut Session, serial: u64, source: &Path, outcome: Result<AssetWithWarnings, String>) {
    let still_shown = session.document.scene().nodes().iter().any(|node| has_source(node, source));
    if !still_shown || !session.tasks.reloading.is_latest(source, serial) {
        return;
    }
    let name = file_name(source);
    match outcome {
        Ok(reloaded) => {
            session.document.replace_asset(source, &reloaded.asset, reloaded.warnings);
            session.models_changed();
            session.notices.info(format!("Reloaded {name}"));
        }
        Err(reason) => {
            let text = format!("The new {name} is broken or half written, so the last good one is kept: {reason}.");
            session.notices.error(text);
        }
    }
}
