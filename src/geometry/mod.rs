//! Meshes, and what is worked out from their shape alone. Nothing here knows of materials or file formats.

mod attribute;
mod builder;
mod bulk;
mod faces;
mod mesh;
mod normals;
mod sweep;
mod triangulate;
mod vertices;

pub use attribute::{ABSENT, Attribute};
pub use builder::{BadIndex, CheckedMesh, ElementCounts, IndexKind, MeshBuilder};
pub use bulk::{bulk_filled, bulk_vec};
pub use faces::Faces;
pub use mesh::{Mesh, PackedNormal, Primitive};
pub use normals::{FLAT, coordinate_key};
