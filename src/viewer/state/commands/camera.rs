//! Framing, and checked changes to a camera.

use glam::DVec3;

use super::data_set;
use crate::settings::{CameraSettings, Fit, Rig, Selector};
use crate::viewer::state::session::Session;
use crate::viewing::Camera;

/// Works out the cameras of a document that has just been opened.
pub fn frame_if_new(session: &mut Session) {
    if !session.cameras.needs_framing() {
        return;
    }
    let world = session.document.world();
    let settings = session.document.settings();
    let framed = session.cameras.frame_document(settings, &world);
    if let Err(error) = framed.and(session.document.scene().catalogue().check(&settings.picture)) {
        session.notices.error(error.to_string());
    }
    if let Some(warning) = world.matrix_warning(settings) {
        // The paste box has room for the mends.
        let summary = warning.split(". Try ").next().unwrap_or_default();
        session.notices.error(format!("{summary}. See Your matrices, in the inspector."));
    }
    data_set::frame_new_document(session);
    session.tools.restart_inspector(session.cameras.main());
}

/// Looks through one of the model's own cameras; `None` leaves it where it is.
pub fn choose_model_camera(session: &mut Session, camera: Option<Selector>) {
    if camera.is_none() {
        return session.cameras.stop_following();
    }
    session.cameras.finish_glides();
    session.cameras.motion_mut().set_spinning(false);
    session.cameras.activate(Rig::MAIN);
    let up_axis = Some(session.cameras.main().up_axis);
    let settings = CameraSettings { camera, up_axis, ..CameraSettings::default() };
    if let Err(error) = session.cameras.follow(settings, &session.document.world()) {
        session.notices.info(error.in_words());
    }
}

/// Call once the frame's time is settled.
pub fn follow_model_camera(session: &mut Session) {
    if session.cameras.followed().is_some() {
        session.cameras.keep_following(&session.document.world());
    }
}

/// Glides to where the selection fills the view, or else the whole scene.
pub fn frame_selection(session: &mut Session) {
    let world = session.document.world();
    let mut hull = match session.tools.selection() {
        Some(selection) => selection.hull(session.document.scene(), &world),
        None => Vec::new(),
    };
    if hull.is_empty() {
        let settings = session.document.settings();
        hull = world.tight_hull_with_ground(settings.camera.fit.unwrap_or_default(), settings);
    }
    glide_to(session, &hull);
}

/// Glides to where everything is in view, strays and all.
pub fn frame_all(session: &mut Session) {
    let hull = session.document.world().tight_hull(Fit::All);
    glide_to(session, &hull);
}

fn glide_to(session: &mut Session, hull: &[DVec3]) {
    if let Some(inspector) = session.tools.inspector_mut() {
        inspector.reframe(session.cameras.main());
    }
    if !hull.is_empty() {
        let size = session.viewport_size();
        session.cameras.glide(|camera| camera.frame(size, hull));
    }
}

/// Takes a panel's copy of the active camera, if it is one that flags could have given.
pub fn submit(session: &mut Session, camera: Camera) {
    if camera == *session.cameras.active() {
        return;
    }
    let size = session.viewport_size();
    match CameraSettings::of(&camera, size).resolve(size, &session.document.world().hull) {
        Ok(_) => *session.cameras.active_mut() = camera,
        Err(error) => session.notices.info(error.in_words()),
    }
}
