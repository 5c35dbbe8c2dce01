//! Moving the key light, which is the first of the lights.

use glam::{DMat4, DQuat, DVec2, DVec3, UVec2};

use super::tools::light_choice::shining_lights;
use crate::scene::PictureImages;
use crate::scene::{SceneLight, World};
use crate::settings::{Environment, Light, Settings};
use crate::viewing::{Camera, angles_of};

/// In degrees. Straight overhead, a light would lose its azimuth.
const STEEPEST: f64 = 89.0;

/// The key light, as seen from the middle of the model.
pub struct KeyLight<'a> {
    pub camera: &'a Camera,
    pub world: &'a World,
    pub images: &'a PictureImages,
}

impl KeyLight<'_> {
    /// Toward the light, in the world. `None` if the settings bring no lights.
    pub fn direction(&self, settings: &Settings) -> Option<DVec3> {
        let light = *self.lights(settings).first()?;
        let world_from_frame = self.world_from_frame(&light);
        let toward = match light.position {
            Some(position) => world_from_frame.transform_point3(position) - self.world.bounds.centre(),
            None => world_from_frame.transform_vector3(light.direction?),
        };
        Some(toward.normalize_or(self.camera.up_axis.vector()))
    }

    /// Swings the light about the model until it shines from `direction`. A preset's lights become the settings' own.
    pub fn aim(&self, settings: &mut Settings, direction: DVec3) {
        let Some(before) = self.direction(settings) else { return };
        let mut lights = self.lights(settings);
        let world_from_frame = self.world_from_frame(&lights[0]);
        let swing = DMat4::from_translation(self.world.bounds.centre())
            * DMat4::from_quat(DQuat::from_rotation_arc(before, direction))
            * DMat4::from_translation(-self.world.bounds.centre());
        let swing = world_from_frame.inverse() * swing * world_from_frame;
        lights[0].position = lights[0].position.map(|point| swing.transform_point3(point));
        lights[0].direction = lights[0].direction.map(|direction| swing.transform_vector3(direction));
        settings.lights = lights;
    }

    /// By a drag in degrees, to the right and down. An environment that was asked for turns too.
    pub fn drag(&self, settings: &mut Settings, by: DVec2) {
        let up_axis = self.camera.up_axis;
        let direction = self.direction(settings);
        if let Some(direction) = direction {
            let (azimuth, elevation) = angles_of(direction, up_axis);
            let elevation = (elevation - by.y).clamp(-STEEPEST, STEEPEST);
            self.aim(settings, up_axis.orientation(azimuth + by.x, elevation) * DVec3::Z);
        }
        let picture = &mut settings.picture;
        let turns_environment = match picture.environment {
            Some(Environment::None) => false,
            Some(_) => true,
            None => direction.is_none(),
        };
        if turns_environment {
            picture.environment_rotation = (picture.environment_rotation + by.x + 180.0).rem_euclid(360.0) - 180.0;
        }
    }

    /// An environment dims a preset's lights or puts them out, and they must not flare up when one is moved.
    fn lights(&self, settings: &Settings) -> Vec<Light> {
        let mut lights = settings.active_lights(self.camera);
        if !settings.lights.is_empty() {
            return lights;
        }
        let shining = shining_lights(self.world, self.images, settings, self.camera);
        lights.retain_mut(|light| {
            let full = SceneLight::of(light, self.world_from_frame(light), &self.world.bounds);
            let Some(dimmed) = shining.iter().find(|other| other.source == full.source) else { return false };
            light.intensity *= f64::from(dimmed.colour.max_element() / full.colour.max_element());
            true
        });
        lights
    }

    fn world_from_frame(&self, light: &Light) -> DMat4 {
        if light.follow_camera { self.camera.view(UVec2::ONE, &[]).world_from_view } else { DMat4::IDENTITY }
    }
}
