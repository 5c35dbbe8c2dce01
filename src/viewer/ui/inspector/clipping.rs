//! The Clipping and culling tab.

use egui::{RichText, Ui};

use super::probe;
use super::trace::OUTCODE_LEGEND;
use crate::inspect::{CLIPPED_COLOUR, Census, FaceTrace, Probe, Subject};
use crate::text::{figure, grouped};
use crate::viewer::state::session::Session;
use crate::viewer::state::tools::inspector::{Inspector, ProbeKind};
use crate::viewer::ui::{theme, widgets};

/// Counting more faces than this waits until a drag ends.
const COUNTED_LIVE: usize = 500_000;
const LISTED_CORNERS: usize = 64;
const OCCLUDED_HINT: &str = "They lie wholly behind large faces, and are never sent to the GPU.";

pub fn show(ui: &mut Ui, session: &mut Session) {
    let Some(inspector) = session.tools.inspector_mut() else { return };
    let world = session.document.world();
    let faces: usize = world.instances.iter().map(|instance| instance.model.mesh.faces.count()).sum();
    if faces < COUNTED_LIVE || !ui.input(|input| input.pointer.any_down()) {
        inspector.update_census(&session.document, &session.cameras);
    }
    let mut cull = session.document.settings().picture.cull;
    ui.horizontal_top(|ui| {
        ui.vertical(|ui| {
            ui.set_width(180.0);
            census(ui, inspector);
        });
        ui.vertical(|ui| {
            ui.set_width(230.0);
            widgets::row(ui, "Cull", |ui| widgets::segments_of(ui, &mut cull));
            probe::number_field(ui, inspector, ProbeKind::Face);
            if matches!(inspector.probe(), None | Some(Probe::Face(_))) {
                probe::verdict(ui, inspector);
            } else {
                ui.weak("Click a face in either view.");
            }
        });
        if let Some(Subject::Face(face)) = inspector.traced() {
            ui.add_space(8.0);
            outcodes(ui, face);
            edge_intervals(ui, face);
            clipped_polygon(ui, face);
        }
        ui.vertical(|ui| {
            ui.set_width(190.0);
            occlusion(ui, inspector);
        });
    });
    session.edit_picture(|picture| picture.cull = cull);
}

fn census(ui: &mut Ui, inspector: &mut Inspector) {
    let rows = [
        ("Faces inside", count(inspector, |census| census.inside)),
        ("cut", count(inspector, |census| census.cut)),
        ("outside", count(inspector, |census| census.outside)),
        ("facing away", count(inspector, |census| census.back_facing)),
        ("culled", count(inspector, |census| census.culled)),
    ];
    widgets::table(ui, "census", rows);
    let observer = inspector.observer_mut();
    ui.checkbox(&mut observer.tint_outside, "Tint what is outside");
    ui.checkbox(&mut observer.tint_back, "Tint what faces away");
}

fn occlusion(ui: &mut Ui, inspector: &mut Inspector) {
    let rows = [
        ("Parts occluded", count(inspector, |census| census.occluded_parts)),
        ("triangles", count(inspector, |census| census.occluded_triangles)),
    ];
    widgets::table(ui, "occlusion", rows);
    ui.checkbox(&mut inspector.boxes_occluded, "Box what is occluded");
    ui.label(RichText::new(OCCLUDED_HINT).small().color(theme::DIM));
}

fn count(inspector: &Inspector, field: fn(Census) -> usize) -> String {
    inspector.census().map_or("…".to_owned(), |census| grouped(field(census)))
}

fn outcodes(ui: &mut Ui, face: &FaceTrace) {
    let mut lines = Vec::new();
    for (number, corner) in (1..=LISTED_CORNERS).zip(&face.corners) {
        let colour = if corner.outcode.0 == 0 { theme::TEXT } else { theme::TROUBLE };
        lines.push(RichText::new(format!("{number} {}", corner.outcode_text())).color(colour));
    }
    ui.vertical(|ui| {
        ui.set_width(170.0);
        list(ui, "Outcodes", 170.0, lines);
        ui.label(RichText::new(OUTCODE_LEGEND).small().color(theme::DIM));
    });
}

fn edge_intervals(ui: &mut Ui, face: &FaceTrace) {
    let mut lines = Vec::new();
    for edge in face.edges.iter().take(LISTED_CORNERS) {
        let kept = match edge.interval {
            Some([enter, leave]) => format!("{} to {}", figure(enter, 3), figure(leave, 3)),
            None => "dropped".to_owned(),
        };
        lines.push(RichText::new(format!("{}-{} {kept}", edge.corners[0], edge.corners[1])));
    }
    list(ui, "Liang-Barsky t", 140.0, lines);
}

fn clipped_polygon(ui: &mut Ui, face: &FaceTrace) {
    let mut lines = Vec::new();
    for corner in face.clipped.iter().take(LISTED_CORNERS) {
        let window = corner.window.unwrap_or_default();
        let name = corner.vertex.map_or("new".to_owned(), |vertex| format!("v{vertex}"));
        let colour = if corner.vertex.is_some() { theme::TEXT } else { theme::colour(CLIPPED_COLOUR) };
        lines.push(RichText::new(format!("{name:7}{:6.1},{:6.1}", window.x.abs(), window.y.abs())).color(colour));
    }
    let title = if face.clipped.is_empty() { "Nothing is left" } else { "Clipped polygon, in pixels" };
    list(ui, title, 165.0, lines);
}

fn list(ui: &mut Ui, title: &str, width: f32, lines: Vec<RichText>) {
    ui.vertical(|ui| {
        ui.set_width(width);
        ui.weak(title);
        ui.spacing_mut().item_spacing.y = 3.0;
        egui::ScrollArea::vertical().id_salt(title).max_height(100.0).show(ui, |ui| {
            for line in lines {
                ui.add(egui::Label::new(line.monospace()).truncate());
            }
        });
    });
}
