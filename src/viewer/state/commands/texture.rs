//! Choosing the texture for surfaces that have none.

use std::path::Path;

use crate::load;
use crate::viewer::state::session::Session;

/// A file that cannot be read leaves the picture as it is.
pub fn set(session: &mut Session, path: &Path) {
    match load::check_texture(path, session.document.scene()) {
        Ok(warning) => {
            session.notices.dismiss();
            session.edit_picture(|picture| picture.texture = Some(path.to_owned()));
            if let Some(warning) = warning {
                session.notices.info(warning.to_string());
            }
        }
        Err(error) => session.notices.error(error.to_string()),
    }
}
