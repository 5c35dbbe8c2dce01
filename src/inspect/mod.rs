//! From a scene and a camera to the figures and lines that explain each stage of the pipeline.

mod census;
mod matrices;
mod observer;
mod slide;
mod steps;
mod trace;

pub use census::Census;
pub use matrices::{Language, Matrices, Matrix};
pub use observer::{BACK_COLOUR, CLIPPED_COLOUR, OUTSIDE_COLOUR, Observer, TRACE_COLOUR};
pub use slide::render_slide;
pub use steps::Step;
pub use trace::{FaceTrace, PointTrace, Probe, Subject, Trace};

use crate::scene::World;
use crate::settings::Picture;
use crate::viewing::{Camera, View};

/// The camera under inspection, and what it looks at.
#[derive(Clone, Copy)]
pub struct Pipeline<'a> {
    pub world: &'a World<'a>,
    pub camera: &'a Camera,
    pub view: View,
    pub picture: &'a Picture,
    /// Of the model being followed.
    pub world_from_model: glam::DMat4,
}

impl<'a> Pipeline<'a> {
    /// Follows the model of `node`, or else the first one shown.
    pub fn new(
        world: &'a World<'a>,
        camera: &'a Camera,
        viewport: glam::UVec2,
        picture: &'a Picture,
        node: Option<usize>,
    ) -> Self {
        let followed = node.and_then(|node| world.instance(node)).or(world.instances.first());
        let world_from_model = followed.map_or(glam::DMat4::IDENTITY, |instance| instance.world_from_model);
        Self { world, camera, view: camera.view(camera.eye_size(viewport), &world.hull), picture, world_from_model }
    }
}

#[cfg(test)]
mod tests;
