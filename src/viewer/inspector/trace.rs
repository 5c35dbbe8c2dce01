//! The Trace tab.

use egui::{Align2, FontId, RichText, Sense, Ui, vec2};

use super::{Inspector, Target};
use crate::choice::Choice;
use crate::inspect::{CLIPPED_COLOUR, PointTrace, Probe, Step, Subject, TRACE_COLOUR};
use crate::text::{figure, printable};
use crate::viewer::{theme, widgets};

pub fn show(ui: &mut Ui, inspector: &mut Inspector) {
    ui.horizontal_top(|ui| {
        ui.vertical(|ui| {
            ui.set_width((ui.available_width() * 0.36).clamp(260.0, 330.0));
            chooser(ui, inspector);
            verdict(ui, inspector);
        });
        ui.add_space(12.0);
        let step = Step::nearest(inspector.observer.moment);
        match inspector.traced() {
            Some(Subject::Point(point)) => stages(ui, point, step),
            Some(Subject::Face(face)) => {
                let id = ui.scope_id().with("corner");
                let mut corner = ui.data(|data| data.get_temp(id)).unwrap_or(1).min(face.corners.len());
                ui.vertical(|ui| {
                    ui.weak("Corner");
                    ui.add(egui::DragValue::new(&mut corner).range(1..=face.corners.len()).speed(0.05));
                });
                ui.data_mut(|data| data.insert_temp(id, corner));
                stages(ui, &face.corners[corner - 1], step);
            }
            None => {}
        }
    });
}

fn chooser(ui: &mut Ui, inspector: &mut Inspector) {
    let targets = [(Target::Vertex, "vertex"), (Target::Face, "face"), (Target::Point, "point")];
    if widgets::row(ui, "Follow a", |ui| widgets::segments(ui, &mut inspector.target, targets)) {
        inspector.target_chosen = true;
        let point = inspector.traced().map(super::anchor).unwrap_or_default();
        inspector.probe = (inspector.target == Target::Point).then_some(Probe::Point(point));
    }
    if let Some(Probe::Point(point)) = &mut inspector.probe {
        let speed = point.length().max(1.0) * 0.004;
        widgets::vector(ui, "In the model", point, speed);
    } else {
        numbered(ui, inspector, inspector.target);
    }
}

/// A field for the number of a vertex or face.
pub fn numbered(ui: &mut Ui, inspector: &mut Inspector, target: Target) {
    let mut number = match (inspector.probe, target) {
        (Some(Probe::Vertex(number)), Target::Vertex) | (Some(Probe::Face(number)), Target::Face) => number,
        _ => 0,
    };
    let field = egui::DragValue::new(&mut number)
        .speed(0.1)
        .custom_formatter(|number, _| if number == 0.0 { "none".to_owned() } else { number.to_string() });
    if widgets::row(ui, if target == Target::Face { "Face" } else { "Vertex" }, |ui| {
        ui.add_sized([80.0, 20.0], field).changed()
    }) {
        inspector.target = target;
        inspector.probe =
            (number > 0).then_some(if target == Target::Face { Probe::Face(number) } else { Probe::Vertex(number) });
    }
}

pub fn verdict(ui: &mut Ui, inspector: &Inspector) {
    ui.add_space(4.0);
    let (text, colour) = match &inspector.trace {
        None => ("Click the model in either view, or type a number.".to_owned(), theme::DIM),
        Some(Err(problem)) => (format!("Cannot trace: {problem}."), theme::TROUBLE),
        Some(Ok(trace)) => {
            (printable(&trace.verdict), if trace.seen { theme::colour(CLIPPED_COLOUR) } else { theme::TROUBLE })
        }
    };
    ui.add(egui::Label::new(RichText::new(text).size(15.0).color(colour)).wrap());
}

fn stages(ui: &mut Ui, point: &PointTrace, step: Step) {
    let (rect, _) = ui.allocate_exact_size(vec2(ui.available_width().min(560.0), 150.0), Sense::hover());
    let (painter, column) = (ui.painter_at(rect), (rect.width() - 90.0) / 4.0);
    painter.rect_filled(rect, 5.0, theme::CARD);
    let at = |x: f32, line: usize| rect.min + vec2(x, 12.0 + line as f32 * 18.0);
    let name = |line: usize, text: &str, colour| {
        painter.text(at(10.0, line), Align2::LEFT_CENTER, text, FontId::proportional(13.0), colour)
    };
    let cell = |line: usize, index: usize, text: String, colour| {
        painter.text(
            at(80.0 + column * (index + 1) as f32, line),
            Align2::RIGHT_CENTER,
            text,
            FontId::monospace(12.0),
            colour,
        )
    };
    ["x", "y", "z", "w"]
        .into_iter()
        .enumerate()
        .for_each(|(index, axis)| _ = cell(0, index, axis.to_owned(), theme::DIM));
    for (line, (stage, values)) in (1..).zip(point.stages()) {
        let current = step.name().eq_ignore_ascii_case(stage);
        let colour = if current { theme::colour(TRACE_COLOUR) } else { theme::TEXT };
        name(line, stage, if current { colour } else { theme::DIM });
        // Survey coordinates need more digits to show their millimetres.
        let spell =
            |value: f64| figure(value, if value.abs() < 1e4 { 7 } else { 10 } - if column < 95.0 { 2 } else { 0 });
        values.iter().enumerate().for_each(|(index, &value)| _ = cell(line, index, spell(value), colour));
        if values.is_empty() {
            cell(line, 2, "none: w is not positive".to_owned(), theme::FAINT);
        }
    }
    name(7, "outcode", theme::DIM);
    let colour = if point.outcode.0 == 0 { theme::TEXT } else { theme::TROUBLE };
    painter.text(at(120.0, 7), Align2::LEFT_CENTER, point.outcode_text(), FontId::monospace(12.0), colour);
}
