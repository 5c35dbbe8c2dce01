//! Decoding images. The format is told by content, and an error gives the cause, to follow "cannot be read: ".

mod dds;
mod decode;
mod exr_channels;
mod float;
mod ktx2;
mod limits;

pub use decode::{decode, decode_numbers, decode_radiance, is_linear};
#[cfg(feature = "viewer")]
pub use exr_channels::exr_size;
pub use limits::LARGEST_FILE;
