//! Small controls that the panels share.

use std::ops::RangeInclusive;

use egui::{Align, DragValue, Layout, RichText, Ui, vec2};
use glam::DVec3;

use super::actions::Action;
use super::session::Session;
use super::theme;
use crate::choice::Choice;
use crate::text::figure;

const LABEL_WIDTH: f32 = 77.0;

pub fn heading(ui: &mut Ui, text: &str) {
    ui.add_space(7.0);
    ui.label(RichText::new(text.to_uppercase()).small().color(theme::ACCENT).extra_letter_spacing(0.8));
}

pub fn row<R>(ui: &mut Ui, label: &str, contents: impl FnOnce(&mut Ui) -> R) -> R {
    let in_row = |ui: &mut Ui| {
        ui.allocate_ui_with_layout(vec2(LABEL_WIDTH, 20.0), Layout::left_to_right(Align::Center), |ui| {
            ui.set_min_width(LABEL_WIDTH);
            ui.weak(label);
        });
        ui.spacing_mut().slider_width = (ui.available_width() - 62.0).clamp(40.0, 220.0);
        contents(ui)
    };
    ui.horizontal(in_row).inner
}

/// Gives whether the value changed, as the other controls here do.
pub fn menu_of<T: Choice>(ui: &mut Ui, label: &str, value: &mut T) -> bool {
    let before = *value;
    row(ui, label, |ui| {
        egui::ComboBox::from_id_salt(label).width(ui.available_width().min(180.0)).selected_text(value.name()).show_ui(
            ui,
            |ui| {
                T::ALL.iter().for_each(|&choice| _ = ui.selectable_value(value, choice, choice.name()));
            },
        )
    });
    before != *value
}

pub fn segments<T: PartialEq + Copy>(
    ui: &mut Ui,
    value: &mut T,
    choices: impl IntoIterator<Item = (T, &'static str)>,
) -> bool {
    let spacing = std::mem::replace(&mut ui.spacing_mut().item_spacing.x, 2.0);
    let changed =
        choices.into_iter().filter(|&(choice, name)| ui.selectable_value(value, choice, name).changed()).count() > 0;
    ui.spacing_mut().item_spacing.x = spacing;
    changed
}

pub fn segments_of<T: Choice>(ui: &mut Ui, value: &mut T) -> bool {
    segments(ui, value, T::ALL.iter().map(|&choice| (choice, choice.name())))
}

/// Typing shows every digit, so that a value is not rounded by clicking on it.
pub fn number(ui: &mut Ui, value: &mut f64, speed: f64, width: f32) -> bool {
    let mut edited = *value;
    ui.allocate_ui_with_layout(vec2(width, 20.0), Layout::centered_and_justified(egui::Direction::LeftToRight), |ui| {
        let (id, context) = (ui.next_auto_id(), ui.ctx().clone());
        let spell = |value: f64, _| match value.abs() {
            _ if context.memory(|memory| memory.has_focus(id)) => value.to_string(),
            1e7.. => format!("{value:.1e}"),
            _ => figure(value, 4),
        };
        let field = DragValue::new(&mut edited).speed(speed).max_decimals(15).update_while_editing(false);
        ui.add(field.custom_formatter(spell).custom_parser(|text| text.trim().replace(',', ".").parse().ok()));
    });
    let changed = edited != *value && edited.is_finite();
    if changed {
        *value = edited;
    }
    changed
}

pub fn numbers(ui: &mut Ui, values: &mut [f64], speed: f64) -> bool {
    (ui.spacing_mut().item_spacing.x, ui.spacing_mut().button_padding.x) = (3.0, 2.0);
    let width = ((ui.available_width() + 3.0) / values.len() as f32 - 3.0).min(80.0);
    values.iter_mut().map(|value| number(ui, value, speed, width)).filter(|&changed| changed).count() > 0
}

pub fn vector(ui: &mut Ui, label: &str, value: &mut DVec3, speed: f64) -> bool {
    row(ui, label, |ui| numbers(ui, value.as_mut(), speed))
}

/// The field beside the slider also takes values outside its range.
pub fn slider(ui: &mut Ui, value: &mut f64, range: RangeInclusive<f64>, logarithmic: bool) -> bool {
    let speed = if logarithmic { value.abs() } else { range.end() - range.start() } * 0.005;
    let slider = egui::Slider::new(value, range)
        .logarithmic(logarithmic)
        .show_value(false)
        .clamping(egui::SliderClamping::Never);
    let slid = ui.add(slider).changed();
    ui.spacing_mut().button_padding.x = 2.0;
    number(ui, value, speed, 56.0) || slid
}

/// A value that is chosen automatically until the user sets it.
pub fn automatic(ui: &mut Ui, label: &str, value: &mut Option<f64>, current: f64, range: RangeInclusive<f64>) {
    row(ui, label, |ui| {
        ui.spacing_mut().slider_width -= 46.0;
        let (mut shown, logarithmic) = (value.unwrap_or(current), *range.start() > 0.0);
        if slider(ui, &mut shown, range, logarithmic) {
            *value = Some(shown);
        }
        if ui.add_sized([40.0, 20.0], egui::Button::selectable(value.is_none(), "auto")).clicked() {
            *value = value.is_none().then_some(current);
        }
    });
}

/// A button for an action, which stays lit while a switch is on.
pub fn action(ui: &mut Ui, session: &mut Session, action: Action, text: &str) {
    let binding = super::actions::MENUS.iter().flat_map(|menu| menu.1).find(|binding| binding.0 == action);
    let hint = binding.map_or(String::new(), |(_, key, name)| format!("{name}   {key}"));
    if ui.add(egui::Button::new(text).selected(session.is_on(action) == Some(true))).on_hover_text(hint).clicked() {
        session.perform(action);
    }
}

pub fn table(ui: &mut Ui, id: &str, rows: impl IntoIterator<Item = (&'static str, String)>) {
    egui::Grid::new(id).spacing([12.0, 1.0]).min_row_height(17.0).show(ui, |ui| {
        for (name, value) in rows {
            ui.weak(name);
            ui.label(value);
            ui.end_row();
        }
    });
}

/// Text on a dark patch, for reading over a picture.
pub fn tag(
    painter: &egui::Painter,
    at: egui::Pos2,
    anchor: egui::Align2,
    text: String,
    size: f32,
    colour: egui::Color32,
) {
    let galley = painter.layout_no_wrap(text, egui::FontId::proportional(size), colour);
    let rect = anchor.anchor_size(at, galley.size());
    let room = painter.clip_rect().shrink(4.0);
    let rect = rect
        .translate((room.max - rect.max).min(egui::Vec2::ZERO))
        .translate((room.min - rect.min).max(egui::Vec2::ZERO));
    let ground =
        if colour.intensity() < 0.3 * f32::from(colour.a()) / 255.0 { egui::Color32::WHITE } else { theme::DARK };
    painter.rect_filled(rect.expand2(vec2(3.0, 0.5)), 3.0, ground.gamma_multiply(0.84 * f32::from(colour.a()) / 255.0));
    painter.galley(rect.min, galley, colour);
}
