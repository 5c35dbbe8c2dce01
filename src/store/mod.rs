//! Writing files: whole or not at all.

mod atomic;
mod command;
mod pictures;
mod scene;

pub use atomic::{Draft, WriteError, discard_drafts, identity};
pub use command::render_command;
pub use pictures::{Format, write_animation, write_depth, write_image};
pub use scene::save_scene;
