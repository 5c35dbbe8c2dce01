//! ZIP archives, read in place. Nothing is unpacked to disk.

mod budget;
mod choose;
mod entry_name;
mod source;
mod tree;

pub use choose::{choose_model, model_inside};
pub use source::Source;
pub use tree::Archive;
