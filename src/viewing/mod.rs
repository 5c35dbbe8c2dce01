//! Cameras, projections, clipping and depth: pure mathematics, in f64.
//!
//! The conventions of the whole crate:
//! - Column vectors and right-handed spaces. A camera looks down its own -Z, with +Y up.
//! - A transform is named destination-from-source, so `clip_from_view * view_from_world` reads across.
//! - "Distance" is measured along the view direction: `-z` in view space.
//! - Clip-space depth follows a [`DepthRange`]. The GPU uses the reversed one unless told otherwise.
//! - Pixels count right and down from the top left corner, and their centres lie at halves.
//! - Angles in settings are degrees. Colours in settings and files are sRGB; lighting is linear.

mod bounds;
mod camera;
pub mod clip;
mod decompose;
mod depth_buffer;
mod depth_range;
mod framing;
mod frustum;
mod invertible;
mod lens;
mod near_far;
mod projection;
mod ray;
mod slips;
mod view;

pub use bounds::Bounds;
pub use camera::Camera;
pub use decompose::{MatrixFault, ProjectionParts, ViewParts};
pub use depth_buffer::DepthBuffer;
pub use depth_range::DepthRange;
pub use framing::swept;
pub use frustum::{Frustum, Sight};
pub use invertible::invertible;
pub use lens::Lens;
pub use projection::{Projection, STEEPEST_UPRIGHT, StandardView, Stereo, UpAxis, angles_of};
pub use ray::Ray;
pub use slips::{CameraMatrices, Slip};
pub use view::{View, faces, normal_matrix};
