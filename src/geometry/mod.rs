//! Meshes, and what is worked out from their shape alone. Nothing here knows of materials or file formats.

mod attribute;
mod builder;
mod bulk;
mod bvh;
mod cluster;
mod doubled;
mod face_normals;
mod faces;
mod mesh;
mod normals;
mod outline;
mod paint;
mod separate;
mod simplify;
mod solids;
mod strays;
mod sweep;
mod topology;
mod triangulate;
mod vertices;
mod weld;

pub use attribute::{ABSENT, Attribute};
pub use builder::{BadIndex, CheckedMesh, ElementCounts, IndexKind, MeshBuilder};
pub use bulk::{bulk_filled, bulk_vec};
pub use bvh::{Bvh, TriangleHit};
pub use doubled::doubled_triangles;
pub use faces::Faces;
pub use mesh::{Mesh, PackedNormal, Primitive, SurfacePoint};
pub use normals::FLAT;
pub use outline::outline;
pub use paint::paint_elements;
pub use separate::separate_faces;
pub use simplify::{Level, build_levels, compact};
pub use solids::Solids;
pub use strays::Strays;
pub use topology::Topology;
