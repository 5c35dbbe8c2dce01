//! The controls for the lights.

use egui::Ui;
use glam::{DVec3, UVec2};

use crate::settings::{Light, MAX_LIGHTS, Settings};
use crate::viewer::ui::widgets::{self, row};
use crate::viewing::Camera;

const NEW_LIGHT_INTENSITY: f64 = 0.6;

/// A preset's lights become the settings' own once one of them is changed.
pub fn show(ui: &mut Ui, settings: &mut Settings, camera: &Camera, scene_radius: f64) {
    if widgets::menu_of(ui, "Preset", &mut settings.picture.lighting) {
        settings.lights.clear();
    }
    let before = settings.active_lights(camera);
    let mut lights = Vec::new();
    for (index, mut light) in before.iter().cloned().enumerate() {
        let number = index + 1;
        let removed = ui.push_id(number, |ui| section(ui, &mut light, number, camera, scene_radius)).inner;
        // An empty list would mean the preset, so the last light stays.
        if !removed || before.len() == 1 {
            lights.push(light);
        }
    }
    ui.add_enabled_ui(lights.len() < MAX_LIGHTS, |ui| {
        row(ui, "Add", |ui| add_buttons(ui, &mut lights, camera, scene_radius));
    });
    if lights != before {
        settings.lights = lights;
    }
}

fn add_buttons(ui: &mut Ui, lights: &mut Vec<Light>, camera: &Camera, scene_radius: f64) {
    let light = Light { intensity: NEW_LIGHT_INTENSITY, ..Light::default() };
    let aim = camera.aim();
    if ui.button("directional").clicked() {
        lights.push(Light { direction: Some(aim.z_axis), ..light });
    }
    if ui.button("point").clicked() {
        let position = camera.target + (aim.z_axis + aim.y_axis) * scene_radius * 0.45;
        lights.push(Light { position: Some(position), ..light });
    }
    if ui.button("spot").clicked() {
        let offset = (aim.z_axis + aim.y_axis) * scene_radius;
        lights.push(Light { position: Some(camera.target + offset), aim: Some(-offset.normalize()), ..light });
    }
}

/// Gives whether the user asked to remove the light.
fn section(ui: &mut Ui, light: &mut Light, number: usize, camera: &Camera, scene_radius: f64) -> bool {
    let is_point = light.position.is_some();
    let kind = match (light.position, light.aim) {
        (None, _) => "directional",
        (Some(_), None) => "point",
        (Some(_), Some(_)) => "spot",
    };
    let title = format!("{number}: {kind}");
    let header = egui::CollapsingHeader::new(title).default_open(is_point || !light.follow_camera);
    header.show_unindented(ui, |ui| controls(ui, light, camera, scene_radius)).body_returned == Some(true)
}

fn controls(ui: &mut Ui, light: &mut Light, camera: &Camera, scene_radius: f64) -> bool {
    match &mut light.position {
        Some(position) => widgets::vector(ui, "Position", position, scene_radius * 0.01),
        None => widgets::vector(ui, "Toward", light.direction.get_or_insert(DVec3::Z), 0.01),
    };
    spot_controls(ui, light);
    row(ui, "Intensity", |ui| widgets::slider(ui, &mut light.intensity, 0.0..=2.0, false));
    row(ui, "Colour", |ui| {
        ui.color_edit_button_srgb(&mut light.colour.0);
        ui.checkbox(&mut light.specular, "highlights");
    });
    row(ui, "Softness", |ui| widgets::slider(ui, &mut light.softness, 0.0..=10.0, false));
    row(ui, "", |ui| {
        ui.checkbox(&mut light.shadow, "shadow");
        if ui.checkbox(&mut light.follow_camera, "follow camera").changed() {
            change_frame(light, camera);
        }
    });
    row(ui, "", |ui| {
        if ui.button("Put at the eye").clicked() {
            put_at_eye(light, camera);
        }
        ui.button("Remove").clicked()
    })
}

fn spot_controls(ui: &mut Ui, light: &mut Light) {
    let Some(aim) = &mut light.aim else { return };
    widgets::vector(ui, "Aim", aim, 0.01);
    row(ui, "Cone", |ui| widgets::slider(ui, &mut light.cone, 1.0..=90.0, false));
    let before = light.inner_cone_angle();
    let mut inner = before.min(light.cone);
    row(ui, "Inner cone", |ui| widgets::slider(ui, &mut inner, 0.0..=light.cone, false));
    if inner != before {
        light.inner_cone = Some(inner.min(light.cone));
    }
}

/// After `follow_camera` is switched the light stays where it is; only the frame of its numbers changes.
fn change_frame(light: &mut Light, camera: &Camera) {
    let view = camera.view(UVec2::ONE, &[]);
    let new_from_old = if light.follow_camera { view.view_from_world } else { view.world_from_view };
    light.position = light.position.map(|point| new_from_old.transform_point3(point));
    light.direction = light.direction.map(|direction| new_from_old.transform_vector3(direction));
    light.aim = light.aim.map(|aim| new_from_old.transform_vector3(aim));
}

fn put_at_eye(light: &mut Light, camera: &Camera) {
    if let Some(position) = &mut light.position {
        *position = camera.eye;
    }
    if let Some(direction) = &mut light.direction {
        *direction = camera.aim().z_axis;
    }
    if let Some(aim) = &mut light.aim {
        *aim = -camera.aim().z_axis;
    }
    light.follow_camera = false;
}
