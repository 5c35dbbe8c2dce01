//! The Camera tab.

use egui::Ui;

use super::{clip_planes, data_set, model_choices, projection};
use crate::choice::Choice;
use crate::viewer::state::action::Action;
use crate::viewer::state::commands::camera::submit;
use crate::viewer::state::session::Session;
use crate::viewer::ui::action_button::action_button;
use crate::viewer::ui::widgets::{self, automatic, heading, row, vector};
use crate::viewing::{Camera, Projection, StandardView, Stereo, UpAxis};

pub fn show(ui: &mut Ui, session: &mut Session) {
    heading(ui, "Look from");
    model_choices::cameras(ui, session);
    views(ui, session);

    heading(ui, "Position");
    edit_camera(session, |camera| position(ui, camera));

    heading(ui, "Projection");
    let eye_size = session.cameras.active().eye_size(session.viewport_size());
    edit_camera(session, |camera| projection::show(ui, camera, eye_size));
    clip_planes::show(ui, session);
    session.edit_picture(|picture| {
        ui.checkbox(&mut picture.vanishing, "Vanishing points and horizon");
    });

    heading(ui, "Stereo");
    edit_camera(session, |camera| stereo(ui, camera));
    ui.add_space(8.0);
    action_button(ui, session, Action::CopyCommand, "Copy as command");
    data_set::show(ui, session);
}

fn edit_camera(session: &mut Session, controls: impl FnOnce(&mut Camera)) {
    let mut camera = *session.cameras.active();
    controls(&mut camera);
    submit(session, camera);
}

fn views(ui: &mut Ui, session: &mut Session) {
    ui.horizontal_wrapped(|ui| {
        ui.spacing_mut().item_spacing.x = 4.0;
        for &view in StandardView::ALL {
            action_button(ui, session, Action::Look(view), view.name());
        }
        action_button(ui, session, Action::Frame, "Frame");
        action_button(ui, session, Action::Fly, "Fly");
        action_button(ui, session, Action::Spin, "Turntable");
    });
    let mut up_axis = session.cameras.main().up_axis;
    let axes = [UpAxis::Y, UpAxis::Z, UpAxis::NegativeY].map(|axis| (axis, axis.name()));
    if row(ui, "Up axis", |ui| widgets::segments(ui, &mut up_axis, axes)) {
        session.cameras.set_up_axis(up_axis);
    }
    row(ui, "Orbit", |ui| {
        ui.spacing_mut().item_spacing.x = 4.0;
        action_button(ui, session, Action::FreeOrbit, "Free");
        action_button(ui, session, Action::Upright, "Stand upright");
    });
}

fn position(ui: &mut Ui, camera: &mut Camera) {
    let speed = camera.distance() * 0.003;
    vector(ui, "Eye", &mut camera.eye, speed);
    vector(ui, "Target", &mut camera.target, speed);
    vector(ui, "Up", &mut camera.up, 0.005);
}

fn stereo(ui: &mut Ui, camera: &mut Camera) {
    let kinds = [(None, "off"), (Some(Stereo::Anaglyph), "anaglyph"), (Some(Stereo::SideBySide), "side by side")];
    let mut kind = camera.stereo;
    if ui.horizontal(|ui| widgets::segments(ui, &mut kind, kinds)).inner {
        if camera.projection.is_parallel() {
            camera.set_projection(Projection::Perspective);
        }
        camera.stereo = kind;
    }
    if kind.is_some() {
        let (separation, convergence) = camera.stereo_geometry();
        let distance = camera.distance();
        automatic(ui, "Separation", &mut camera.eye_separation, separation, 0.0..=distance * 0.15);
        automatic(ui, "Converge at", &mut camera.convergence, convergence, distance * 0.2..=distance * 5.0);
    }
}
