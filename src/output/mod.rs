//! Pictures and arrays in memory, text on them, and writing files whole or not at all.

mod atomic;
mod command;
mod comments;
mod depth_map;
mod encode;
mod grid;
mod image;
mod label;
mod scene;
mod shell;
mod srgba;

pub use atomic::{PendingFile, WriteError, discard_pending_files, identity};
pub use command::render_command;
pub use depth_map::DepthMap;
pub use encode::{Format, write_animation, write_depth, write_image};
pub(crate) use grid::paste;
pub use image::Image;
pub use label::{Label, text_width};
pub use scene::{relative, save_scene};
pub use srgba::Srgba;
