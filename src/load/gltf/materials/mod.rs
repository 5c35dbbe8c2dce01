//! glTF's materials, and the images that they use.

mod convert;
mod fields;
mod hints;
mod images;
mod map_request;
mod means;
mod phong;
mod read;
mod sources;

pub use read::{EXTENSIONS, read_materials, table_index};
pub use sources::{ImageSources, SourceError};
