//! Keyframes, skins and morph targets.

mod clip;
mod deformation;

pub use clip::{Channel, Clip, Interpolation, Property};
pub use deformation::{Deformation, Influence, MorphTarget, Skin};
