//! Why the viewer could not go on.

use crate::render::RenderError;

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

impl ViewerError {
    /// The cause is told only where a display was named, since otherwise it adds nothing.
    pub(super) fn no_display(error: winit::error::EventLoopError) -> Self {
        let is_set = |name: &str| std::env::var_os(name).is_some_and(|value| !value.is_empty());
        if !is_set("DISPLAY") && !is_set("WAYLAND_DISPLAY") {
            return Self::NoDisplay(String::new());
        }
        // winit's message begins with a place in its own source.
        let message = error.to_string();
        let cause = message.split_once(": ").map_or(message.as_str(), |(_, cause)| cause);
        Self::NoDisplay(format!(" ({cause})"))
    }
}
