//! Decoding images. The format is told by content, and an error gives the cause, to follow "cannot be read: ".

mod dds;
mod decode;
mod exr_channels;
mod float;
mod ktx2;
mod limits;

pub use decode::{decode, decode_numbers, is_linear};
pub use limits::LARGEST_FILE;
