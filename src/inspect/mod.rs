//! From a scene and a camera to the figures and lines that explain each stage of the pipeline.

mod camera_matrices;
mod census;
mod coverage;
mod fragment_slide;
pub mod fragments;
mod light_view;
mod matrices;
mod matrix_facts;
mod observer;
mod pipeline;
mod pixel_grid;
mod raster;
mod sketch;
mod slide;
mod staging;
mod steps;
mod trace;
mod visibility;
mod warped_overlay;

pub use camera_matrices::CameraMatrices;
pub use census::Census;
pub use fragment_slide::render_fragment_slide;
pub use light_view::{DepthComparison, LightView};
pub use matrices::{Language, Matrices, Matrix};
pub use matrix_facts::matrix_facts;
pub use observer::{BACK_COLOUR, OUTSIDE_COLOUR, Observer};
pub use pipeline::{Pipeline, instance_probed};
pub use pixel_grid::{CORNER_NAMES, GRID_LEGEND, PixelGrid, Shape};
pub use raster::Raster;
pub use sketch::{CLIPPED_COLOUR, OCCLUDED_COLOUR, TRACE_COLOUR};
pub use slide::render_slide;
pub use steps::Step;
pub use trace::{FaceTrace, PointTrace, Probe, Subject, Trace};

#[cfg(test)]
mod raster_tests;
#[cfg(test)]
mod tests;
