//! From a view of the world to draw calls: culling, choosing shader features, sorting and recording.

mod builder;
mod call;
mod features;
mod list;
mod record;
mod small_triangles;
mod sort;
mod uniforms;

pub use builder::build_draw_list;
pub use list::{DrawList, DrawStats, ListKind};
pub use record::{MeshPipelines, MeshState};
#[cfg(test)]
pub use uniforms::{FrameUniform, InstanceUniform, LightUniform};
