//! The sheet of mouse gestures and keys.

use egui::{Align2, Context, ScrollArea, Ui, Vec2, vec2};

use super::bindings::{CAMERA_MENU, EDIT_MENU, FILE_MENU, Menu, TOOLS_MENU, VIEW_MENU, key_label};
use super::widgets;

const POINTER_HELP: &[(&str, &str)] = &[
    ("Left drag", "Orbit"),
    ("Right or middle drag", "Pan (also Shift+left)"),
    ("Ctrl+left drag", "Move the key light"),
    ("Wheel, pinch", "Zoom toward the cursor"),
    ("Double click", "Orbit about that point"),
    ("Click", "Select, measure or trace"),
    ("Click an axis", "Look along it"),
    ("Drag the arrow", "Move the section"),
    ("Drop a file", "Open or add it"),
];

const FLY_HELP: &[(&str, &str)] = &[
    ("W A S D", "Move (Shift: faster)"),
    ("Space, C", "Rise, sink"),
    ("Left drag", "Look around"),
    ("Arrows", "Yaw and pitch"),
    ("Z, X", "Roll"),
];

/// The room that a column needs, with the gap beside it.
const COLUMN_WIDTH: f32 = 320.0;
/// What the sheet's title and frame take of the window, with a margin.
const SURROUND: Vec2 = vec2(40.0, 100.0);

pub fn show(context: &Context, open: &mut bool) {
    let room = (context.content_rect().size() - SURROUND).max(Vec2::splat(1.0));
    let window = egui::Window::new("Mouse and keys").open(open).collapsible(false).resizable(false);
    window.anchor(Align2::CENTER_CENTER, [0.0, 0.0]).show(context, |ui| {
        ui.set_max_size(room);
        ScrollArea::both().max_width(room.x).max_height(room.y).show(ui, |ui| columns(ui, room.x));
    });
}

fn columns(ui: &mut Ui, width: f32) {
    let sections: [fn(&mut Ui); 6] = [
        |ui| section(ui, "Mouse", POINTER_HELP),
        |ui| {
            section(ui, "Fly mode", FLY_HELP);
            menu_section(ui, &EDIT_MENU);
        },
        |ui| menu_section(ui, &CAMERA_MENU),
        |ui| menu_section(ui, &VIEW_MENU),
        |ui| menu_section(ui, &FILE_MENU),
        |ui| menu_section(ui, &TOOLS_MENU),
    ];
    let count = ((width / COLUMN_WIDTH) as usize).clamp(1, 3);
    ui.horizontal_top(|ui| {
        ui.spacing_mut().item_spacing.x = 30.0;
        for column in sections.chunks(sections.len() / count) {
            ui.vertical(|ui| {
                for show_section in column {
                    show_section(ui);
                }
            });
        }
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
