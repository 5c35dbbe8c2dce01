//! glTF 2.0, as JSON or GLB, to a tree of nodes.
//!
//! `container` finds the JSON, and `document` parses it an object at a time. `buffers`, `views` and `accessor` are the
//! three layers of binary data. No index or count is trusted: the `gltf` crate gives only the types, since its
//! validation refuses whole files and its readers panic on bad indices.

mod accessor;
mod animations;
mod attachments;
mod budget;
mod buffers;
mod channel_targets;
mod container;
mod document;
mod draco;
mod elements;
mod extensions;
mod faults;
mod hierarchy;
mod image_sources;
mod json_repair;
mod materials;
mod meshes;
mod meshopt;
mod modes;
mod names;
mod nodes;
mod primitive;
mod read;
mod scales;
mod scenes;
mod schema;
mod selection;
mod tile;
mod uri;
mod variants;
mod vertices;
mod views;
mod vrm;

pub use read::read;
