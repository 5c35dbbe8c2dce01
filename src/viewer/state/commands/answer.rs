//! Acting on the answer to a question.

use super::{depart, open, save};
use crate::viewer::state::question::{Answer, Question};
use crate::viewer::state::session::Session;

pub fn give(session: &mut Session, answer: Answer) {
    let Some(question) = session.workspace.question.take() else { return };
    match question {
        Question::UnsavedEdits(departure) if answer == Answer::Save => {
            save::save(session);
            if !session.document.is_changed() {
                depart::proceed(session, departure);
            }
        }
        Question::UnsavedEdits(departure) if answer == Answer::Discard => {
            session.document.allow_discarding();
            depart::proceed(session, departure);
        }
        Question::Dropped(paths) if answer == Answer::Open => open::open_paths(session, &paths),
        Question::Dropped(paths) if answer == Answer::Add => open::add_paths(session, &paths),
        _ => {}
    }
}
