//! The one renderer behind the window, the picture files and the terminal. `frame.rs` lists a frame's passes.

mod capture;
mod clearance;
mod context;
mod culling;
#[cfg(test)]
mod detail_tests;
mod draw;
mod environment;
mod frame;
mod gpu;
mod guides;
mod highlights;
#[cfg(test)]
mod keeping_tests;
mod layout;
mod overlay;
mod passes;
mod planning;
mod recovery;
mod renderer;
mod resources;
mod shot;
mod software;
mod tile_renderer;
mod tiling;

pub use capture::{Capture, Captured, Outputs};
pub use context::{DrawOptions, LocalSpace, ViewContext, Warp};
pub use culling::{CullStats, find_occluded};
pub use draw::DrawStats;
pub use environment::{ViewEnvironment, shows_environment};
pub use gpu::{Compiling, Gpu, Queries, QueryResults, RenderError, buffer_from_slice, silence_device_panics};
pub use guides::{AXIS_COLOURS, AXIS_NAMES, GIZMO_ARM, GIZMO_INSET, SECTION_COLOUR, gizmo_arm};
pub use layout::{pane_title, side_views};
pub use overlay::{Overlay, Pen};
pub use recovery::{RESTART_DELAYS, RecoveringRenderer};
pub use renderer::Renderer;
pub use resources::{CpuTextures, Pace};
pub use shot::Shot;
pub use tile_renderer::Destination;
pub use tiling::check_size;

#[cfg(test)]
mod shader_tests;
#[cfg(test)]
pub mod tests;
#[cfg(test)]
mod tile_tests;
