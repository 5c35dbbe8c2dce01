//! What moves a mesh's vertices: morph targets, and then a skin.

use std::ops::Range;

use glam::{DMat4, Vec3};

/// Every list of offsets or influences goes by the mesh's positions, and is either empty or as long as they are.
#[derive(Clone, Debug, Default)]
pub struct Deformation {
    pub targets: Vec<MorphTarget>,
    /// One list for each set of four joints.
    pub influences: Vec<Vec<Influence>>,
    /// The faces that the file gives no normals. They are flat in every pose, so they share no vertices.
    pub flat_faces: Vec<Range<usize>>,
}

/// What is added at a weight of 1.
#[derive(Clone, Debug, Default)]
pub struct MorphTarget {
    pub positions: Vec<Vec3>,
    pub normals: Vec<Vec3>,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Influence {
    /// Places in the skin's joints. One mesh may serve several skins, so they are not known to be in range.
    pub joints: [u16; 4],
    /// As written: they need not sum to 1.
    pub weights: [f32; 4],
}

#[derive(Clone, Debug, Default)]
pub struct Skin {
    /// Nodes of the tree.
    pub joints: Vec<usize>,
    /// Joint from mesh, one for each joint.
    pub inverse_bind_matrices: Vec<DMat4>,
}
