//! Choosing the texture for surfaces that have none.

use std::path::Path;

use crate::load;
use crate::viewer::state::session::Session;

/// A file that cannot be read leaves the picture as it is.
pub fn set(session: &mut Session, path: &Path) {
    match session.tasks.images.texture(path) {
        Ok(_) => {
            session.notices.dismiss();
            session.edit_picture(|picture| picture.texture = Some(path.to_owned()));
            if let Some(warning) = load::check_texture(path, session.document.scene()) {
                session.notices.info(warning.to_string());
            }
        }
        Err(error) => session.notices.error(error.to_string()),
    }
}
