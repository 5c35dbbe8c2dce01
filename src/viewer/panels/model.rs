//! The Model tab: warnings, facts, highlights, the section plane and the model matrix.

use std::sync::Arc;

use egui::{RichText, Ui};
use glam::DVec3;

use crate::scene::{Facts, World};
use crate::settings::{Highlight, Picture, Rig, Transform};
use crate::text::{figure, grouped};
use crate::viewer::actions::Action;
use crate::viewer::canvas::Canvases;
use crate::viewer::files::file_name;
use crate::viewer::session::{Message, Session};
use crate::viewer::widgets::{self, heading, row, table};
use crate::viewer::{marks, theme};
use crate::viewing::Bounds;

/// Facts take a pass over every triangle, so they are kept until the scene changes.
#[derive(Default)]
pub struct Figures {
    of: Option<(u64, Transform)>,
    facts: Facts,
    bounds: Option<Bounds>,
    /// The revision whose topology is being worked out.
    checking: Option<u64>,
}

pub fn show(ui: &mut Ui, session: &mut Session, canvases: &Canvases) {
    if !session.warnings.is_empty() {
        heading(ui, "Warnings");
        egui::ScrollArea::vertical().max_height(170.0).show(ui, |ui| {
            for warning in &session.warnings {
                ui.label(
                    RichText::new(format!("{}, line {}", file_name(&warning.file), warning.line))
                        .small()
                        .color(theme::DIM),
                );
                ui.label(crate::text::printable(&warning.message));
            }
        });
    }
    facts(ui, session, canvases);
    let mut settings = session.settings.clone();
    heading(ui, "Highlight");
    ui.horizontal_wrapped(|ui| {
        let marked = &mut settings.picture.highlight;
        for (kind, name) in [
            (Highlight::Boundary, "boundary"),
            (Highlight::NonManifold, "non-manifold"),
            (Highlight::BackFaces, "back faces"),
            (Highlight::Normals, "normals"),
        ] {
            let mut on = marked.contains(&kind);
            if ui.checkbox(&mut on, name).changed() {
                marked.retain(|other| *other != kind);
                marked.extend(on.then_some(kind));
            }
        }
    });
    heading(ui, "Model matrix");
    transform(ui, &mut settings.transform, session.world().bounds.radius());
    session.revise(settings);
    heading(ui, "Tools");
    ui.horizontal(|ui| {
        widgets::action(ui, session, Action::Section, "Section plane");
        widgets::action(ui, session, Action::Measure, "Measure");
    });
    let (mut settings, world) = (session.settings.clone(), session.world());
    section(ui, &mut settings.picture, &world, session.rig.0[session.active].aim().z_axis);
    if let [start, end] = marks::measured_points(session, &world)[..] {
        let along = (end - start).abs().to_array().map(|value| figure(value, 5)).join(", ");
        table(ui, "measure", [("distance", figure(start.distance(end), 8)), ("along x, y, z", along)]);
    }
    session.revise(settings);
}

fn facts(ui: &mut Ui, session: &mut Session, canvases: &Canvases) {
    let (world, figures) = (session.scene.world(&session.settings.transform), &mut session.panel.figures);
    let wanted = Some((session.revision, session.settings.transform));
    if figures.of != wanted && !ui.input(|input| input.pointer.any_down()) {
        (figures.of, figures.facts, figures.bounds) = (wanted, world.facts(), world.exact_bounds());
    }
    heading(ui, "Facts");
    let size =
        figures.bounds.map(|bounds| ("size", bounds.size().to_array().map(|value| figure(value, 4)).join(" × ")));
    let known = world.instances.iter().all(|instance| instance.model.known_topology().is_some());
    let soundness = if known { world.soundness().rows() } else { Vec::new() };
    let calls = ("draw calls", grouped(canvases.tally(Rig::MAIN).draw_calls));
    table(ui, "facts", size.into_iter().chain(figures.facts.rows()).chain(soundness).chain([calls]));
    if !known && figures.checking == Some(session.revision) {
        ui.weak("Checking the edges…");
    } else if !known && ui.button("Check volume and edges").clicked() {
        figures.checking = Some(session.revision);
        let models: Vec<_> = world.instances.iter().map(|instance| Arc::clone(instance.model)).collect();
        let mailbox = Arc::clone(&session.mailbox);
        std::thread::spawn(move || {
            models.iter().for_each(|model| _ = model.topology());
            mailbox(Message::Ready);
        });
    }
}

pub fn transform(ui: &mut Ui, transform: &mut Transform, radius: f64) {
    widgets::vector(ui, "Translate", &mut transform.translate, radius * 0.004);
    widgets::vector(ui, "Rotate", &mut transform.rotate, 0.5);
    let speed = transform.scale.abs().max_element() * 0.004;
    widgets::vector(ui, "Scale", &mut transform.scale, speed);
    if *transform != Transform::default() && row(ui, "", |ui| ui.button("Reset").clicked()) {
        *transform = Transform::default();
    }
}

fn section(ui: &mut Ui, picture: &mut Picture, world: &World<'_>, back: DVec3) {
    let Some(plane) = picture.section_plane() else { return };
    let (mut normal, mut offset, mut changed) = (plane.truncate(), -plane.w, false);
    row(ui, "Across", |ui| {
        ui.spacing_mut().item_spacing.x = 3.0;
        for (name, direction) in [("x", DVec3::X), ("y", DVec3::Y), ("z", DVec3::Z), ("view", back)] {
            if ui.add(egui::Button::new(name).selected(normal.dot(direction).abs() > 1.0 - 1e-9)).clicked() {
                normal = direction * direction.dot(back).signum();
                (offset, changed) = (normal.dot(world.bounds.centre()), true);
            }
        }
        if ui.button("flip").clicked() {
            (normal, offset, changed) = (-normal, -offset, true);
        }
    });
    let (middle, half) = (normal.dot(world.bounds.centre()), normal.abs().dot(world.bounds.size()) / 2.0);
    if row(ui, "At", |ui| widgets::slider(ui, &mut offset, middle - half..=middle + half, false)) || changed {
        picture.section = Some(normal.extend(offset).to_array());
    }
}
