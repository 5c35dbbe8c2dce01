//! One file for each pass. A pass owns its pipelines and its shader; `frame.rs` puts them in order.

mod blit;
mod cap;
mod dfg;
mod distance;
mod downsample;
mod edges;
mod occlusion;
mod opaque;
mod outline;
mod overlay;
mod peel;
mod solidify;
mod translucent;

pub use blit::{BlitPass, Channels};
pub use cap::CapPass;
pub use dfg::DfgTable;
pub use distance::DistancePass;
pub use downsample::DownsamplePass;
pub use edges::EdgePass;
pub use occlusion::OcclusionPass;
#[cfg(test)]
pub use occlusion::OcclusionUniform;
pub use opaque::OpaquePass;
pub use outline::OutlinePass;
pub use overlay::OverlayPass;
pub use peel::PeelPass;
pub use solidify::SolidifyPass;
pub use translucent::TranslucentPass;
