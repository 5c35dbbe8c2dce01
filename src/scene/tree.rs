//! The tree of nodes within one file, and the meshes, cameras and lights that hang on it.

use std::collections::BTreeMap;
use std::sync::Arc;

use glam::{DMat4, DQuat, DVec3, Vec3};
use rayon::prelude::*;

use super::animation::{Clip, Deformation, Skin};
use super::{Model, Run};

/// Every index in it is in range: its reader has seen to that.
#[derive(Clone, Debug, Default)]
pub struct Tree {
    /// Parents come before their children.
    pub nodes: Vec<TreeNode>,
    /// It lies above the nodes that have no parent.
    pub asset_from_root: DMat4,
    pub meshes: Vec<TreeMesh>,
    pub skins: Vec<Skin>,
    pub clips: Vec<Clip>,
    /// One is shown at a time. Never empty.
    pub scenes: Vec<TreeScene>,
    pub default_scene: usize,
    pub variants: Vec<Variant>,
}

/// Another set of materials for the same meshes, such as one colour of a product.
#[derive(Clone, Debug)]
pub struct Variant {
    pub name: String,
    /// By a mesh of the tree and a part of that. Other parts keep their material.
    pub materials: BTreeMap<(usize, u32), u32>,
}

impl Tree {
    /// The same with the materials of a variant. It shares the models that keep theirs.
    pub(super) fn in_variant(&self, variant: usize) -> Self {
        let changes = &self.variants[variant].materials;
        let mut tree = self.clone();
        tree.meshes.par_iter_mut().enumerate().for_each(|(index, TreeMesh { model, .. })| {
            let with_material =
                |run: &Run| Run { material: *changes.get(&(index, run.part)).unwrap_or(&run.material), ..run.clone() };
            let runs: Vec<Run> = model.runs.iter().map(with_material).collect();
            if runs != model.runs {
                *model = Arc::new(model.with_runs(runs));
            }
        });
        tree
    }

    /// For each node, whether this scene shows it.
    pub fn nodes_in_scene(&self, scene: usize) -> Vec<bool> {
        let mut is_shown = vec![false; self.nodes.len()];
        for &root in &self.scenes[scene].roots {
            is_shown[root] = true;
        }
        for (index, node) in self.nodes.iter().enumerate() {
            is_shown[index] |= node.parent.is_some_and(|parent| is_shown[parent]);
        }
        is_shown
    }
}

#[derive(Clone, Debug, Default)]
pub struct TreeScene {
    pub name: String,
    /// These nodes are shown, with all that lies under them.
    pub roots: Vec<usize>,
}

#[derive(Clone, Debug)]
pub struct TreeMesh {
    pub name: String,
    /// Undeformed. Each of its parts is one primitive of the file.
    pub model: Arc<Model>,
    pub deformation: Deformation,
}

#[derive(Clone, Debug, Default)]
pub struct TreeNode {
    /// Never empty.
    pub name: String,
    pub parent: Option<usize>,
    pub rest: LocalTransform,
    /// At rest. Its mesh and light are not shown, nor those of the nodes under it.
    pub is_hidden: bool,
    pub mesh: Option<usize>,
    pub skin: Option<usize>,
    /// At rest, one for each morph target of the mesh.
    pub morph_weights: Vec<f32>,
    /// Node-from-mesh matrices, one for each copy of the mesh. Empty for a single copy at the node itself.
    pub copies: Vec<DMat4>,
    pub camera: Option<TreeCamera>,
    pub light: Option<TreeLight>,
}

/// Parent from node.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum LocalTransform {
    /// Kept whole, since it may shear.
    Matrix(DMat4),
    Parts {
        translation: DVec3,
        rotation: DQuat,
        scale: DVec3,
    },
}

impl Default for LocalTransform {
    fn default() -> Self {
        Self::Parts { translation: DVec3::ZERO, rotation: DQuat::IDENTITY, scale: DVec3::ONE }
    }
}

impl LocalTransform {
    pub fn matrix(&self) -> DMat4 {
        match *self {
            Self::Matrix(matrix) => matrix,
            Self::Parts { translation, rotation, scale } => {
                DMat4::from_scale_rotation_translation(scale, rotation, translation)
            }
        }
    }
}

/// It looks along its node's -Z, with +Y up.
#[derive(Clone, Debug, PartialEq)]
pub struct TreeCamera {
    /// Its place among the cameras of its file. Several nodes may have the same one.
    pub index: usize,
    pub name: String,
    pub lens: TreeLens,
    pub near: f64,
    /// `None` is infinitely far.
    pub far: Option<f64>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum TreeLens {
    /// The vertical field of view is in degrees.
    Perspective {
        fov: f64,
        aspect: Option<f64>,
    },
    Orthographic {
        width: f64,
        height: f64,
    },
}

/// It shines along its node's -Z.
#[derive(Clone, Debug, PartialEq)]
pub struct TreeLight {
    pub name: String,
    pub shape: LightShape,
    /// Linear.
    pub colour: Vec3,
    /// In lux for a directional light, and otherwise in candela.
    pub intensity: f32,
    /// Beyond this distance it gives no light.
    pub range: Option<f32>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum LightShape {
    Directional,
    Point,
    /// In degrees from the axis: the light fades from the inner angle to the outer.
    Spot {
        inner_angle: f32,
        outer_angle: f32,
    },
}
