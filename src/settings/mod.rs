//! What flags, panels and scene files fill in, with its checks.

mod camera;
mod colour;
mod conflicts;
mod diagnosis;
mod environment;
mod error;
mod layering;
mod layout;
mod light;
mod matrix_camera;
mod matrix_text;
mod picture;
mod placement;
mod root;
mod selector;
mod surface;
mod transform;

pub use camera::CameraSettings;
pub use colour::{Colour, LINEAR_OF_BYTE, byte_of_linear, linear_from_srgb};
pub use diagnosis::{MatrixCheck, Mend};
pub use environment::Environment;
pub use error::{SettingError, require_finite};
pub use layering::camera_over;
pub use layout::{Layout, Pane, Rig};
pub use light::{DEFAULT_SOFTNESS, Light, Lighting, MAX_LIGHTS};
pub use matrix_text::{matrix_text, parse_matrix};
pub use picture::{Background, Cull, Highlight, Interpolation, Picture, Shading, Stage, ToneMap};
pub use placement::Fit;
pub use root::Settings;
pub use selector::Selector;
pub use surface::{AlphaMode, ColourSpace, Filter};
pub use transform::Transform;

#[cfg(test)]
pub mod tests;
