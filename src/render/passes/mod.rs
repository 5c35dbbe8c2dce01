//! One file for each pass that does more than draw one queue. `frame.rs` puts them in order.

mod blit;
mod blur_chain;
mod cap;
mod casters;
mod contact_shadow;
mod dfg;
mod distance;
mod downsample;
mod environment;
mod glass;
mod ground;
mod occlusion;
mod outline;
mod overdraw;
mod overlay;
mod peel;
mod shadow;
mod shadow_atlas;
mod sky;
mod solidify;
mod translucent;

pub use blit::{BlitPass, Channels};
pub use cap::CapPass;
pub use casters::Casters;
#[cfg(test)]
pub use contact_shadow::ContactLevelUniform;
pub use contact_shadow::ContactShadowPass;
pub use dfg::DfgTable;
pub use distance::DistancePass;
pub use downsample::DownsamplePass;
pub use environment::EnvironmentPass;
#[cfg(test)]
pub use environment::EnvironmentUniform;
pub use glass::GlassPass;
pub use ground::GroundPass;
#[cfg(test)]
pub use ground::GroundUniform;
pub use occlusion::OcclusionPass;
#[cfg(test)]
pub use occlusion::OcclusionUniform;
pub use outline::OutlinePass;
pub use overdraw::OverdrawPass;
pub use overlay::{OverlayBuffers, OverlayPass};
pub use peel::{PeelPass, Slabs};
pub use shadow::ShadowPass;
#[cfg(test)]
pub use shadow_atlas::{ShadowMapUniform, ShadowsUniform};
pub use sky::SkyPass;
#[cfg(test)]
pub use sky::SkyUniform;
pub use solidify::SolidifyPass;
pub use translucent::TranslucentPass;
