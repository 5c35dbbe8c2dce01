//! Leaving out what cannot be seen: parts outside the frustum, and parts and blocks that are behind other things.

mod cull;
mod grid_view;
mod occlusion;
mod precision;
mod pyramid;
mod rasteriser;
mod visible;

pub use cull::{CullStats, Culled, cull, find_occluded};
pub use occlusion::surfaces_hide_things;
pub use precision::{Precision, rounding};
pub use visible::Visible;

#[cfg(test)]
mod tests;
