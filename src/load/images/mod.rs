//! Decoding images. The format is told by content, and an error gives the cause, to follow "cannot be read: ".

mod dds;
mod decode;
mod encoded;
mod float;
mod ktx2;
mod limits;
mod open;
mod openexr;
mod room;
mod soundness;

pub use decode::{decode, decode_numbers, decode_radiance, is_linear};
pub use limits::LARGEST_FILE;
pub use open::{derive, open};
#[cfg(feature = "viewer")]
pub use openexr::exr_size;
pub use room::with_room_for;
