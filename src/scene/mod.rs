//! What is drawn and how it should look: meshes, materials, nodes, lights and settings.

mod colour;
mod faces;
mod facts;
mod light;
mod material;
mod mesh;
mod model;
mod node;
mod normals;
mod pick;
mod picture;
mod settings;
mod simplify;
mod sweep;
mod topology;
mod triangulate;
mod vertices;
mod world;

pub use colour::{Colour, linear_from_srgb, srgb_from_linear};
pub use faces::Faces;
pub use facts::{Facts, Soundness};
pub use light::{Light, Lighting, MAX_LIGHTS};
pub use material::{Alpha, Map, Material, Texture};
pub use mesh::{Mesh, PackedNormal, Primitive};
pub use model::{Model, Part, Run};
pub use node::{Node, Scene};
pub use normals::FLAT;
pub use pick::Hit;
pub use picture::{Background, Cull, Highlight, Layout, Picture, Shading, Stage};
pub use settings::{Rig, Settings};
pub use simplify::{Level, compact};
pub use vertices::{ABSENT, Attributes};
pub use world::{Instance, World};

/// An empty vector with room for bulk data. The capacity is often a guess, so a refusal only means growing later.
pub fn bulk_vec<T>(capacity: usize) -> Vec<T> {
    let mut vector = Vec::new();
    let _ = vector.try_reserve_exact(capacity);
    vector
}

/// Like `vec![value; length]`, but on all cores: faulting in pages is much of a large load.
pub fn bulk_filled<T: Clone + Send>(value: T, length: usize) -> Vec<T> {
    use rayon::prelude::*;
    let mut vector = bulk_vec(length);
    vector.par_extend(rayon::iter::repeat_n(value, length).with_min_len(1 << 19));
    vector
}
