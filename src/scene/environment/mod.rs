//! Light from all around: a panorama, less its sun, blurred for each roughness.

mod map;
mod panorama;
mod prefilter;
mod studio;
mod sun;

pub use map::EnvironmentMap;
pub use panorama::Panorama;
pub use prefilter::{FILTERED_LEVELS, FilteredLevel};
pub use studio::studio;
