//! A light as the renderer takes it: in the world, with nothing left to look up.

use glam::{DMat4, DVec3, DVec4, Vec3};

use crate::settings::Light;
use crate::viewing::Bounds;

/// The size of the shader's array.
pub const MAX_SCENE_LIGHTS: usize = 16;
/// In scene radii. A point light at the very centre would otherwise have no strength anywhere.
const LEAST_REFERENCE_DISTANCE: f64 = 0.25;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SceneLight {
    pub source: LightSource,
    /// Linear. At 1, a white matt surface that faces the light is white.
    pub colour: Vec3,
    /// In radians: half the angle that the light covers, seen from the scene. It softens shadows.
    pub angular_radius: f64,
    /// Where shadows are drawn at all.
    pub casts_shadow: bool,
    /// Whether it makes highlights.
    pub specular: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum LightSource {
    Directional {
        /// Toward the light, of any length but 0.
        direction: DVec3,
    },
    /// It falls off with the square of the distance. With a cone, it is a spot light.
    Point {
        position: DVec3,
        /// Where it has its stated colour.
        reference_distance: f64,
        /// Where it has faded to nothing.
        range: Option<f64>,
        cone: Option<Cone>,
    },
}

/// A spot light fades from the inner angle to the outer. Both are in radians from the axis.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Cone {
    /// The unit direction in which it shines.
    pub axis: DVec3,
    pub inner_angle: f64,
    pub outer_angle: f64,
}

impl SceneLight {
    /// It makes highlights and casts a shadow. `direction` is toward the light.
    pub fn directional(direction: DVec3, colour: Vec3, angular_radius: f64) -> Self {
        let source = LightSource::Directional { direction };
        Self { source, colour, angular_radius, casts_shadow: true, specular: true }
    }

    /// One of the settings' lights, which may follow the camera.
    pub fn of(light: &Light, world_from_view: DMat4, scene: &Bounds) -> Self {
        let world_from_light = if light.follow_camera { world_from_view } else { DMat4::IDENTITY };
        let direction = world_from_light.transform_vector3(light.direction.unwrap_or(DVec3::Z));
        let colour = light.colour.linear() * light.intensity as f32;
        let mut placed = Self::directional(direction, colour, light.softness.to_radians());
        placed.casts_shadow = light.shadow;
        placed.specular = light.specular;
        if let Some(position) = light.position {
            let position = world_from_light.transform_point3(position);
            let reference_distance = position.distance(scene.centre()).max(LEAST_REFERENCE_DISTANCE * scene.radius());
            let cone = light.aim.map(|aim| Cone {
                axis: world_from_light.transform_vector3(aim).normalize_or(DVec3::NEG_Z),
                inner_angle: light.inner_cone_angle().to_radians(),
                outer_angle: light.cone.to_radians(),
            });
            placed.source = LightSource::Point { position, reference_distance, range: None, cone };
        }
        placed
    }

    /// Homogeneous: a direction toward the light where w is 0.
    pub fn position(&self) -> DVec4 {
        match self.source {
            LightSource::Directional { direction } => direction.extend(0.0),
            LightSource::Point { position, .. } => position.extend(1.0),
        }
    }

    pub fn cone(&self) -> Option<Cone> {
        match self.source {
            LightSource::Directional { .. } => None,
            LightSource::Point { cone, .. } => cone,
        }
    }
}
