//! The Look tab: shading, guides and lights.

use egui::Ui;
use glam::DVec3;

use crate::settings::{Background, Colour, Light, MAX_LIGHTS, Picture};
use crate::viewer::session::Session;
use crate::viewer::widgets::{self, heading, row};
use crate::viewing::Camera;

pub fn show(ui: &mut Ui, session: &mut Session) {
    let (mut settings, camera) = (session.settings.clone(), *session.rig.main());
    surface(ui, &mut settings.picture);
    heading(ui, "Lights");
    if widgets::menu_of(ui, "Preset", &mut settings.picture.lighting) {
        settings.lights.clear();
    }
    let (preset, radius) = (settings.active_lights(&camera), session.world().bounds.radius());
    let mut lights = preset.clone();
    let mut index = 0;
    lights.retain_mut(|light| {
        index += 1;
        ui.push_id(index, |ui| edit_light(ui, light, index, &camera, radius)).inner || preset.len() == 1
    });
    ui.add_enabled_ui(lights.len() < MAX_LIGHTS, |ui| {
        row(ui, "Add", |ui| {
            let (light, back) = (Light { intensity: 0.6, ..Light::default() }, camera.aim().z_axis);
            if ui.button("directional").clicked() {
                lights.push(Light { direction: Some(back), ..light });
            }
            if ui.button("point").clicked() {
                lights.push(Light {
                    position: Some(camera.target + (back + camera.aim().y_axis) * radius * 0.45),
                    ..light
                });
            }
        });
    });
    if lights != preset {
        settings.lights = lights;
    }
    session.revise(settings);
}

fn surface(ui: &mut Ui, picture: &mut Picture) {
    heading(ui, "Surface");
    widgets::menu_of(ui, "Shading", &mut picture.shading);
    let mut lines = (picture.edges, picture.wireframe);
    let choices = [((false, false), "none"), ((true, false), "edges"), ((false, true), "wire frame")];
    row(ui, "Lines", |ui| widgets::segments(ui, &mut lines, choices));
    (picture.edges, picture.wireframe) = lines;
    row(ui, "Cull", |ui| widgets::segments_of(ui, &mut picture.cull));
    row(ui, "Samples", |ui| widgets::segments(ui, &mut picture.samples, [(1, "1"), (4, "4")]));
    ui.checkbox(&mut picture.occlusion, "Ambient occlusion");
    heading(ui, "Surroundings");
    row(ui, "Background", |ui| {
        let [red, green, blue, _] = crate::output::Srgba::ground(picture.background).0;
        let (mut colour, mut clear) = ([red, green, blue], picture.background == Background::Transparent);
        let picked = ui.color_edit_button_srgb(&mut colour).changed();
        if ui.checkbox(&mut clear, "transparent PNG").changed() || picked {
            picture.background =
                if clear && !picked { Background::Transparent } else { Background::Solid(Colour(colour)) };
        }
    });
    ui.horizontal(|ui| {
        ui.checkbox(&mut picture.grid, "Grid");
        ui.checkbox(&mut picture.axes, "Axes");
    });
}

/// Gives whether the light is to be kept.
fn edit_light(ui: &mut Ui, light: &mut Light, number: usize, camera: &Camera, radius: f64) -> bool {
    let title = format!("{number}: {}", if light.position.is_some() { "point" } else { "directional" });
    let mut kept = true;
    egui::CollapsingHeader::new(title).default_open(light.position.is_some() || !light.follow_camera).show_unindented(
        ui,
        |ui| {
            match (&mut light.position, &mut light.direction) {
                (Some(position), _) => widgets::vector(ui, "Position", position, radius * 0.01),
                (_, direction) => widgets::vector(ui, "Toward", direction.get_or_insert(DVec3::Z), 0.01),
            };
            row(ui, "Intensity", |ui| widgets::slider(ui, &mut light.intensity, 0.0..=2.0, false));
            row(ui, "Colour", |ui| {
                ui.color_edit_button_srgb(&mut light.colour.0);
                ui.checkbox(&mut light.specular, "highlights");
            });
            row(ui, "", |ui| {
                if ui.checkbox(&mut light.follow_camera, "follow camera").changed() {
                    // The light stays where it is; only the frame of its numbers changes.
                    let view = camera.view(glam::UVec2::ONE, &[]);
                    let change = if light.follow_camera { view.view_from_world } else { view.world_from_view };
                    light.position = light.position.map(|point| change.transform_point3(point));
                    light.direction = light.direction.map(|direction| change.transform_vector3(direction));
                }
            });
            row(ui, "", |ui| {
                if ui.button("Put at the eye").clicked() {
                    light.position = light.position.map(|_| camera.eye);
                    (light.direction, light.follow_camera) = (light.direction.map(|_| camera.aim().z_axis), false);
                }
                kept = !ui.button("Remove").clicked();
            });
        },
    );
    kept
}
