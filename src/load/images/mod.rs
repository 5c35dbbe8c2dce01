//! Decoding images. The format is told by content, and an error gives the cause, to follow "cannot be read: ".

mod dds;
mod decode;
mod encoded;
mod exr_channels;
mod float;
mod ktx2;
mod limits;
mod open;
mod room;
mod soundness;

pub use decode::{decode, decode_numbers, decode_radiance, is_linear};
#[cfg(feature = "viewer")]
pub use exr_channels::exr_size;
pub use limits::LARGEST_FILE;
pub use open::{derive, open};
pub use room::with_room_for;
