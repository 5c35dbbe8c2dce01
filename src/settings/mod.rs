//! What flags, panels and scene files fill in, with its checks.

mod all;
mod camera;
mod colour;
mod error;
mod light;
mod overriding;
mod picture;
mod resolve;
mod transform;

pub use all::{Rig, Settings};
pub use camera::CameraSettings;
pub use colour::{Colour, LINEAR_OF_BYTE, byte_of_linear, linear_from_srgb};
pub use error::{SettingError, require_finite};
pub use light::{Light, Lighting, MAX_LIGHTS};
pub use picture::{Background, Cull, Highlight, Layout, Picture, Shading, Stage};
pub use transform::Transform;

#[cfg(test)]
pub mod tests;
