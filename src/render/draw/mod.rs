//! From a view of the world to draw calls.
//!
//! `batches` groups the world's instances and `instance_data` uploads their transforms; both are kept between frames.
//! For each view, `builder` finds the `runs` of each batch that are visible, `batch_calls` makes their draw calls with
//! the shader `features` that they need, and `record` puts the resulting `list` into a render pass.

mod batch_calls;
mod batches;
mod builder;
mod call;
mod call_maker;
mod cap_sheet;
mod features;
mod inputs;
pub mod instance_data;
mod list;
mod record;
mod runs;
mod sort;
pub mod uniforms;

pub use builder::ListBuilder;
pub use call::DrawCall;
pub use features::{COVERAGE_FEATURES, tone_map_features};
pub use inputs::PassInputs;
pub use list::{DrawList, DrawStats, ListKind};
pub use record::{MeshPipelines, MeshState};

#[cfg(test)]
mod tests;
