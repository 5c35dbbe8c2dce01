//! The controls for a transform.

use egui::Ui;

use crate::settings::Transform;
use crate::viewer::ui::widgets::{row, vector};

pub fn show(ui: &mut Ui, transform: &mut Transform, scene_radius: f64) {
    vector(ui, "Translate", &mut transform.translate, scene_radius * 0.004);
    vector(ui, "Rotate", &mut transform.rotate, 0.5);
    let speed = transform.scale.abs().max_element() * 0.004;
    vector(ui, "Scale", &mut transform.scale, speed);
    if *transform != Transform::default() && row(ui, "", |ui| ui.button("Reset").clicked()) {
        *transform = Transform::default();
    }
}
