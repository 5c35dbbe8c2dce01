//! The Trace tab.

use egui::{Align2, Color32, FontId, Sense, Ui, vec2};

use super::probe;
use crate::choice::Choice;
use crate::inspect::{FaceTrace, PointTrace, Step, Subject, TRACE_COLOUR};
use crate::text::figure;
use crate::viewer::state::session::Session;
use crate::viewer::ui::theme;

const OUTCODE_LINE: usize = 7;
/// A column narrower than this shows two digits fewer.
const NARROW_COLUMN: f32 = 95.0;

pub fn show(ui: &mut Ui, session: &mut Session) {
    let Some(inspector) = session.tools.inspector_mut() else { return };
    ui.horizontal_top(|ui| {
        ui.vertical(|ui| {
            ui.set_width((ui.available_width() * 0.36).clamp(260.0, 330.0));
            probe::chooser(ui, inspector);
            probe::verdict(ui, inspector);
        });
        ui.add_space(12.0);
        let point = match inspector.traced() {
            Some(Subject::Point(point)) => point,
            Some(Subject::Face(face)) => choose_corner(ui, face),
            None => return,
        };
        coordinates(ui, point, inspector.step());
    });
}

fn choose_corner<'a>(ui: &mut Ui, face: &'a FaceTrace) -> &'a PointTrace {
    let id = ui.scope_id().with("corner");
    let mut number = ui.data(|data| data.get_temp(id)).unwrap_or(1).min(face.corners.len());
    ui.vertical(|ui| {
        ui.weak("Corner");
        ui.add(egui::DragValue::new(&mut number).range(1..=face.corners.len()).speed(0.05));
    });
    ui.data_mut(|data| data.insert_temp(id, number));
    &face.corners[number - 1]
}

/// A table of the point's coordinates at each stage.
fn coordinates(ui: &mut Ui, point: &PointTrace, step: Step) {
    let (rect, _) = ui.allocate_exact_size(vec2(ui.available_width().min(560.0), 150.0), Sense::hover());
    let painter = ui.painter_at(rect);
    let column_width = (rect.width() - 90.0) / 4.0;
    let at = |x: f32, line: usize| rect.min + vec2(x, 12.0 + line as f32 * 18.0);
    let name = |line: usize, text: &str, colour: Color32| {
        painter.text(at(10.0, line), Align2::LEFT_CENTER, text, FontId::proportional(13.0), colour);
    };
    let cell = |line: usize, column: usize, text: &str, colour: Color32| {
        let right = 80.0 + column_width * (column + 1) as f32;
        painter.text(at(right, line), Align2::RIGHT_CENTER, text, FontId::monospace(12.0), colour);
    };

    painter.rect_filled(rect, 5.0, theme::CARD);
    for (column, axis) in ["x", "y", "z", "w"].into_iter().enumerate() {
        cell(0, column, axis, theme::DIM);
    }
    for (line, (stage, values)) in (1..).zip(point.stages()) {
        let current = step.name().eq_ignore_ascii_case(stage);
        let colour = if current { theme::colour(TRACE_COLOUR) } else { theme::TEXT };
        name(line, stage, if current { colour } else { theme::DIM });
        for (column, &value) in values.iter().enumerate() {
            cell(line, column, &format_coordinate(value, column_width), colour);
        }
        if values.is_empty() {
            cell(line, 2, "none: w is not positive", theme::FAINT);
        }
    }
    name(OUTCODE_LINE, "outcode", theme::DIM);
    let colour = if point.outcode.0 == 0 { theme::TEXT } else { theme::TROUBLE };
    painter.text(at(120.0, OUTCODE_LINE), Align2::LEFT_CENTER, point.outcode_text(), FontId::monospace(12.0), colour);
}

fn format_coordinate(value: f64, column_width: f32) -> String {
    // Survey coordinates need more digits to show their millimetres.
    let mut digits = if value.abs() < 1e4 { 7 } else { 10 };
    if column_width < NARROW_COLUMN {
        digits -= 2;
    }
    figure(value, digits)
}
