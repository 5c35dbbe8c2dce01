//! A button for an action, which stays lit while a switch is on.

use egui::{Button, Ui};

use super::bindings;
use crate::viewer::state::action::Action;
use crate::viewer::state::commands::perform::{is_on, perform};
use crate::viewer::state::session::Session;

pub fn action_button(ui: &mut Ui, session: &mut Session, action: Action, text: &str) {
    let binding = bindings::all().find(|binding| binding.action == action);
    let hint =
        binding.map_or(String::new(), |binding| format!("{}   {}", binding.name, bindings::key_label(binding.keys)));
    let button = Button::new(text).selected(is_on(session, action));
    if ui.add(button).on_hover_text(hint).clicked() {
        perform(session, action);
    }
}
