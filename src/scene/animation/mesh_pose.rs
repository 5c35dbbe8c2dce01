//! How one node shows its mesh at one time.

use glam::{DMat4, DVec3};

use super::sample::NodePose;
use crate::scene::tree::{Tree, TreeMesh};

const MIRROR: DVec3 = DVec3::new(-1.0, 1.0, 1.0);

pub struct MeshPose<'a> {
    pub mesh: &'a TreeMesh,
    pub weights: &'a [f32],
    /// Deformed mesh from undeformed, for each joint; `None` without a skin.
    pub joints: Option<Vec<DMat4>>,
    asset_from_node: DMat4,
    copies: &'a [DMat4],
}

impl<'a> MeshPose<'a> {
    /// `None` for a node without a mesh.
    pub fn of(tree: &'a Tree, number: usize, poses: &'a [NodePose]) -> Option<Self> {
        let node = &tree.nodes[number];
        let mesh = &tree.meshes[node.mesh?];
        let mut asset_from_node = poses[number].asset_from_node;
        let mut joints = None;
        if let Some(skin) = node.skin.map(|skin| &tree.skins[skin])
            && !mesh.deformation.influences.is_empty()
        {
            // The joints alone place a skinned mesh, but a node that mirrors still turns its faces round. So one mirror
            // is kept for the node, and undone in the joints.
            let is_mirrored = asset_from_node.determinant() < 0.0;
            asset_from_node = if is_mirrored { DMat4::from_scale(MIRROR) } else { DMat4::IDENTITY };
            let matrix = |(&joint, &joint_from_mesh): (&usize, &DMat4)| {
                asset_from_node * poses[joint].asset_from_node * joint_from_mesh
            };
            joints = Some(skin.joints.iter().zip(&skin.inverse_bind_matrices).map(matrix).collect());
        }
        let copies = if node.copies.is_empty() { &[DMat4::IDENTITY] } else { &node.copies[..] };
        Some(Self { mesh, weights: &poses[number].morph_weights, joints, asset_from_node, copies })
    }

    pub fn is_deformed(&self) -> bool {
        self.joints.is_some() || self.weights.iter().any(|&weight| weight != 0.0)
    }

    /// Asset from the deformed mesh, for each copy.
    pub fn matrices(&self) -> impl ExactSizeIterator<Item = DMat4> {
        self.copies.iter().map(|&node_from_mesh| self.asset_from_node * node_from_mesh)
    }
}
