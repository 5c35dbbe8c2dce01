//! The controls for a camera's projection and lens.

use std::mem::discriminant;

use egui::Ui;
use glam::UVec2;

use crate::text::figure;
use crate::viewer::ui::widgets::{self, row, slider};
use crate::viewing::{Camera, Lens, Projection, StandardView};

/// `size` is that of one eye's picture.
pub fn show(ui: &mut Ui, camera: &mut Camera, size: UVec2) {
    let mut kind = camera.projection;
    if widgets::menu_of(ui, "Kind", &mut kind) {
        // An oblique drawing keeps one face true, so it starts square to one.
        if kind.is_oblique() && !camera.projection.is_oblique() {
            camera.look_from(StandardView::Front);
        }
        camera.set_projection(kind);
    }
    if !kind.is_upright() {
        lens_kind(ui, camera, size);
    }
    lens_values(ui, camera);
    if kind.is_oblique() {
        row(ui, "Angle", |ui| slider(ui, &mut camera.oblique_angle, 0.0..=360.0, false));
        let usual = if kind == Projection::Cabinet { 0.5 } else { 1.0 };
        widgets::automatic(ui, "Scale", &mut camera.oblique_scale, usual, 0.05..=2.0);
    } else if camera.lens == Lens::Plain {
        row(ui, "Dolly zoom", |ui| dolly_zoom(ui, camera));
    }
}

/// The off-axis and pinhole lenses start out giving the present view.
fn lens_kind(ui: &mut Ui, camera: &mut Camera, size: UVec2) {
    let frustum = camera.view(size, &[]).frustum;
    let [left, bottom] = frustum.low.to_array();
    let [right, top] = frustum.high.to_array();
    let window_distance = if camera.projection.is_parallel() { 1.0 } else { camera.near.unwrap_or(1.0) };
    let window = [left, right, bottom, top].map(|side| side * window_distance);
    let mut lenses = vec![(Lens::Plain, "centred"), (Lens::Window(window), "off-axis")];
    if camera.projection == Projection::Perspective {
        let focal = size.as_dvec2() / (frustum.high - frustum.low);
        let intrinsics = [focal.x, focal.y, -left * focal.x - 0.5, top * focal.y - 0.5];
        lenses.push((Lens::Pinhole(intrinsics, size), "pinhole"));
    }
    row(ui, "Lens", |ui| {
        ui.spacing_mut().item_spacing.x = 2.0;
        ui.spacing_mut().button_padding.x = 6.0;
        for (lens, name) in lenses {
            let current = discriminant(&lens) == discriminant(&camera.lens);
            if ui.selectable_label(current, name).clicked() && !current {
                camera.lens = lens;
            }
        }
    });
}

fn lens_values(ui: &mut Ui, camera: &mut Camera) {
    match &mut camera.lens {
        Lens::Plain if camera.projection.is_parallel() => {
            let speed = camera.height * 0.004;
            row(ui, "Height", |ui| widgets::number(ui, &mut camera.height, speed, 80.0));
        }
        Lens::Plain => {
            row(ui, "Field of view", |ui| slider(ui, &mut camera.fov, 5.0..=130.0, false));
        }
        Lens::Window(window) => {
            let speed = (window[1] - window[0]) * 0.002;
            row(ui, "Left, right", |ui| widgets::numbers(ui, &mut window[..2], speed));
            row(ui, "Bottom, top", |ui| widgets::numbers(ui, &mut window[2..], speed));
        }
        Lens::Pinhole(values, reference) => {
            row(ui, "fx, fy", |ui| widgets::numbers(ui, &mut values[..2], 2.0));
            row(ui, "cx, cy", |ui| widgets::numbers(ui, &mut values[2..], 1.0));
            row(ui, "", |ui| ui.weak(format!("in pixels of {} × {}", reference.x, reference.y)));
        }
    }
}

fn dolly_zoom(ui: &mut Ui, camera: &mut Camera) {
    let mut fov = if camera.projection.is_parallel() { 0.0 } else { camera.fov };
    let slider = egui::Slider::new(&mut fov, 0.0..=120.0).show_value(false).clamping(egui::SliderClamping::Never);
    let hint = "Moves the eye while the target keeps its size. At the left end it is infinitely far.";
    if ui.add(slider).on_hover_text(hint).changed() {
        camera.dolly(fov);
    }
    if camera.projection.is_parallel() {
        ui.weak("parallel");
    } else {
        ui.weak(format!("at {}", figure(camera.distance(), 3)));
    }
}
