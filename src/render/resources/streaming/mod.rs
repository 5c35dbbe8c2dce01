//! Texture streaming: the device holds only those mip levels of a large texture that pictures can sample.
//!
//! `demands` lists an asset's large maps, and `measure` finds the finest level of each that a view can read. `budget`
//! shares out the memory, `workers` decode and reduce, and `residency` keeps the results. `streamer` runs the steps.

mod budget;
mod demands;
mod density;
mod measure;
mod projector;
mod residency;
mod streamed;
mod streamer;
#[cfg(test)]
mod tests;
mod workers;

pub use demands::Sampling;
pub use streamer::{Pace, TextureStreamer};
