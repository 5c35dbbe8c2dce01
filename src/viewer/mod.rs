//! The desktop window: input, panels and the inspector.
//!
//! `Session` holds everything that the user has set up, and knows nothing of the window. `Screen` holds everything
//! that dies with a graphics device, so recovering from a lost one is making a new `Screen`.

mod actions;
mod app;
mod canvas;
mod chrome;
mod files;
mod inspector;
mod marks;
mod motion;
mod panels;
mod panes;
mod quality;
mod reload;
mod screen;
mod session;
mod theme;
mod widgets;

use std::path::PathBuf;
use std::sync::Arc;

use winit::event_loop::EventLoop;

use crate::load::{Loaded, Progress};
use crate::render::RenderError;
use crate::settings::Stage;

/// Opens files as one scene, with whatever the command line lays over it.
pub type Opener = Arc<dyn Fn(&[PathBuf], &Progress) -> Result<Loaded, String> + Send + Sync>;

pub struct Launch {
    pub paths: Vec<PathBuf>,
    /// All in one scene, rather than one after another.
    pub together: bool,
    pub stage: Option<Stage>,
    /// Of the window, in pixels.
    pub size: Option<[u32; 2]>,
    pub open: Opener,
}

#[derive(Debug, thiserror::Error)]
pub enum ViewerError {
    #[error(
        "there is no display to open a window on. Use `frusta render MODEL -o picture.png` for a picture, or \
         `frusta term MODEL` to look at it in this terminal{0}"
    )]
    NoDisplay(String),
    #[error("the window failed: {0}")]
    Window(String),
    #[error(transparent)]
    Render(#[from] RenderError),
}

pub fn run(launch: Launch) -> Result<(), ViewerError> {
    let event_loop = EventLoop::with_user_event().build().map_err(|error| {
        let named = ["DISPLAY", "WAYLAND_DISPLAY"]
            .iter()
            .any(|name| std::env::var_os(name).is_some_and(|value| !value.is_empty()));
        // winit's message begins with a place in its own source.
        let cause = error.to_string().split_once(": ").map_or_else(|| error.to_string(), |(_, cause)| cause.to_owned());
        ViewerError::NoDisplay(if named { format!(" ({cause})") } else { String::new() })
    })?;
    let mut app = app::App::new(launch, event_loop.create_proxy());
    let ended = event_loop.run_app(&mut app).map_err(|error| ViewerError::Window(error.to_string()));
    app.failure.map_or(ended, Err)
}
