//! Small controls that the panels share. Those that edit a value give whether it changed.

use std::ops::RangeInclusive;

use egui::{Align, Align2, Color32, DragValue, Frame, Layout, Margin, Painter, Pos2, RichText, Ui, Vec2, vec2};
use glam::DVec3;

use super::theme;
use crate::choice::Choice;
use crate::text::figure;

const LABEL_WIDTH: f32 = 77.0;
pub const ROW_HEIGHT: f32 = 20.0;

/// A frame with a margin and no fill.
pub fn padding(horizontal: i8, vertical: i8) -> Frame {
    Frame::NONE.inner_margin(Margin::symmetric(horizontal, vertical))
}

pub fn heading(ui: &mut Ui, text: &str) {
    ui.add_space(7.0);
    ui.label(RichText::new(text.to_uppercase()).small().color(theme::ACCENT).extra_letter_spacing(0.8));
}

pub fn row<R>(ui: &mut Ui, label: &str, contents: impl FnOnce(&mut Ui) -> R) -> R {
    let in_row = |ui: &mut Ui| {
        ui.allocate_ui_with_layout(vec2(LABEL_WIDTH, ROW_HEIGHT), Layout::left_to_right(Align::Center), |ui| {
            ui.set_min_width(LABEL_WIDTH);
            ui.weak(label);
        });
        ui.spacing_mut().slider_width = (ui.available_width() - 62.0).clamp(40.0, 220.0);
        contents(ui)
    };
    ui.horizontal(in_row).inner
}

pub fn menu_of<T: Choice>(ui: &mut Ui, label: &str, value: &mut T) -> bool {
    let before = *value;
    row(ui, label, |ui| {
        let width = ui.available_width().min(180.0);
        egui::ComboBox::from_id_salt(label).width(width).selected_text(value.name()).show_ui(ui, |ui| {
            for &choice in T::ALL {
                ui.selectable_value(value, choice, choice.name());
            }
        });
    });
    before != *value
}

pub fn segments<T: PartialEq + Copy>(
    ui: &mut Ui,
    value: &mut T,
    choices: impl IntoIterator<Item = (T, &'static str)>,
) -> bool {
    let usual_spacing = ui.spacing().item_spacing.x;
    ui.spacing_mut().item_spacing.x = 2.0;
    let mut changed = false;
    for (choice, name) in choices {
        changed |= ui.selectable_value(value, choice, name).changed();
    }
    ui.spacing_mut().item_spacing.x = usual_spacing;
    changed
}

pub fn segments_of<T: Choice>(ui: &mut Ui, value: &mut T) -> bool {
    segments(ui, value, T::ALL.iter().map(|&choice| (choice, choice.name())))
}

/// Typing shows every digit, so that a value is not rounded by clicking on it.
pub fn number(ui: &mut Ui, value: &mut f64, speed: f64, width: f32) -> bool {
    let mut edited = *value;
    let layout = Layout::centered_and_justified(egui::Direction::LeftToRight);
    ui.allocate_ui_with_layout(vec2(width, ROW_HEIGHT), layout, |ui| {
        let id = ui.next_auto_id();
        let context = ui.ctx().clone();
        let format = |value: f64, _| {
            if context.memory(|memory| memory.has_focus(id)) {
                value.to_string()
            } else if value.abs() >= 1e7 {
                format!("{value:.1e}")
            } else {
                figure(value, 4)
            }
        };
        let field = DragValue::new(&mut edited).speed(speed).max_decimals(15).update_while_editing(false);
        ui.add(field.custom_formatter(format).custom_parser(|text| text.trim().replace(',', ".").parse().ok()));
    });
    let changed = edited != *value && edited.is_finite();
    if changed {
        *value = edited;
    }
    changed
}

pub fn numbers(ui: &mut Ui, values: &mut [f64], speed: f64) -> bool {
    const GAP: f32 = 3.0;
    ui.spacing_mut().item_spacing.x = GAP;
    ui.spacing_mut().button_padding.x = 2.0;
    let width = ((ui.available_width() + GAP) / values.len() as f32 - GAP).min(80.0);
    let mut changed = false;
    for value in values {
        changed |= number(ui, value, speed, width);
    }
    changed
}

pub fn vector(ui: &mut Ui, label: &str, value: &mut DVec3, speed: f64) -> bool {
    row(ui, label, |ui| numbers(ui, value.as_mut(), speed))
}

/// The field beside the slider also takes values outside its range.
pub fn slider(ui: &mut Ui, value: &mut f64, range: RangeInclusive<f64>, logarithmic: bool) -> bool {
    let extent = if logarithmic { value.abs() } else { range.end() - range.start() };
    let slider = egui::Slider::new(value, range)
        .logarithmic(logarithmic)
        .show_value(false)
        .clamping(egui::SliderClamping::Never);
    let slid = ui.add(slider).changed();
    ui.spacing_mut().button_padding.x = 2.0;
    let typed = number(ui, value, extent * 0.005, 56.0);
    slid || typed
}

/// A value that is chosen automatically until the user sets it.
pub fn automatic(ui: &mut Ui, label: &str, value: &mut Option<f64>, current: f64, range: RangeInclusive<f64>) {
    row(ui, label, |ui| {
        ui.spacing_mut().slider_width -= 46.0;
        let mut shown = value.unwrap_or(current);
        let logarithmic = *range.start() > 0.0;
        if slider(ui, &mut shown, range, logarithmic) {
            *value = Some(shown);
        }
        if ui.add_sized([40.0, ROW_HEIGHT], egui::Button::selectable(value.is_none(), "auto")).clicked() {
            *value = if value.is_none() { Some(current) } else { None };
        }
    });
}

pub fn table(ui: &mut Ui, id: &str, rows: impl IntoIterator<Item = (impl Into<egui::RichText>, String)>) {
    egui::Grid::new(id).spacing([12.0, 1.0]).min_row_height(17.0).show(ui, |ui| {
        for (name, value) in rows {
            ui.weak(name);
            ui.label(value);
            ui.end_row();
        }
    });
}

/// Text on a patch of its own, for reading over a picture. It is moved to stay inside the painter's rectangle.
pub fn tag(painter: &Painter, at: Pos2, anchor: Align2, text: String, size: f32, colour: Color32) {
    let galley = painter.layout_no_wrap(text, egui::FontId::proportional(size), colour);
    let rect = anchor.anchor_size(at, galley.size());
    let room = painter.clip_rect().shrink(4.0);
    let up_and_left = (room.max - rect.max).min(Vec2::ZERO);
    let down_and_right = (room.min - rect.min).max(Vec2::ZERO);
    let rect = rect.translate(up_and_left).translate(down_and_right);
    let opacity = f32::from(colour.a()) / 255.0;
    let ground = if colour.intensity() < 0.3 * opacity { Color32::WHITE } else { theme::DARK };
    painter.rect_filled(rect.expand2(vec2(3.0, 0.5)), 3.0, ground.gamma_multiply(0.84 * opacity));
    painter.galley(rect.min, galley, colour);
}
