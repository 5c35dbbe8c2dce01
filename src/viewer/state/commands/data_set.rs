//! Taking in a data set's cameras, and looking through them or at them.

use std::path::Path;

use crate::load::{CalibratedCamera, CameraSet, load_cameras};
use crate::settings::{Fit, Rig};
use crate::viewer::state::data_set::DataSet;
use crate::viewer::state::session::Session;
use crate::viewing::{Camera, Lens, Projection};

pub fn is_camera_file(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
    name.ends_with(".json") || ["cameras.txt", "images.txt", "cameras.bin", "images.bin"].contains(&name.as_str())
}

pub fn receive_dropped(session: &mut Session, path: &Path) {
    match load_cameras(path, None) {
        Ok(set) => {
            adopt(session, set);
            show_all(session);
        }
        Err(error) => session.notices.error(error.to_string()),
    }
}

pub fn adopt(session: &mut Session, set: CameraSet) {
    match set.warnings().first() {
        Some(warning) => session.notices.info(warning.to_string()),
        None => session.notices.info("Page Down and Page Up step through the cameras"),
    }
    session.data_set = Some(DataSet::new(set));
}

/// Call once a new document has been framed. A camera that its settings place stays where it is.
pub fn frame_new_document(session: &mut Session) {
    let Some(data_set) = &session.data_set else { return };
    let stated = &session.document.settings().camera;
    if let Some(index) = data_set.current() {
        look_through(session, index);
    } else if stated.eye.is_none() && stated.distance.is_none() && stated.camera.is_none() && !stated.has_matrices() {
        let mut camera = *session.cameras.main();
        frame_with_cameras(session, &mut camera);
        *main_camera(session) = camera;
    }
}

pub fn step(session: &mut Session, steps: isize) {
    if let Some(index) = session.data_set.as_ref().map(|data_set| data_set.stepped(steps)) {
        look_through(session, index);
    }
}

pub fn look_through(session: &mut Session, index: usize) {
    let Some(chosen) = session.data_set.as_mut().and_then(|data_set| data_set.choose(index)) else { return };
    let world = session.document.world();
    let settings = chosen.settings(chosen.size(), &world.bounds, session.cameras.main().up_axis);
    match settings.resolve(chosen.size(), &world.hull) {
        Ok(camera) => *main_camera(session) = camera,
        Err(error) => session.notices.info(error.in_words()),
    }
}

/// Steps back to where the model and every camera are in view.
pub fn show_all(session: &mut Session) {
    if session.data_set.is_none() {
        return;
    }
    let now = *session.cameras.main();
    let mut camera = Camera { projection: Projection::Perspective, lens: Lens::Plain, near: None, far: None, ..now };
    camera.stand_upright();
    frame_with_cameras(session, &mut camera);
    *main_camera(session) = camera;
}

fn frame_with_cameras(session: &Session, camera: &mut Camera) {
    let Some(data_set) = &session.data_set else { return };
    let mut hull = session.document.world().tight_hull(Fit::Bulk);
    hull.extend(data_set.cameras().iter().map(CalibratedCamera::eye));
    camera.frame(session.viewport_size(), &hull);
}

fn main_camera(session: &mut Session) -> &mut Camera {
    session.cameras.motion_mut().set_spinning(false);
    session.cameras.activate(Rig::MAIN);
    session.cameras.active_mut()
}
