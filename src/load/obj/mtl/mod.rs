//! An OBJ model's materials. `resolve` lists the steps.

mod colours;
mod convert;
mod libraries;
mod map_statement;
mod maps;
mod matching;
mod parse;
mod physical;
mod request;
mod resolve;
mod textures;

pub use request::{LibraryStatement, MaterialNames, MaterialRequest, MaterialSource};
pub use resolve::load_materials;
pub use textures::{DecodedTexture, decode as decode_texture};
