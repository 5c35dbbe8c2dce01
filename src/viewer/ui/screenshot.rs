//! Saving the window's picture.

use std::path::{Path, PathBuf};

use crate::inspect::Observer;
use crate::output::{Image, identity};
use crate::render::{DrawOptions, RenderError, Renderer};
use crate::settings::Settings;
use crate::viewer::state::session::Session;
use crate::viewer::state::tools::inspector::Inspector;

/// Makes the observer's lines and labels easier to read in a picture.
const OBSERVER_PIXEL_RATIO: f64 = 1.4;

/// Into the working folder, under the first number that is free.
pub fn save(session: &mut Session, renderer: &mut Renderer) {
    match render_and_write(session, renderer) {
        Ok(path) => session.notices.info(format!("Saved {}", identity(&path).display())),
        Err(error) => session.notices.error(error.to_string()),
    }
}

fn render_and_write(session: &Session, renderer: &mut Renderer) -> Result<PathBuf, Box<dyn std::error::Error>> {
    let image = match session.tools.inspector() {
        Some(inspector) => render_observer(session, inspector, renderer)?,
        None => renderer.render_rig(&session.document.world(), session.cameras.rig(), &session.live_settings())?,
    };
    let stem = session.document.files().stem();
    let names = (1..).map(|number: u32| PathBuf::from(format!("{stem}-{number:03}.png")));
    let file = image.encode_to(Path::new("screenshot.png"))?;
    Ok(file.commit_as_new(names)?)
}

/// What the observer sees, at the size of an ordinary picture.
fn render_observer(session: &Session, inspector: &Inspector, renderer: &mut Renderer) -> Result<Image, RenderError> {
    let world = session.document.world();
    let pipeline = inspector.pipeline(&session.document, &session.cameras, &world);
    let picture = Observer::picture(&session.document.settings().picture).with_marks_scaled(1.0 / OBSERVER_PIXEL_RATIO);
    let options = DrawOptions { pixel_ratio: OBSERVER_PIXEL_RATIO, ..DrawOptions::exact(&picture) };
    let size = Settings::default().size.into();
    let (view, overlay) = inspector.observer().shot(&pipeline, size, options, inspector.traced());
    renderer.render_view(&view, &overlay)
}
