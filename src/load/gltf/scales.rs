//! Scales at which nothing can be seen: zero in the rest pose, and too large in an animation.

use glam::{DQuat, DVec3};

use super::faults::Faults;
use crate::load::Remedy;
use crate::load::warning::quote;
use crate::scene::animation::{Property, channels_of, value_at};
use crate::scene::tree::{LocalTransform, Tree, TreeNode};

/// Exporters round zero up to no more than this.
const NO_SCALE: f64 = 1e-12;

/// For a tree that has its clips and scenes.
pub fn check_scales(tree: &mut Tree, faults: &mut Faults) {
    let largest_keys = largest_scale_keys(tree);
    if shows_only_collapsed_meshes(tree) {
        for (node, &largest) in tree.nodes.iter_mut().zip(&largest_keys) {
            if is_collapsed(scale_of(node)) {
                set_scale(node, if is_collapsed(largest) { DVec3::ONE } else { largest });
            }
        }
        let advice = if tree.clips.is_empty() { "" } else { "; --animation or --time shows a pose as it is written" };
        faults.add_hint(
            Remedy::Animation,
            format!("its rest pose has a scale of 0, so it is shown at full size{advice}"),
        );
    }
    if let Some(node) = first_that_may_overflow(tree, &largest_keys) {
        let cause = format!("the animated scale of {} is too large for single precision", quote(node.name.as_bytes()));
        faults.add_hint(Remedy::None, format!("{cause}, and is ignored while it is; --time chooses another pose"));
    }
}

/// By node. Zero where its scale is not animated.
fn largest_scale_keys(tree: &Tree) -> Vec<DVec3> {
    let mut largest = vec![DVec3::ZERO; tree.nodes.len()];
    for channel in channels_of(&tree.clips).filter(|channel| channel.property == Property::Scale) {
        for &time in &channel.times {
            let scale = DVec3::from_slice(&value_at(channel, time.into()));
            if scale.length() > largest[channel.target].length() {
                largest[channel.target] = scale;
            }
        }
    }
    largest
}

fn scale_of(node: &TreeNode) -> DVec3 {
    let matrix = node.rest.matrix();
    DVec3::new(matrix.x_axis.length(), matrix.y_axis.length(), matrix.z_axis.length())
}

fn set_scale(node: &mut TreeNode, scale: DVec3) {
    let (translation, rotation) = match node.rest {
        LocalTransform::Parts { translation, rotation, .. } => (translation, rotation),
        LocalTransform::Matrix(matrix) => (matrix.w_axis.truncate(), DQuat::IDENTITY),
    };
    node.rest = LocalTransform::Parts { translation, rotation, scale };
}

/// With one axis at zero, a mesh is only flat.
fn is_collapsed(scale: DVec3) -> bool {
    scale.to_array().iter().filter(|side| side.abs() < NO_SCALE).count() >= 2
}

fn shows_only_collapsed_meshes(tree: &Tree) -> bool {
    let mut collapsed: Vec<bool> = Vec::new();
    for node in &tree.nodes {
        collapsed.push(is_collapsed(scale_of(node)) || node.parent.is_some_and(|parent| collapsed[parent]));
    }
    let is_in_scene = tree.nodes_in_scene(tree.default_scene);
    let mut shown =
        (0..tree.nodes.len()).filter(|&node| is_in_scene[node] && tree.nodes[node].mesh.is_some()).peekable();
    // The joints alone place a skinned mesh.
    let has_collapsed_mesh = |node: usize| match tree.nodes[node].skin {
        Some(skin) => tree.skins[skin].joints.iter().all(|&joint| collapsed[joint]),
        None => collapsed[node],
    };
    shown.peek().is_some() && shown.all(has_collapsed_mesh)
}

fn first_that_may_overflow<'a>(tree: &'a Tree, largest_keys: &[DVec3]) -> Option<&'a TreeNode> {
    let mut in_asset: Vec<f64> = Vec::new();
    for (node, largest) in tree.nodes.iter().zip(largest_keys) {
        let own = scale_of(node).max(largest.abs()).max_element();
        let scale = own * node.parent.map_or(1.0, |parent| in_asset[parent]);
        if scale > f32::MAX.into() {
            return Some(node);
        }
        in_asset.push(scale);
    }
    None
}
