//! Where the nodes of a tree are at one time.

use glam::{DMat4, DVec3};

use super::clip::{Clip, Property, node_channels_of};
use super::curve::{rotation_of, value_at};
use crate::scene::tree::{LocalTransform, Tree};

#[derive(Clone, Debug, PartialEq)]
pub struct NodePose {
    pub asset_from_node: DMat4,
    pub morph_weights: Vec<f32>,
    /// Whether it, or any node above it, is hidden by its file.
    pub is_hidden: bool,
}

/// One pose for each node. Without clips it is the rest pose.
pub fn sample_nodes(tree: &Tree, clips: &[Clip], seconds: f64) -> Vec<NodePose> {
    let mut locals: Vec<LocalTransform> = tree.nodes.iter().map(|node| node.rest).collect();
    let mut weights: Vec<Vec<f32>> = tree.nodes.iter().map(|node| node.morph_weights.clone()).collect();
    let mut hidden: Vec<bool> = tree.nodes.iter().map(|node| node.is_hidden).collect();
    for channel in node_channels_of(clips) {
        let value = value_at(channel, seconds);
        match channel.property {
            Property::MorphWeights => weights[channel.target] = value.iter().map(|&weight| weight as f32).collect(),
            Property::Visibility => hidden[channel.target] = value[0] == 0.0,
            property => set_part(&mut locals[channel.target], property, &value),
        }
    }

    let mut poses: Vec<NodePose> = Vec::with_capacity(tree.nodes.len());
    for (number, (node, morph_weights)) in tree.nodes.iter().zip(weights).enumerate() {
        let asset_from_parent = node.parent.map_or(tree.asset_from_root, |parent| poses[parent].asset_from_node);
        // A transform that overflows single precision is ignored, as it is in the rest pose.
        let mut choices = [locals[number], node.rest].into_iter().map(|local| asset_from_parent * local.matrix());
        let asset_from_node = choices.find(|matrix| matrix.as_mat4().is_finite()).unwrap_or(asset_from_parent);
        let is_hidden = hidden[number] || node.parent.is_some_and(|parent| poses[parent].is_hidden);
        poses.push(NodePose { asset_from_node, morph_weights, is_hidden });
    }
    poses
}

fn set_part(local: &mut LocalTransform, property: Property, value: &[f64]) {
    let (mut scale, mut rotation, mut translation) = match *local {
        LocalTransform::Parts { translation, rotation, scale } => (scale, rotation, translation),
        // glTF forbids animating a matrix, but exporters do it.
        LocalTransform::Matrix(matrix) if matrix.determinant().is_normal() => matrix.to_scale_rotation_translation(),
        LocalTransform::Matrix(matrix) => (DVec3::ZERO, glam::DQuat::IDENTITY, matrix.w_axis.truncate()),
    };
    match (property, value) {
        (Property::Translation, &[x, y, z]) => translation = DVec3::new(x, y, z),
        (Property::Scale, &[x, y, z]) => scale = DVec3::new(x, y, z),
        (Property::Rotation, components) => rotation = rotation_of(components),
        _ => {}
    }
    *local = LocalTransform::Parts { translation, rotation, scale };
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scene::animation::{Channel, Interpolation};
    use crate::scene::tree::TreeNode;

    #[test]
    fn a_channel_replaces_one_property_and_carries_the_children() {
        let moved = |x| LocalTransform::Matrix(DMat4::from_translation(DVec3::new(x, 0.0, 0.0)));
        let parent = TreeNode { rest: moved(10.0), ..TreeNode::default() };
        let child = TreeNode { parent: Some(0), rest: moved(1.0), morph_weights: vec![0.25], ..TreeNode::default() };
        let line = |target, property, values: &[f32]| Channel {
            target,
            property,
            interpolation: Interpolation::Linear,
            times: vec![0.0, 2.0],
            values: values.into(),
        };
        let channels =
            vec![line(0, Property::Scale, &[1., 1., 1., 5., 1., 1.]), line(1, Property::MorphWeights, &[0.0, 1.0])];
        let clips = vec![Clip { name: String::new(), channels }];
        let tree = Tree { nodes: vec![parent, child], clips, ..Tree::default() };

        for (clips, x, weight) in [(&[][..], 11.0, 0.25), (&tree.clips[..], 13.0, 0.5)] {
            let child = &sample_nodes(&tree, clips, 1.0)[1];
            assert_eq!(child.asset_from_node.w_axis.x, x);
            assert_eq!(child.morph_weights, [weight]);
        }
    }
}
