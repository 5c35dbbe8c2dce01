//! The one renderer behind the window, the picture files and the terminal.

mod compose;
mod draw_list;
mod geometry;
mod gpu;
mod guides;
mod materials;
mod occlusion;
mod overlay;
mod pipelines;
mod readback;
mod renderer;
mod resident;
mod shaders;
mod shot;
mod sieve;
mod targets;
mod textures;
mod uniforms;

pub use compose::Channels;
pub use draw_list::DrawStats;
pub use gpu::{Gpu, RenderError};
pub use guides::{AXIS_COLOURS, AXIS_NAMES, pane_title};
pub use overlay::{Overlay, Pen};
pub use renderer::{Renderer, side_views};
pub use shot::{DrawOptions, ViewContext, Warp};

#[cfg(test)]
pub mod tests;
