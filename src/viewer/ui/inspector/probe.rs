//! The controls for what is traced, and the verdict on it.

use egui::{RichText, Ui};

use crate::inspect::{CLIPPED_COLOUR, Probe};
use crate::text::printable;
use crate::viewer::state::tools::inspector::{Inspector, ProbeKind};
use crate::viewer::ui::{theme, widgets};

pub fn chooser(ui: &mut Ui, inspector: &mut Inspector) {
    let kinds = [(ProbeKind::Vertex, "vertex"), (ProbeKind::Face, "face"), (ProbeKind::Point, "point")];
    let mut kind = inspector.probe_kind();
    if widgets::row(ui, "Follow a", |ui| widgets::segments(ui, &mut kind, kinds)) {
        inspector.choose_probe_kind(kind);
    }
    if let Some(Probe::Point(mut point)) = inspector.probe() {
        let speed = point.length().max(1.0) * 0.004;
        if widgets::vector(ui, "In the model", &mut point, speed) {
            inspector.set_probe(ProbeKind::Point, Some(Probe::Point(point)));
        }
    } else {
        number_field(ui, inspector, kind);
    }
}

/// For the number of a vertex or face, in which 0 means none.
pub fn number_field(ui: &mut Ui, inspector: &mut Inspector, kind: ProbeKind) {
    let mut number = match inspector.probe() {
        Some(Probe::Vertex(number)) if kind == ProbeKind::Vertex => number,
        Some(Probe::Face(number)) if kind == ProbeKind::Face => number,
        _ => 0,
    };
    let label = if kind == ProbeKind::Face { "Face" } else { "Vertex" };
    let field = egui::DragValue::new(&mut number)
        .speed(0.1)
        .custom_formatter(|number, _| if number == 0.0 { "none".to_owned() } else { number.to_string() });
    if widgets::row(ui, label, |ui| ui.add_sized([80.0, widgets::ROW_HEIGHT], field).changed()) {
        let probe = if kind == ProbeKind::Face { Probe::Face(number) } else { Probe::Vertex(number) };
        inspector.set_probe(kind, (number > 0).then_some(probe));
    }
}

pub fn verdict(ui: &mut Ui, inspector: &Inspector) {
    ui.add_space(4.0);
    let text = match inspector.trace() {
        None => RichText::new("Click the model in either view, or type a number.").color(theme::DIM),
        Some(Err(problem)) => RichText::new(format!("Cannot trace: {problem}.")).color(theme::TROUBLE),
        Some(Ok(trace)) => {
            let colour = if trace.seen { theme::colour(CLIPPED_COLOUR) } else { theme::TROUBLE };
            RichText::new(printable(&trace.verdict)).color(colour)
        }
    };
    ui.add(egui::Label::new(text.size(15.0)).wrap());
}
