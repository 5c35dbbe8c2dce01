//! The Look tab's controls that overrule a model's materials.

use egui::Ui;

use crate::choice::Choice;
use crate::settings::Picture;
use crate::viewer::state::session::Session;
use crate::viewer::state::source_files::file_name;
use crate::viewer::state::tasks::event::DialogKind;
use crate::viewer::ui::widgets::{self, row};

pub fn show(ui: &mut Ui, picture: &mut Picture, session: &Session) {
    row(ui, "Texture", |ui| texture(ui, picture, session));
    row(ui, "Filter", |ui| automatic_or(ui, &mut picture.filter));
    row(ui, "Alpha", |ui| automatic_or(ui, &mut picture.alpha));
    row(ui, "Colours", |ui| automatic_or(ui, &mut picture.colour_space));
}

fn texture(ui: &mut Ui, picture: &mut Picture, session: &Session) {
    if picture.texture.is_some() && ui.button("Clear").clicked() {
        picture.texture = None;
    }
    let name = picture.texture.as_deref().map_or("Choose…".to_owned(), file_name);
    let button = ui.add(egui::Button::new(name).truncate());
    if button.on_hover_text("An image for the surfaces that have UVs and no texture").clicked() {
        session.tasks.dialogs.show(DialogKind::Texture, session.document.files());
    }
}

pub fn automatic_or<T: Choice>(ui: &mut Ui, value: &mut Option<T>) {
    // Tight, so that the longest row fits beside a scroll bar.
    ui.spacing_mut().button_padding.x = 2.5;
    let choices = T::ALL.iter().map(|&choice| (Some(choice), choice.name()));
    widgets::segments(ui, value, [(None, "auto")].into_iter().chain(choices));
}
