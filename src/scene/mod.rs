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

/// An empty vector for bulk data. On Linux it asks for huge pages: faulting in small ones is much of a large load.
pub fn bulk_vec<T>(capacity: usize) -> Vec<T> {
    let mut vector: Vec<T> = Vec::new();
    // The capacity is often a guess, so a refusal only means growing later.
    let _ = vector.try_reserve_exact(capacity);
    #[cfg(target_os = "linux")]
    if let bytes @ 0x40_0000.. = vector.capacity() * size_of::<T>() {
        let offset = vector.as_ptr().addr() % 4096;
        // SAFETY: this advice changes how the pages are backed, never their contents.
        unsafe {
            libc::madvise(vector.as_mut_ptr().wrapping_byte_sub(offset).cast(), bytes + offset, libc::MADV_HUGEPAGE)
        };
    }
    vector
}

/// Like `vec![value; length]`, on the pages of [`bulk_vec`].
pub fn bulk_filled<T: Clone>(value: T, length: usize) -> Vec<T> {
    let mut vector = bulk_vec(length);
    vector.resize(length, value);
    vector
}
