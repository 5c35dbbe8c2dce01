//! Undo and redo.

use super::reload;
use crate::scene::Node;
use crate::viewer::state::document::Document;
use crate::viewer::state::session::Session;

pub fn undo(session: &mut Session) {
    travel(session, Document::undo, "There is nothing to undo.");
}

pub fn redo(session: &mut Session) {
    travel(session, Document::redo, "There is nothing to redo.");
}

fn travel(session: &mut Session, step: fn(&mut Document) -> bool, refusal: &str) {
    let sources =
        |document: &Document| -> Vec<_> { document.scene().nodes().iter().map(|node| node.source.clone()).collect() };
    let before = sources(&session.document);
    if !step(&mut session.document) {
        session.notices.info(refusal);
        return;
    }
    if sources(&session.document) != before {
        session.tools.restart_inspector(session.cameras.main());
        session.models_changed();
        // Nobody watched the files of a model while it was out of the scene.
        reload::models(session, |node: &Node| !before.contains(&node.source));
    }
}
