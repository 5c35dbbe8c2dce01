//! The Trace tab.

use egui::{Align2, Color32, FontId, Sense, Ui, vec2};

use super::column::Column;
use super::probe;
use crate::choice::Choice;
use crate::inspect::{FaceTrace, PointTrace, Step, Subject, TRACE_COLOUR};
use crate::text::figure;
use crate::viewer::state::session::Session;
use crate::viewer::ui::theme;

pub const OUTCODE_LEGEND: &str = "1 is outside: left, right, bottom, top, near, far";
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
    let (rect, _) = ui.allocate_exact_size(vec2(ui.available_width().min(560.0), 154.0), Sense::hover());
    let painter = ui.painter_at(rect);
    let column_width = (rect.width() - 90.0) / 4.0;
    let at = |x: f32, line: usize| rect.min + vec2(x, 11.0 + line as f32 * 16.5);
    let name = |line: usize, text: &str, colour: Color32| {
        painter.text(at(10.0, line), Align2::LEFT_CENTER, text, FontId::proportional(13.0), colour);
    };
    let note = |line: usize, text: &str| {
        painter.text(at(120.0, line), Align2::LEFT_CENTER, text, FontId::proportional(12.0), theme::DIM);
    };

    painter.rect_filled(rect, 5.0, theme::CARD);
    let stages = point.stages();
    let right_of = |column: usize| 80.0 + column_width * (column + 1) as f32;
    let mut columns = Vec::new();
    for (column, axis) in ["x", "y", "z", "w"].into_iter().enumerate() {
        let values = stages.iter().filter_map(|(_, values)| values.get(column));
        let figures: Vec<String> = values.map(|&value| format_coordinate(value, column_width)).collect();
        let aligned = Column::new(&figures, column_width, 12.0);
        aligned.paint(&painter, at(right_of(column), 0), axis, theme::DIM);
        columns.push(aligned);
    }
    for (line, (stage, values)) in (1..).zip(stages) {
        let current = step.name().eq_ignore_ascii_case(stage);
        let colour = if current { theme::colour(TRACE_COLOUR) } else { theme::TEXT };
        name(line, stage, if current { colour } else { theme::DIM });
        for (column, &value) in values.iter().enumerate() {
            columns[column].paint(
                &painter,
                at(right_of(column), line),
                &format_coordinate(value, column_width),
                colour,
            );
        }
        if values.is_empty() {
            note(line, "none: w is not positive");
        }
    }
    note(OUTCODE_LINE + 1, OUTCODE_LEGEND);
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
