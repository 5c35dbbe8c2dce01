//! The one renderer behind the window, the picture files and the terminal.

mod compose;
mod draw_list;
mod geometry;
mod gpu;
mod guides;
mod image;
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
pub use draw_list::Tally;
pub use gpu::{Gpu, RenderError};
pub use guides::{AXIS_COLOURS, AXIS_NAMES, pane_title};
pub use image::{DepthMap, Image, text_width};
pub use overlay::{Ink, Label, Overlay, Pen};
pub use renderer::{Renderer, side_views};
pub use shot::{Look, Shot, Warp};

#[cfg(test)]
pub mod tests;
