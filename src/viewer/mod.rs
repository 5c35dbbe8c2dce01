//! The desktop viewer, in three layers. Each imports only from those before it.
//!
//! - `state` is what the user has set up, and what actions do to it. It needs no window.
//! - `ui` lays that out with egui, and draws the viewports.
//! - The files beside this one are the window: `app` runs the event loop, and `screen` owns all that dies with a
//!   graphics device.

mod app;
mod error;
mod frame_log;
mod keyboard;
mod monitor;
mod painter;
mod remembered;
mod screen;
mod state;
mod ui;

pub use app::run;
pub use error::ViewerError;
pub use state::launch::{Launch, Opener};
