//! Keyframes, skins and morph targets.

mod clip;
mod curve;
mod deform;
mod deformation;
mod mesh_pose;
mod sample;

pub use clip::{
    Channel, Clip, ClipChoice, Interpolation, Property, TimeSpan, are_parts_of_one, channels_of, node_channels_of,
};
pub use curve::value_at;
pub use deform::{deform, deformed_positions};
pub use deformation::{Deformation, Influence, MorphTarget, Skin};
pub use mesh_pose::MeshPose;
pub use sample::{NodePose, sample_nodes};
