//! The controls for the active camera's near and far planes.

use egui::Ui;
use glam::UVec2;

use crate::viewer::state::commands::camera::submit;
use crate::viewer::state::session::Session;
use crate::viewer::ui::widgets::automatic;
use crate::viewing::Lens;

pub fn show(ui: &mut Ui, session: &mut Session) {
    let mut camera = *session.cameras.active();
    let world = session.document.world();
    let frustum = world.view(&camera, UVec2::ONE).frustum;
    let reach = camera.distance() + world.bounds.radius();
    let parallel = camera.projection.is_parallel();
    let lowest = if parallel { 0.0 } else { reach * 1e-5 };
    let old_near = camera.near;
    automatic(ui, "Near", &mut camera.near, frustum.near, lowest..=reach);
    automatic(ui, "Far", &mut camera.far, frustum.far, reach * 0.1..=reach * 100.0);
    if !parallel && let Lens::Window(window) = &mut camera.lens {
        // The window lies on the near plane, so it grows with it and the view stays as it is.
        let growth = camera.near.unwrap_or(1.0) / old_near.unwrap_or(1.0);
        *window = window.map(|side| side * growth);
    }
    submit(session, camera);
}
