//! Animations to clips.

use gltf::json::accessor::Type;
use gltf::json::animation::{self, Sampler};
use gltf::json::validation::Checked;

use super::attachments::unit_quaternion;
use super::channel_targets::read_target;
use super::faults::Faults;
use super::hierarchy::Hierarchy;
use super::names::tidy_name;
use super::views::Views;
use super::{accessor, schema};
use crate::load::Remedy;
use crate::scene::animation::{Channel, Clip, Interpolation, Property, are_parts_of_one};
use crate::scene::tree::{LocalTransform, Tree, TreeNode};

/// The tangent in, the value and the tangent out.
const CUBIC_SETS: usize = 3;

/// For a tree that has its nodes. An animation that changes nothing here gives no clip.
pub fn add_clips(tree: &mut Tree, views: &Views<'_>, hierarchy: &Hierarchy, faults: &mut Faults) {
    for (index, animation) in views.document.animations.iter() {
        let mut clip = Clip { name: tidy_name(&animation.name), channels: Vec::new() };
        for (number, channel) in animation.channels.iter().enumerate() {
            match read_channel(channel, &animation.samplers, &tree.nodes, views, hierarchy, faults) {
                Ok(Some(channel)) => {
                    if matches!(channel.property, Property::Translation | Property::Rotation | Property::Scale) {
                        split_matrix(&mut tree.nodes[channel.target].rest);
                    }
                    clip.channels.push(channel);
                }
                Ok(None) => {}
                Err(cause) => {
                    faults.add(format!("animations[{index}].channels[{number}]"), format!("{cause}; it is left out"));
                }
            }
        }
        if !clip.channels.is_empty() {
            tree.clips.push(clip);
        }
    }
    if are_parts_of_one(&tree.clips) {
        let cause = format!("its {} animations each move something else, as Blender writes them", tree.clips.len());
        faults.add_hint(Remedy::Animation, format!("{cause}; --animation all plays them together"));
    }
}

/// `None` for a channel that has nothing here to move.
fn read_channel(
    channel: &schema::Channel,
    samplers: &[Sampler],
    nodes: &[TreeNode],
    views: &Views<'_>,
    hierarchy: &Hierarchy,
    faults: &mut Faults,
) -> Result<Option<Channel>, String> {
    let Some((target, property)) = read_target(&channel.target, &views.document.root, hierarchy, faults)? else {
        return Ok(None);
    };
    if property == Property::MorphWeights && nodes[target].morph_weights.is_empty() {
        return Ok(None);
    }
    let sampler = samplers.get(channel.sampler).ok_or_else(|| {
        format!("samplers[{}] does not exist, since the animation has {}", channel.sampler, samplers.len())
    })?;
    let interpolation = match sampler.interpolation {
        Checked::Valid(animation::Interpolation::Step) => Interpolation::Step,
        Checked::Valid(animation::Interpolation::Linear) => Interpolation::Linear,
        Checked::Valid(animation::Interpolation::CubicSpline) => Interpolation::Cubic,
        Checked::Invalid => return Err("its interpolation is unknown".to_owned()),
    };

    let times = read_times(sampler.input.value(), views, faults)?;
    let output = sampler.output.value();
    let (mut values, components) = match property {
        Property::Translation | Property::Scale => (read_floats::<3>(output, Type::Vec3, views, faults)?, 3),
        Property::Visibility => (read_floats::<1>(output, Type::Scalar, views, faults)?, 1),
        Property::Rotation | Property::BaseColour => (read_floats::<4>(output, Type::Vec4, views, faults)?, 4),
        Property::MorphWeights => {
            (read_floats::<1>(output, Type::Scalar, views, faults)?, nodes[target].morph_weights.len())
        }
    };
    let sets = if interpolation == Interpolation::Cubic { CUBIC_SETS } else { 1 };
    let needed = times.len() * components * sets;
    // Spare weights mean that those of one time are not where they would be looked for.
    if values.len() < needed || (values.len() > needed && property == Property::MorphWeights) {
        return Err(format!("its {} times need {needed} numbers, but it has {}", times.len(), values.len()));
    }
    values.truncate(needed);
    Ok(Some(Channel { target, property, interpolation, times, values }))
}

fn read_times(index: usize, views: &Views<'_>, faults: &mut Faults) -> Result<Vec<f32>, String> {
    let mut times = read_floats::<1>(index, Type::Scalar, views, faults)?;
    if times.is_empty() {
        return Err("it has no keyframes".to_owned());
    }
    if !times.is_sorted() {
        faults.add(format!("accessors[{index}]"), "its times go backwards; each is held at the latest so far");
        for key in 1..times.len() {
            times[key] = times[key].max(times[key - 1]);
        }
    }
    Ok(times)
}

fn read_floats<const N: usize>(
    index: usize,
    shape: Type,
    views: &Views<'_>,
    faults: &mut Faults,
) -> Result<Vec<f32>, String> {
    let floats = accessor::open(views, index, &[shape], faults)?.read_all::<N>(views.budget)?.into_flattened();
    if !floats.iter().all(|float| float.is_finite()) {
        return Err(format!("accessors[{index}] holds a number that is not finite"));
    }
    Ok(floats)
}

/// An animated node must not have a matrix, but some do.
fn split_matrix(transform: &mut LocalTransform) {
    if let LocalTransform::Matrix(matrix) = *transform {
        let (scale, rotation, translation) = matrix.to_scale_rotation_translation();
        *transform = LocalTransform::Parts { translation, rotation: unit_quaternion(rotation.to_array()), scale };
    }
}
