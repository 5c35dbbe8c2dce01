//! The Model tab: warnings, facts, highlights, the model matrix and the section plane.

use egui::{RichText, Ui};
use glam::DVec3;

use super::facts::FactsTable;
use super::transform;
use crate::load::Warning;
use crate::settings::{Highlight, Picture};
use crate::text::{figure, printable};
use crate::viewer::state::action::Action;
use crate::viewer::state::session::Session;
use crate::viewer::state::source_files::file_name;
use crate::viewer::ui::action_button::action_button;
use crate::viewer::ui::theme;
use crate::viewer::ui::viewports::textures::ViewportTextures;
use crate::viewer::ui::widgets::{self, heading, row, table};
use crate::viewing::Bounds;

const HIGHLIGHTS: [(Highlight, &str); 4] = [
    (Highlight::Boundary, "boundary"),
    (Highlight::NonManifold, "non-manifold"),
    (Highlight::BackFaces, "back faces"),
    (Highlight::Normals, "normals"),
];

pub fn show(ui: &mut Ui, session: &mut Session, facts: &mut FactsTable, textures: &ViewportTextures) {
    let (hints, faults): (Vec<_>, Vec<_>) = session.document.warnings().iter().partition(|warning| warning.is_hint());
    warnings(ui, "Warnings", &faults);
    warnings(ui, "Hints", &hints);
    heading(ui, "Facts");
    facts.show(ui, session, textures.main_stats().draw_calls);

    let mut settings = session.document.settings().clone();
    heading(ui, "Highlight");
    highlights(ui, &mut settings.picture);
    heading(ui, "Model matrix");
    transform::show(ui, &mut settings.transform, session.document.world().bounds.radius());
    session.submit_settings(settings);

    heading(ui, "Tools");
    ui.horizontal(|ui| {
        action_button(ui, session, Action::Section, "Section plane");
        action_button(ui, session, Action::Measure, "Measure");
    });
    let bounds = session.document.world().bounds;
    let back = session.cameras.active().aim().z_axis;
    session.edit_picture(|picture| section(ui, picture, &bounds, back));
    measurement(ui, session);
}

fn warnings(ui: &mut Ui, title: &str, warnings: &[&Warning]) {
    if warnings.is_empty() {
        return;
    }
    heading(ui, title);
    egui::ScrollArea::vertical().id_salt(title).max_height(170.0).show(ui, |ui| {
        for warning in warnings {
            let mut location = file_name(&warning.file);
            if warning.line > 0 {
                location += &format!(", line {}", warning.line);
            }
            ui.label(RichText::new(location).small().color(theme::DIM));
            ui.label(printable(&warning.message));
        }
    });
}

fn highlights(ui: &mut Ui, picture: &mut Picture) {
    ui.horizontal_wrapped(|ui| {
        for (kind, name) in HIGHLIGHTS {
            let mut on = picture.highlight.contains(&kind);
            if ui.checkbox(&mut on, name).changed() {
                picture.highlight.retain(|other| *other != kind);
                if on {
                    picture.highlight.push(kind);
                }
            }
        }
    });
}

/// `back` points from the scene toward the eye.
fn section(ui: &mut Ui, picture: &mut Picture, bounds: &Bounds, back: DVec3) {
    let Some(plane) = picture.section_plane() else { return };
    let mut normal = plane.truncate();
    let mut offset = -plane.w;
    let mut changed = false;
    row(ui, "Across", |ui| {
        ui.spacing_mut().item_spacing.x = 3.0;
        for (name, direction) in [("x", DVec3::X), ("y", DVec3::Y), ("z", DVec3::Z), ("view", back)] {
            let aligned = normal.dot(direction).abs() > 1.0 - 1e-9;
            if ui.add(egui::Button::new(name).selected(aligned)).clicked() {
                normal = direction * direction.dot(back).signum();
                offset = normal.dot(bounds.centre());
                changed = true;
            }
        }
        if ui.button("flip").clicked() {
            normal = -normal;
            offset = -offset;
            changed = true;
        }
    });
    let middle = normal.dot(bounds.centre());
    let half = normal.abs().dot(bounds.size()) / 2.0;
    changed |= row(ui, "At", |ui| widgets::slider(ui, &mut offset, middle - half..=middle + half, false));
    if changed {
        picture.section = Some(normal.extend(offset).to_array());
    }
}

fn measurement(ui: &mut Ui, session: &Session) {
    if let [start, end] = session.tools.measured_points(&session.document.world())[..] {
        let along = (end - start).abs().to_array().map(|value| figure(value, 5)).join(", ");
        table(ui, "measure", [("distance", figure(start.distance(end), 8)), ("along x, y, z", along)]);
    }
}
