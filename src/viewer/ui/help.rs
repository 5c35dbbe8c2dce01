//! The sheet of mouse gestures and keys.

use egui::{Align2, Context, Ui};

use super::bindings::{CAMERA_MENU, EDIT_MENU, FILE_MENU, Menu, TOOLS_MENU, VIEW_MENU, key_label};
use super::widgets;

const POINTER_HELP: &[(&str, &str)] = &[
    ("Left drag", "Orbit"),
    ("Right or middle drag", "Pan (also Shift+left)"),
    ("Wheel, pinch", "Zoom toward the cursor"),
    ("Double click", "Orbit about that point"),
    ("Click", "Select, measure or trace"),
    ("Drop a file", "Open or add it"),
];

const FLY_HELP: &[(&str, &str)] = &[
    ("W A S D", "Move (Shift: faster)"),
    ("Space, C", "Rise, sink"),
    ("Left drag", "Look around"),
    ("Arrows", "Yaw and pitch"),
    ("Z, X", "Roll"),
];

pub fn show(context: &Context, open: &mut bool) {
    let window = egui::Window::new("Mouse and keys").open(open).collapsible(false).resizable(false);
    window.anchor(Align2::CENTER_CENTER, [0.0, 0.0]).show(context, |ui| {
        ui.horizontal_top(|ui| {
            ui.spacing_mut().item_spacing.x = 30.0;
            ui.vertical(|ui| {
                section(ui, "Mouse", POINTER_HELP);
                section(ui, "Fly mode", FLY_HELP);
                menu_section(ui, &EDIT_MENU);
            });
            ui.vertical(|ui| {
                menu_section(ui, &CAMERA_MENU);
                menu_section(ui, &VIEW_MENU);
            });
            ui.vertical(|ui| {
                menu_section(ui, &FILE_MENU);
                menu_section(ui, &TOOLS_MENU);
            });
        });
    });
}

fn section(ui: &mut Ui, title: &str, rows: &[(&'static str, &str)]) {
    widgets::heading(ui, title);
    widgets::table(ui, title, rows.iter().map(|&(keys, effect)| (key_label(keys), effect.to_owned())));
}

fn menu_section(ui: &mut Ui, menu: &Menu) {
    let with_keys = menu.bindings.iter().filter(|binding| !binding.keys.is_empty());
    let rows: Vec<_> = with_keys.map(|binding| (binding.keys, binding.name.trim_end_matches('…'))).collect();
    section(ui, menu.title, &rows);
}
