//! Pictures and arrays in memory, text on them, and writing files whole or not at all.

mod atomic;
mod command;
mod comments;
mod depth_map;
mod encode;
mod grid;
mod id_map;
mod image;
mod label;
mod normal_map;
mod scene;
mod shell;
mod srgba;
mod video;

pub use atomic::{PendingFile, WriteError, discard_pending_files, identity};
pub use command::render_command;
pub use depth_map::DepthMap;
pub use encode::{Format, write_animation, write_depth, write_ids, write_image, write_normals};
pub use id_map::IdMap;
pub use image::Image;
pub use label::{Label, text_width};
pub use normal_map::NormalMap;
pub use scene::{relative, save_scene};
pub use srgba::Srgba;
pub use video::{require_ffmpeg, write_video};
