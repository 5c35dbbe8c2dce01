//! Every fragment that falls on one pixel, and how they make its colour. It mirrors the shaders on the CPU.

mod cover;
mod gather;
mod left_out;
mod lighting;
mod record;
mod report;
mod surface;
mod tone_map;
mod vectors;

pub use gather::{check_pixel, trace_pixel};
pub use record::PixelTrace;
pub use report::{Section, sections};
pub use vectors::ShadingVectors;
