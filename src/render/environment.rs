//! Which environment lights a view, and how it shares the work with the preset lights.

use std::sync::Arc;

use glam::DMat3;

use crate::scene::environment::{EnvironmentMap, studio};
use crate::scene::{PictureImages, SceneLight, World};
use crate::settings::{Background, Environment, Lighting, Picture, Shading};
use crate::viewing::UpAxis;

/// Of the preset lights' strength. With the studio's light added, a white surface is then about white.
const PRESET_SHARE_IN_STUDIO: f32 = 0.45;

#[derive(Clone)]
pub struct ViewEnvironment {
    pub map: Arc<EnvironmentMap>,
    pub map_from_world: DMat3,
    intensity: f32,
    preset_share: f32,
    is_asked_for: bool,
}

impl ViewEnvironment {
    /// `None` if there is none, or if nothing in the picture would show it.
    pub fn of(
        world: &World,
        picture: &Picture,
        images: &PictureImages,
        up_axis: UpAxis,
        has_preset_lights: bool,
    ) -> Option<Self> {
        if !shows_environment(picture) {
            return None;
        }
        let is_asked_for = picture.environment.is_some() || shows_sky(picture);
        let map = match &picture.environment {
            Some(Environment::None) => return None,
            Some(Environment::File(_)) => images.environment.clone()?,
            _ if is_asked_for || world.uses_pbr(picture.shading) => studio(),
            _ => return None,
        };
        let preset_share = match (&picture.environment, picture.lighting) {
            _ if !has_preset_lights => 1.0,
            // A photographed place has all the light that it needs.
            (Some(Environment::File(_)), Lighting::Studio) => 0.0,
            (Some(Environment::File(_)), _) => 1.0,
            _ => PRESET_SHARE_IN_STUDIO,
        };
        let world_from_map = up_axis.frame() * DMat3::from_rotation_y(picture.environment_rotation.to_radians());
        let intensity = picture.environment_intensity as f32;
        Some(Self { map, map_from_world: world_from_map.transpose(), intensity, preset_share, is_asked_for })
    }

    /// From the map's texels to radiance.
    pub fn texel_scale(&self) -> f32 {
        self.map.unit * self.intensity
    }

    /// Dims the preset lights, and puts the sun first.
    pub fn adjust(&self, lights: &mut Vec<SceneLight>) {
        if self.preset_share == 0.0 {
            lights.clear();
        }
        for light in lights.iter_mut() {
            light.colour *= self.preset_share;
        }
        if let Some(sun) = self.map.sun {
            let direction = self.map_from_world.transpose() * sun.direction.as_dvec3();
            lights
                .insert(0, SceneLight::directional(direction, sun.colour * self.intensity, sun.angular_radius.into()));
        }
    }

    /// Blinn-Phong materials are lit only by an environment that was asked for.
    pub fn lights_phong(&self) -> bool {
        self.is_asked_for
    }

    /// Gives Blinn-Phong materials back the full preset lights, where they get none of the environment.
    pub fn phong_gain(&self) -> f32 {
        if self.is_asked_for { 1.0 } else { 1.0 / self.preset_share }
    }
}

/// Whether an environment would light anything in the picture, or be seen in it.
pub fn shows_environment(picture: &Picture) -> bool {
    let is_lit = !picture.shading.is_data() && picture.shading != Shading::Unlit;
    is_lit || shows_sky(picture)
}

/// A transparent background stays transparent, and measurements stay clean.
pub fn shows_sky(picture: &Picture) -> bool {
    picture.skybox && picture.background != Background::Transparent && !picture.shading.is_data()
}
