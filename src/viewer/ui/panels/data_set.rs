//! The rows that step through a data set's cameras. They are shown only where there is one.

use egui::{DragValue, Label, Ui};

use crate::text::printable;
use crate::viewer::state::action::Action;
use crate::viewer::state::commands::data_set::look_through;
use crate::viewer::state::session::Session;
use crate::viewer::ui::action_button::action_button;
use crate::viewer::ui::widgets::{heading, row};

pub fn show(ui: &mut Ui, session: &mut Session) {
    let Some(data_set) = &session.data_set else { return };
    let count = data_set.cameras().len();
    let current = data_set.current();
    heading(ui, "Cameras");
    ui.horizontal(|ui| {
        ui.spacing_mut().item_spacing.x = 4.0;
        action_button(ui, session, Action::PreviousCamera, "Previous");
        action_button(ui, session, Action::NextCamera, "Next");
        action_button(ui, session, Action::AllCameras, "See all");
        let Some(index) = current else {
            ui.label(format!("{count} in all"));
            return;
        };
        let mut number = index + 1;
        if ui.add(DragValue::new(&mut number).range(1..=count).speed(0.1).suffix(format!(" of {count}"))).changed() {
            look_through(session, number - 1);
        }
    });
    let Some(data_set) = &mut session.data_set else { return };
    if let Some(index) = data_set.current() {
        row(ui, "Picture", |ui| ui.add(Label::new(printable(&data_set.cameras()[index].name)).truncate()));
    }
    ui.checkbox(&mut data_set.shows_frusta, "Draw their frusta");
}
