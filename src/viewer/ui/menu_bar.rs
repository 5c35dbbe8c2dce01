//! The menus, and the buttons beside them.

use egui::{Align, Button, Layout, Ui};

use super::action_button::action_button;
use super::bindings::key_label;
use super::bindings::{MENUS, Menu};
use crate::text::printable;
use crate::viewer::state::action::Action;
use crate::viewer::state::commands::open::open_paths;
use crate::viewer::state::commands::perform::{is_available, is_on, perform};
use crate::viewer::state::session::Session;
use crate::viewer::state::source_files::file_name;

const ROOM_FOR_BUTTONS: f32 = 380.0;
/// The height of the bar and of an open menu's frame.
const ROOM_AROUND_MENU: f32 = 48.0;

pub fn show(ui: &mut Ui, session: &mut Session) {
    egui::MenuBar::new().ui(ui, |ui| {
        ui.spacing_mut().button_padding.x = 7.0;
        for menu in &MENUS {
            ui.menu_button(menu.title, |ui| scrolling(ui, |ui| items(ui, session, menu)));
        }
        if ui.available_width() > ROOM_FOR_BUTTONS {
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                action_button(ui, session, Action::Help, "Help");
                action_button(ui, session, Action::Inspector, "Pipeline inspector");
                action_button(ui, session, Action::Measure, "Measure");
                action_button(ui, session, Action::Quad, "Four views");
            });
        }
    });
}

fn scrolling(ui: &mut Ui, contents: impl FnOnce(&mut Ui)) {
    let height = (ui.ctx().content_rect().height() - ROOM_AROUND_MENU).max(1.0);
    ui.set_max_height(height);
    egui::ScrollArea::vertical().max_height(height).show(ui, contents);
}

fn items(ui: &mut Ui, session: &mut Session, menu: &Menu) {
    for binding in menu.bindings {
        let button =
            Button::new(binding.name).shortcut_text(key_label(binding.keys)).selected(is_on(session, binding.action));
        if ui.add_enabled(is_available(session, binding.action), button).clicked() {
            perform(session, binding.action);
        }
        if binding.action == Action::OpenFolder {
            let any_recent = !session.workspace.recent.paths().is_empty();
            ui.add_enabled_ui(any_recent, |ui| ui.menu_button("Open recent", |ui| recent_files(ui, session)));
        }
    }
}

fn recent_files(ui: &mut Ui, session: &mut Session) {
    let recent = session.workspace.recent.clone();
    for path in recent.paths() {
        let folder = path.parent().map(file_name).unwrap_or_default();
        let button = Button::new(file_name(path)).shortcut_text(folder);
        if ui.add(button).on_hover_text(printable(&path.to_string_lossy())).clicked() {
            open_paths(session, std::slice::from_ref(path));
        }
    }
}
