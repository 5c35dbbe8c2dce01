//! The question that must be answered before anything else. Its keys are taken before they reach egui.

use egui::{Button, Context, Frame, Modal, RichText};

use super::theme;
use crate::viewer::state::commands::answer;
use crate::viewer::state::question::{Departure, Question};
use crate::viewer::state::session::Session;
use crate::viewer::state::source_files::file_name;
use crate::viewer::state::tasks::loading::OpenMode;

const WIDTH: f32 = 360.0;
const MARGIN: i8 = 16;

struct Wording {
    heading: String,
    detail: String,
}

pub fn show(context: &Context, session: &mut Session) {
    let Some(question) = &session.workspace.question else { return };
    let wording = wording(question, session);
    let id = egui::Id::unique("question");
    let frame = Frame::popup(&context.global_style()).inner_margin(MARGIN);
    let mut given = None;
    Modal::new(id).area(Modal::default_area(id).fade_in(false)).frame(frame).show(context, |ui| {
        ui.set_width(WIDTH);
        ui.label(RichText::new(wording.heading).size(16.0).color(theme::TEXT));
        ui.label(RichText::new(wording.detail).color(theme::DIM));
        ui.add_space(10.0);
        ui.columns(question.answers().len(), |columns| {
            for (index, (ui, answer)) in columns.iter_mut().zip(question.answers()).enumerate() {
                let button = Button::new(answer.name()).shortcut_text(answer.key()).selected(index == 0);
                if ui.add_sized([ui.available_width(), 28.0], button).clicked() {
                    given = Some(answer);
                }
            }
        });
    });
    if let Some(given) = given {
        answer::give(session, given);
        context.request_repaint();
    }
}

fn wording(question: &Question, session: &Session) -> Wording {
    match question {
        Question::UnsavedEdits(departure) => {
            let heading = match departure {
                Departure::Quit => "Save your edits before quitting?".to_owned(),
                Departure::Open { paths, mode: OpenMode::Reopen, .. } => {
                    format!("{} has changed on disk. Save your edits before it is opened again?", names(paths))
                }
                Departure::Open { paths, .. } => format!("Save your edits before opening {}?", names(paths)),
            };
            let target = session.document.files().save_target();
            Wording { heading, detail: format!("They would be saved in {}.", file_name(&target)) }
        }
        Question::Dropped(paths) => Wording {
            heading: format!("Open {}, or add to the scene?", names(paths)),
            detail: "Opening replaces what is shown now.".to_owned(),
        },
    }
}

fn names(paths: &[std::path::PathBuf]) -> String {
    match paths {
        [only] if !crate::load::is_builtin(only) => file_name(only),
        [] | [_] => "the sample".to_owned(),
        several => format!("{} files", several.len()),
    }
}
