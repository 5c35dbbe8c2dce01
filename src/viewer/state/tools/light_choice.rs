//! Which shadow map the inspector looks through.

use glam::UVec2;

use crate::inspect::LightView;
use crate::render::{DrawOptions, ViewContext};
use crate::scene::{PictureImages, SceneLight, World};
use crate::settings::Settings;
use crate::viewing::Camera;

#[derive(Clone, Copy, Default, PartialEq)]
pub struct LightChoice {
    /// Among those that cast shadows.
    pub light: usize,
    /// Of a point light's cube.
    pub face: usize,
}

impl LightChoice {
    /// `None` if no light casts a shadow. A light that has gone gives way to the first.
    pub fn view(
        self,
        world: &World,
        images: &PictureImages,
        settings: &Settings,
        camera: &Camera,
    ) -> Option<LightView> {
        let lights = casting_lights(world, images, settings, camera);
        LightView::new(lights.get(self.light).or(lights.first())?, self.face, world, camera)
    }
}

/// As the renderer has them, with an environment's sun.
pub fn shining_lights(world: &World, images: &PictureImages, settings: &Settings, camera: &Camera) -> Vec<SceneLight> {
    let view = camera.view(UVec2::ONE, &[]);
    ViewContext::new(world, camera, view, settings, DrawOptions::exact(&settings.picture, images)).lights
}

pub fn casting_lights(world: &World, images: &PictureImages, settings: &Settings, camera: &Camera) -> Vec<SceneLight> {
    let mut lights = shining_lights(world, images, settings, camera);
    lights.retain(|light| light.casts_shadow);
    lights
}
