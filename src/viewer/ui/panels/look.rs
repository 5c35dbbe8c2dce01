//! The Look tab: shading, guides and lights.

use egui::Ui;

use super::{lights, mark_sizes, materials};
use crate::output::Srgba;
use crate::settings::{Background, Colour, Picture};
use crate::viewer::state::session::Session;
use crate::viewer::ui::widgets::{self, heading, row};

#[derive(Clone, Copy, PartialEq)]
enum Lines {
    None,
    Edges,
    Wireframe,
}

pub fn show(ui: &mut Ui, session: &mut Session) {
    let mut settings = session.document.settings().clone();
    heading(ui, "Surface");
    surface(ui, &mut settings.picture);
    heading(ui, "Lines and points");
    mark_sizes::show(ui, &mut settings.picture, &session.document.world());
    heading(ui, "Materials");
    materials::show(ui, &mut settings.picture, session);
    heading(ui, "Surroundings");
    surroundings(ui, &mut settings.picture);
    heading(ui, "Lights");
    lights::show(ui, &mut settings, session.cameras.main(), session.document.world().bounds.radius());
    session.submit_settings(settings);
}

fn surface(ui: &mut Ui, picture: &mut Picture) {
    widgets::menu_of(ui, "Shading", &mut picture.shading);
    row(ui, "Lines", |ui| lines(ui, picture));
    row(ui, "Cull", |ui| widgets::segments_of(ui, &mut picture.cull));
    row(ui, "Samples", |ui| widgets::segments(ui, &mut picture.samples, [(1, "1"), (4, "4")]));
    row(ui, "Tone map", |ui| materials::automatic_or(ui, &mut picture.tone_map));
    ui.horizontal(|ui| {
        ui.checkbox(&mut picture.occlusion, "Ambient occlusion");
        ui.checkbox(&mut picture.two_sided, "Two-sided").on_hover_text("Draw single-sided materials from behind too");
    });
}

fn lines(ui: &mut Ui, picture: &mut Picture) {
    let mut lines = if picture.edges {
        Lines::Edges
    } else if picture.wireframe {
        Lines::Wireframe
    } else {
        Lines::None
    };
    let choices = [(Lines::None, "none"), (Lines::Edges, "edges"), (Lines::Wireframe, "wire frame")];
    ui.spacing_mut().button_padding.x = 6.0;
    if widgets::segments(ui, &mut lines, choices) {
        picture.edges = lines == Lines::Edges;
        picture.wireframe = lines == Lines::Wireframe;
    }
}

fn surroundings(ui: &mut Ui, picture: &mut Picture) {
    row(ui, "Background", |ui| background(ui, &mut picture.background));
    ui.horizontal(|ui| {
        ui.checkbox(&mut picture.grid, "Grid");
        ui.checkbox(&mut picture.axes, "Axes");
    });
}

fn background(ui: &mut Ui, background: &mut Background) {
    let [red, green, blue, _] = Srgba::ground(*background).0;
    let mut colour = [red, green, blue];
    let mut transparent = *background == Background::Transparent;
    if ui.color_edit_button_srgb(&mut colour).changed() {
        *background = Background::Solid(Colour(colour));
    }
    if ui.checkbox(&mut transparent, "transparent PNG").changed() {
        *background = if transparent { Background::Transparent } else { Background::Solid(Colour(colour)) };
    }
}
