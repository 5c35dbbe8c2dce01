//! The Look tab's controls for the light from all around.

use egui::{ComboBox, Ui};

use crate::settings::{Environment, Picture};
use crate::viewer::state::session::Session;
use crate::viewer::state::source_files::file_name;
use crate::viewer::state::tasks::event::DialogKind;
use crate::viewer::ui::widgets::{self, row};

pub fn show(ui: &mut Ui, picture: &mut Picture, session: &Session) {
    row(ui, "Map", |ui| chooser(ui, &mut picture.environment, session));
    ui.add_enabled_ui(picture.environment != Some(Environment::None), |ui| {
        row(ui, "Rotation", |ui| widgets::slider(ui, &mut picture.environment_rotation, -180.0..=180.0, false));
        row(ui, "Intensity", |ui| widgets::slider(ui, &mut picture.environment_intensity, 0.0..=3.0, false));
        row(ui, "", |ui| ui.checkbox(&mut picture.skybox, "show as skybox"));
    });
}

fn chooser(ui: &mut Ui, environment: &mut Option<Environment>, session: &Session) {
    let width = ui.available_width().min(180.0);
    let menu = ComboBox::from_id_salt("environment").width(width).truncate().selected_text(name(environment.as_ref()));
    let shown = menu.show_ui(ui, |ui| {
        for choice in [None, Some(Environment::Studio), Some(Environment::None)] {
            let text = name(choice.as_ref());
            ui.selectable_value(environment, choice, text);
        }
        if ui.selectable_label(false, "Choose an .hdr or .exr…").clicked() {
            session.tasks.dialogs.show(DialogKind::Environment, session.document.files());
        }
    });
    shown.response.on_hover_text("Auto is the studio for physical materials. A map can also be dropped on the window");
}

fn name(environment: Option<&Environment>) -> String {
    match environment {
        None => "auto".to_owned(),
        Some(Environment::None) => "none".to_owned(),
        Some(Environment::Studio) => "studio".to_owned(),
        Some(Environment::File(path)) => file_name(path),
    }
}
