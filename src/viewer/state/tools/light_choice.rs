//! Which shadow map the inspector looks through.

use glam::UVec2;

use crate::inspect::LightView;
use crate::scene::{SceneLight, World, scene_lights};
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
    pub fn view(self, world: &World<'_>, settings: &Settings, camera: &Camera) -> Option<LightView> {
        let lights = casting_lights(world, settings, camera);
        LightView::new(lights.get(self.light).or(lights.first())?, self.face, world, camera)
    }
}

pub fn casting_lights(world: &World<'_>, settings: &Settings, camera: &Camera) -> Vec<SceneLight> {
    let mut lights = scene_lights(world, settings, camera, camera.view(UVec2::ONE, &[]).world_from_view);
    lights.retain(|light| light.casts_shadow);
    lights
}
