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
mod depth;
mod framing;
mod frustum;
mod navigate;
mod projection;
mod view;

pub use bounds::Bounds;
pub use camera::{Camera, Lens};
pub use depth::{DepthBuffer, DepthRange};
pub use frustum::Frustum;
#[cfg(test)]
pub use frustum::Sight;
pub use navigate::{STEEPEST_UPRIGHT, angles_of};
pub use projection::{Projection, StandardView, Stereo, UpAxis};
pub use view::{Ray, View, faces, normal_matrix};
