//! Where a tree's meshes, cameras and lights are at one moment.

use std::collections::HashMap;
use std::sync::Arc;

use glam::DMat4;

use super::Model;
use super::animation::{ClipChoice, MeshPose, NodePose, deform, sample_nodes};
use super::tree::{Tree, TreeNode};
use super::tree_index::TreeIndex;
use crate::viewing::invertible;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Moment {
    /// Of the tree's scenes.
    pub scene: usize,
    /// `None` is the rest pose.
    pub clips: Option<ClipChoice>,
    pub seconds: f64,
}

impl Moment {
    pub fn at_rest(scene: usize) -> Self {
        Self { scene, clips: None, seconds: 0.0 }
    }
}

/// One copy of one mesh.
#[derive(Clone, Debug)]
pub struct Placement {
    /// Deformed, if it has a skin or morph targets.
    pub model: Arc<Model>,
    /// It has an inverse, unless it has overflowed.
    pub asset_from_model: DMat4,
    pub first: FirstNumbers,
    /// By its file, at this moment.
    pub is_hidden: bool,
}

/// Where a placement's own parts, vertices and faces begin among those of its asset, counted from 0.
#[derive(Clone, Copy, Debug, Default)]
pub struct FirstNumbers {
    /// Copies share their parts.
    pub part: u32,
    pub vertex: usize,
    pub face: usize,
}

/// A node that has a camera or a light.
#[derive(Clone, Copy, Debug)]
pub struct Mount {
    pub node: usize,
    pub asset_from_node: DMat4,
}

/// Each list is in the tree's depth-first order. Placements and cameras keep their places at every moment of a scene.
#[derive(Debug, Default)]
pub struct Pose {
    pub placements: Vec<Placement>,
    pub cameras: Vec<Mount>,
    pub lights: Vec<Mount>,
    /// In all the placements, with the faces that were left out on reading.
    pub vertex_count: usize,
    pub face_count: usize,
}

/// Nodes that agree in all this share one deformed mesh.
#[derive(PartialEq, Eq, Hash)]
struct Shape {
    mesh: Option<usize>,
    skin: Option<usize>,
    is_mirrored: bool,
    weight_bits: Vec<u32>,
}

impl Shape {
    fn of(node: &TreeNode, pose: &NodePose) -> Self {
        Self {
            mesh: node.mesh,
            skin: node.skin,
            is_mirrored: pose.asset_from_node.determinant() < 0.0,
            weight_bits: pose.morph_weights.iter().map(|weight| weight.to_bits()).collect(),
        }
    }
}

impl Pose {
    pub(super) fn of(tree: &Tree, index: &TreeIndex, moment: Moment) -> Self {
        let clips = moment.clips.map_or(&[][..], |choice| choice.among(&tree.clips));
        let poses = sample_nodes(tree, clips, moment.seconds);
        let mut deformed = HashMap::new();
        let is_in_scene = tree.nodes_in_scene(moment.scene);
        let mut pose = Self::default();
        for &number in index.order.iter().filter(|&&number| is_in_scene[number]) {
            let node = &tree.nodes[number];
            let NodePose { asset_from_node, is_hidden, .. } = poses[number];
            if let Some(posed) = MeshPose::of(tree, number, &poses) {
                let mut model = &posed.mesh.model;
                if posed.is_deformed() {
                    let work_out = || Arc::new(deform(posed.mesh, posed.weights, posed.joints.as_deref()));
                    model = deformed.entry(Shape::of(node, &poses[number])).or_insert_with(work_out);
                }
                pose.place_copies(model, &posed, index.branches[number].own_parts.start, is_hidden);
            }
            if node.camera.is_some() {
                pose.cameras.push(Mount { node: number, asset_from_node });
            }
            if node.light.is_some() && !is_hidden {
                pose.lights.push(Mount { node: number, asset_from_node });
            }
        }
        pose
    }

    fn place_copies(&mut self, model: &Arc<Model>, posed: &MeshPose<'_>, first_part: u32, is_hidden: bool) {
        for asset_from_model in posed.matrices() {
            self.placements.push(Placement {
                model: Arc::clone(model),
                asset_from_model: invertible(asset_from_model),
                first: FirstNumbers { part: first_part, vertex: self.vertex_count, face: self.face_count },
                is_hidden,
            });
            self.vertex_count += model.mesh.positions.len();
            self.face_count += model.mesh.faces.count() + model.mesh.dropped_faces.len();
        }
    }
}
