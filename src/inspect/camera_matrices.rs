//! A picture's camera as matrices, for users of the library.

use glam::DMat4;

use crate::scene::Scene;
use crate::settings::{SettingError, Settings};

/// The matrices that a picture is drawn with, named as `frusta trace` and `--camera-out` name them.
///
/// They act on column vectors, and depth follows the picture's `depth_range`.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct CameraMatrices {
    /// The camera's pose, which is NeRF's `transform_matrix`. The camera looks down -Z, with +Y up.
    pub world_from_view: DMat4,
    /// The view matrix.
    pub view_from_world: DMat4,
    /// The projection matrix.
    pub clip_from_view: DMat4,
    /// The viewport matrix. The top left pixel's centre is at 0.5,0.5.
    pub window_from_ndc: DMat4,
    /// The distance of the near plane.
    pub near: f64,
    /// The distance of the far plane.
    pub far: f64,
}

impl CameraMatrices {
    /// Works out the main camera, with no GPU. In stereo it is the one between the eyes.
    pub fn new(scene: &Scene, settings: &Settings) -> Result<Self, SettingError> {
        let world = scene.world(settings);
        let camera = *world.rig(settings)?.main();
        let view = world.view(&camera, camera.eye_size(settings.viewport()));
        let range = settings.picture.depth_range;
        Ok(Self {
            world_from_view: view.world_from_view,
            view_from_world: view.view_from_world,
            clip_from_view: view.frustum.clip_from_view(range),
            window_from_ndc: view.window_from_ndc(range),
            near: view.frustum.near,
            far: view.frustum.far,
        })
    }
}
