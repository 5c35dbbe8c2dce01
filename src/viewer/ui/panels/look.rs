//! The Look tab: presets, light, surroundings and shading.

use egui::{Button, RichText, Ui};

use super::{environment, light_ball, lights, mark_sizes, materials};
use crate::output::Srgba;
use crate::settings::{Background, Colour, Picture, Settings, Shading};
use crate::viewer::state::key_light::KeyLight;
use crate::viewer::state::look_preset::LookPreset;
use crate::viewer::state::session::Session;
use crate::viewer::ui::bindings::key_label;
use crate::viewer::ui::widgets::{self, heading, row};

#[derive(Clone, Copy, PartialEq)]
enum Lines {
    None,
    Edges,
    Wireframe,
}

pub fn show(ui: &mut Ui, session: &mut Session) {
    let mut settings = session.document.settings().clone();
    let world = session.document.world();
    let camera = session.cameras.main();
    presets(ui, &mut settings);
    heading(ui, "Light");
    light(ui, &mut settings, &KeyLight { camera, world: &world, images: session.document.images() });
    heading(ui, "Environment");
    environment::show(ui, &mut settings.picture, session);
    surroundings(ui, &mut settings.picture);
    heading(ui, "Surface");
    surface(ui, &mut settings.picture);
    heading(ui, "Lines and points");
    row(ui, "Lines", |ui| lines(ui, &mut settings.picture));
    mark_sizes::show(ui, &mut settings.picture, &world);
    heading(ui, "Materials");
    materials::show(ui, &mut settings.picture, session);
    heading(ui, "Quality");
    quality(ui, &mut settings.picture);
    heading(ui, "Lights");
    lights::show(ui, &mut settings, camera, world.bounds.radius());
    session.submit_settings(settings);
}

fn presets(ui: &mut Ui, settings: &mut Settings) {
    ui.horizontal(|ui| {
        ui.spacing_mut().item_spacing.x = 3.0;
        ui.spacing_mut().button_padding = egui::vec2(5.0, 4.0);
        for preset in LookPreset::ALL {
            let button = Button::new(preset.name()).selected(preset.is_shown(settings));
            if ui.add(button).on_hover_text(preset.description()).clicked() {
                preset.apply(settings);
            }
        }
    });
}

fn light(ui: &mut Ui, settings: &mut Settings, key_light: &KeyLight<'_>) {
    ui.horizontal(|ui| {
        light_ball::show(ui, settings, key_light);
        let picture = &mut settings.picture;
        ui.vertical(|ui| {
            ui.spacing_mut().item_spacing.y = 2.0;
            ui.checkbox(&mut picture.shadows, "Shadows");
            ui.checkbox(&mut picture.ground, "Ground").on_hover_text("An unseen floor that catches shadows");
            ui.checkbox(&mut picture.occlusion, "Ambient occlusion");
            ui.label(RichText::new(key_label("Ctrl+drag also moves the light")).small().weak());
        });
    });
    let picture = &mut settings.picture;
    row(ui, "Exposure", |ui| widgets::slider(ui, &mut picture.exposure, -4.0..=4.0, false));
    row(ui, "Tone map", |ui| materials::automatic_or(ui, &mut picture.tone_map));
}

fn surface(ui: &mut Ui, picture: &mut Picture) {
    widgets::menu_of(ui, "Shading", &mut picture.shading);
    if let Some(legend) = legend(picture.shading) {
        ui.label(RichText::new(legend).small().weak());
    }
    row(ui, "Interpolation", |ui| widgets::segments_of(ui, &mut picture.interpolation));
    row(ui, "Cull", |ui| widgets::segments_of(ui, &mut picture.cull));
    row(ui, "", |ui| {
        ui.checkbox(&mut picture.two_sided, "two-sided").on_hover_text("Draw single-sided materials from behind too");
    });
}

fn legend(shading: Shading) -> Option<&'static str> {
    match shading {
        Shading::Gouraud => Some("Lit at the vertices, with no shadows or normal maps"),
        Shading::Overdraw => Some("Fragments: 1 blue, 2 cyan, 3 green, 4 yellow, 5 orange, 6 red, 7 magenta, 8+ white"),
        Shading::MipLevel => Some("Level: 0 blue, 1 cyan, 2 green, 3 yellow, 4 orange, 5 red, 6 magenta, 7+ white"),
        _ => None,
    }
}

fn quality(ui: &mut Ui, picture: &mut Picture) {
    row(ui, "Samples", |ui| widgets::segments(ui, &mut picture.samples, [(1, "1"), (4, "4")]));
    row(ui, "Supersample", |ui| {
        widgets::segments(ui, &mut picture.supersample, [(1, "1"), (2, "2"), (3, "3"), (4, "4"), (8, "8")]);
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
    row(ui, "Guides", |ui| {
        ui.checkbox(&mut picture.grid, "grid");
        ui.checkbox(&mut picture.axes, "axes");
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
