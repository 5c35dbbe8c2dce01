//! Choosing an environment map. It is read on another thread, and used once it is ready.

use std::path::{Path, PathBuf};

use super::texture;
use crate::settings::Environment;
use crate::viewer::state::session::Session;
use crate::viewer::state::tasks::event::ImageUse;

/// Whether a dropped file should be tried as a map.
pub fn may_be_map(path: &Path) -> bool {
    has_extension(path, "hdr") || has_extension(path, "exr")
}

/// An EXR image may be meant as a texture; its shape decides.
pub fn receive_dropped(session: &mut Session, path: &Path) {
    if has_extension(path, "exr") {
        session.tasks.environment.start_or_take_as_texture(path);
    } else {
        session.tasks.environment.start(path);
    }
}

fn has_extension(path: &Path, wanted: &str) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case(wanted))
}

/// A file that cannot be read leaves the picture as it is.
pub fn finish(session: &mut Session, serial: u64, path: PathBuf, outcome: Result<ImageUse, String>) {
    if !session.tasks.environment.is_latest(serial) {
        return;
    }
    match outcome {
        Ok(ImageUse::Environment) => {
            session.notices.dismiss();
            session.edit_picture(|picture| picture.environment = Some(Environment::File(path)));
        }
        Ok(ImageUse::Texture) => texture::set(session, &path),
        Err(message) => session.notices.error(message),
    }
}
