//! From a view of the world to draw calls: culling, choosing shader features, sorting and recording.

mod builder;
mod buried_triangles;
mod call;
mod cap_sheet;
mod features;
mod inputs;
mod instance_builder;
mod instancing;
mod list;
mod order;
mod queuer;
mod record;
mod repeats;
mod small_triangles;
mod sort;
mod thinning;
mod uniforms;

pub use builder::build_draw_list;
pub use features::{COVERAGE_FEATURES, tone_map_features};
pub use inputs::{Input, PassInputs};
pub use list::{DrawList, DrawStats, ListKind};
pub use record::{MeshPipelines, MeshState};
#[cfg(test)]
pub use uniforms::{FrameUniform, InstanceUniform, LightUniform};

#[cfg(test)]
mod tests;
