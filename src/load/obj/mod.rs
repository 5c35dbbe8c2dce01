//! The Wavefront OBJ reader.
//!
//! `blocks` cuts the text up, `statements` parses each block into a `Chunk`, and `parse` joins those into `ObjData`.
//! `read` feeds that to the builders, with the materials from `mtl`.

mod assemble;
mod blocks;
mod chunk;
mod colours;
mod data;
mod from_tobj;
mod indices;
mod lines;
mod mtl;
mod parse;
mod quick;
mod read;
mod statements;
#[cfg(test)]
mod tests;
mod thousands;
mod tobj_float;

pub use mtl::{DecodedTexture, decode_texture};
pub use read::read;
