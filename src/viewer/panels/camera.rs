//! The Camera tab.

use egui::Ui;
use glam::UVec2;

use crate::choice::Choice;
use crate::viewer::actions::Action;
use crate::viewer::session::Session;
use crate::viewer::widgets::{self, automatic, heading, row, slider, vector};
use crate::viewing::{Camera, Lens, Projection, StandardView, Stereo};

/// Lets `edit` change a copy of the active camera, and takes it if it is one that flags could have given.
fn editing(session: &mut Session, edit: impl FnOnce(&mut Camera, &Session)) {
    let mut camera = session.rig.0[session.active];
    edit(&mut camera, session);
    if camera != session.rig.0[session.active] {
        match crate::settings::CameraSettings::of(&camera, session.viewport())
            .resolve(session.viewport(), &session.world().hull)
        {
            Ok(_) => *session.camera() = camera,
            Err(error) => session.tell(error.in_words()),
        }
    }
}

pub fn show(ui: &mut Ui, session: &mut Session) {
    heading(ui, "Look from");
    ui.horizontal_wrapped(|ui| {
        ui.spacing_mut().item_spacing.x = 4.0;
        StandardView::ALL.iter().for_each(|&view| widgets::action(ui, session, Action::Look(view), view.name()));
        for (action, text) in [(Action::Frame, "Frame"), (Action::Fly, "Fly"), (Action::Spin, "Turntable")] {
            widgets::action(ui, session, action, text);
        }
    });
    let mut up_axis = session.rig.main().up_axis;
    if row(ui, "Up axis", |ui| widgets::segments_of(ui, &mut up_axis)) {
        session.set_up_axis(up_axis);
    }
    heading(ui, "Position");
    editing(session, |camera, _| {
        let speed = camera.distance() * 0.003;
        vector(ui, "Eye", &mut camera.eye, speed);
        vector(ui, "Target", &mut camera.target, speed);
        vector(ui, "Up", &mut camera.up, 0.005);
    });
    heading(ui, "Projection");
    editing(session, |camera, session| projection(ui, camera, camera.eye_size(session.viewport())));
    planes(ui, session);
    ui.checkbox(&mut session.settings.picture.vanishing, "Vanishing points and horizon");
    heading(ui, "Stereo");
    editing(session, |camera, _| stereo(ui, camera));
    ui.add_space(8.0);
    widgets::action(ui, session, Action::CopyCommand, "Copy as command");
}

pub fn planes(ui: &mut Ui, session: &mut Session) {
    editing(session, |camera, session| {
        let world = session.world();
        let (frustum, reach) =
            (camera.view(UVec2::ONE, &world.hull).frustum, camera.distance() + world.bounds.radius());
        let lowest = if camera.projection.is_parallel() { 0.0 } else { reach * 1e-5 };
        let old_near = camera.near;
        automatic(ui, "Near", &mut camera.near, frustum.near, lowest..=reach);
        automatic(ui, "Far", &mut camera.far, frustum.far, reach * 0.1..=reach * 100.0);
        if let (Lens::Window(window), false) = (&mut camera.lens, camera.projection.is_parallel()) {
            // The window lies on the near plane, so it grows with it and the view stays as it is.
            *window = window.map(|side| side * (camera.near.unwrap_or(1.0) / old_near.unwrap_or(1.0)));
        }
    });
}

fn projection(ui: &mut Ui, camera: &mut Camera, size: UVec2) {
    let mut kind = camera.projection;
    if widgets::menu_of(ui, "Kind", &mut kind) {
        // An oblique drawing keeps one face true, so it starts square to one.
        if kind.is_oblique() && !camera.projection.is_oblique() {
            camera.look_from(StandardView::Front);
        }
        camera.set_projection(kind);
    }
    if !kind.is_upright() {
        let frustum = camera.view(size, &[]).frustum;
        let ([left, bottom], [right, top]) = (frustum.low.to_array(), frustum.high.to_array());
        let (on_near, focal) = (
            camera.near.filter(|_| !kind.is_parallel()).unwrap_or(1.0),
            size.as_dvec2() / (frustum.high - frustum.low),
        );
        let lenses = [
            (Lens::Plain, "centred"),
            (Lens::Window([left, right, bottom, top].map(|side| side * on_near)), "off-axis"),
            (Lens::Pinhole([focal.x, focal.y, -left * focal.x - 0.5, top * focal.y - 0.5], size), "pinhole"),
        ];
        row(ui, "Lens", |ui| {
            (ui.spacing_mut().item_spacing.x, ui.spacing_mut().button_padding.x) = (2.0, 6.0);
            for (lens, name) in lenses.into_iter().take(if kind == Projection::Perspective { 3 } else { 2 }) {
                let current = std::mem::discriminant(&lens) == std::mem::discriminant(&camera.lens);
                if ui.selectable_label(current, name).clicked() && !current {
                    camera.lens = lens;
                }
            }
        });
    }
    let height = camera.height;
    match &mut camera.lens {
        Lens::Plain if kind.is_parallel() => {
            _ = row(ui, "Height", |ui| widgets::number(ui, &mut camera.height, height * 0.004, 80.0))
        }
        Lens::Plain => _ = row(ui, "Field of view", |ui| slider(ui, &mut camera.fov, 5.0..=130.0, false)),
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
    if kind.is_oblique() {
        row(ui, "Angle", |ui| slider(ui, &mut camera.oblique_angle, 0.0..=360.0, false));
    } else if camera.lens == Lens::Plain {
        let mut fov = if kind.is_parallel() { 0.0 } else { camera.fov };
        row(ui, "Dolly zoom", |ui| {
            let slid = ui
                .add(egui::Slider::new(&mut fov, 0.0..=120.0).show_value(false).clamping(egui::SliderClamping::Never));
            if slid
                .on_hover_text("Moves the eye while the target keeps its size. At the left end it is infinitely far.")
                .changed()
            {
                camera.dolly(fov);
            }
            ui.weak(if camera.projection.is_parallel() {
                "parallel".to_owned()
            } else {
                format!("at {}", crate::text::figure(camera.distance(), 3))
            });
        });
    }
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
        let ((separation, convergence), distance) = (camera.stereo_geometry(), camera.distance());
        automatic(ui, "Separation", &mut camera.eye_separation, separation, 0.0..=distance * 0.15);
        automatic(ui, "Converge at", &mut camera.convergence, convergence, distance * 0.2..=distance * 5.0);
    }
}
