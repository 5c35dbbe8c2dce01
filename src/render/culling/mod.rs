//! Leaving out what cannot be seen: parts outside the frustum, and parts and blocks that are behind other things.

mod cull;
mod grid_view;
mod occlusion;
mod precision;
mod pyramid;
mod rasteriser;
mod shown;

pub use cull::{Culled, cull, cull_to_frustum};
pub use occlusion::surfaces_hide_things;
pub use precision::{Precision, rounding};
pub use shown::{CullStats, Shown};

#[cfg(test)]
mod tests;
