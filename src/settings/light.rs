//! Lights, and the presets made of them.

use glam::{DVec3, dvec3};
use serde::{Deserialize, Serialize};

use super::{Colour, SettingError, require_finite};
use crate::choice::choices;
use crate::viewing::UpAxis;

/// How many the settings may list.
pub const MAX_LIGHTS: usize = 8;
/// In degrees.
pub const DEFAULT_SOFTNESS: f64 = 1.5;
/// The share of a spot light's cone that is at full strength, unless it is stated.
const INNER_CONE_SHARE: f64 = 0.75;

/// A directional light or a point light: give either `direction` or `position`. With `aim` too, it is a spot light.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
#[non_exhaustive]
pub struct Light {
    /// From the model toward the light.
    pub direction: Option<DVec3>,
    /// Where a point light is.
    pub position: Option<DVec3>,
    /// Its colour.
    #[serde(alias = "color")]
    pub colour: Colour,
    /// At 1, a white surface that faces the light is white. A point light has this strength at the model's centre.
    pub intensity: f64,
    /// Whether the direction or position is in the camera's frame, and so moves with it.
    pub follow_camera: bool,
    /// Whether it makes highlights. Fill lights look better without.
    pub specular: bool,
    /// The direction in which a spot light shines from its `position`.
    pub aim: Option<DVec3>,
    /// The angle from `aim` at which a spot light has faded to nothing, up to 90 degrees.
    pub cone: f64,
    /// The angle at which it begins to fade. By default three quarters of `cone`.
    pub inner_cone: Option<f64>,
    /// Whether it casts a shadow, in a picture that has shadows.
    pub shadow: bool,
    /// Its angular radius in degrees, seen from the model's centre. A larger light casts softer shadows.
    pub softness: f64,
}

impl Default for Light {
    fn default() -> Self {
        Self {
            direction: None,
            position: None,
            colour: Colour::WHITE,
            intensity: 1.0,
            follow_camera: false,
            specular: true,
            aim: None,
            cone: 30.0,
            inner_cone: None,
            shadow: true,
            softness: DEFAULT_SOFTNESS,
        }
    }
}

impl Light {
    pub(crate) fn inner_cone_angle(&self) -> f64 {
        self.inner_cone.unwrap_or(self.cone * INNER_CONE_SHARE)
    }

    pub(crate) fn validate(&self) -> Result<(), SettingError> {
        let vectors = self.direction.iter().chain(&self.position).chain(&self.aim).flat_map(DVec3::to_array);
        require_finite("light", vectors.chain([self.intensity]))?;
        let problem = match (self.direction, self.position) {
            (Some(_), Some(_)) | (None, None) => "needs either a direction or a position",
            (Some(direction), _) if direction.try_normalize().is_none() => "needs a direction other than 0,0,0",
            _ if !(0.0..=1e6).contains(&self.intensity) => "needs an intensity from 0 to a million",
            (_, None) if self.aim.is_some() => "needs a position to aim from",
            _ if self.aim.is_some_and(|aim| aim.try_normalize().is_none()) => "needs an aim other than 0,0,0",
            _ if !(self.cone > 0.0 && self.cone <= 90.0) => "needs a cone above 0 and at most 90 degrees",
            _ if !(0.0..=self.cone).contains(&self.inner_cone_angle()) => "needs an inner-cone from 0 to its cone",
            _ if !(0.0..=45.0).contains(&self.softness) => "needs a softness from 0 to 45 degrees",
            _ => return Ok(()),
        };
        Err(SettingError::new("light", problem))
    }
}

choices! {
    /// Ready-made lighting.
    #[derive(Default)]
    Lighting {
        /// Key, fill and rim lights that move with the camera, so every side reads well.
        #[default]
        Studio = "studio",
        /// One light at the eye.
        Headlight = "headlight",
        /// A warm sun and a blue sky, fixed in the world.
        Sun = "sun",
        /// A low light from the side, which brings out fine relief.
        Raking = "raking",
        /// Mostly ambient, for textures with shading already in them.
        Soft = "soft",
        /// No lights and no flat ambient term: only the environment, and lights that are listed.
        None = "none",
    }
}

impl Lighting {
    /// The strength of the ambient light from above.
    pub(crate) fn ambient(self) -> f32 {
        match self {
            Self::Studio => 0.16,
            Self::Headlight => 0.1,
            Self::Sun => 0.3,
            Self::Raking => 0.07,
            Self::Soft => 0.8,
            Self::None => 0.0,
        }
    }

    pub(crate) fn lights(self, up_axis: UpAxis) -> Vec<Light> {
        let following = |direction: DVec3, colour: u32, intensity: f64| Light {
            direction: Some(direction),
            colour: Colour::hex(colour),
            intensity,
            follow_camera: true,
            specular: intensity > 0.5,
            ..Light::default()
        };
        let fixed = |direction: DVec3, colour: u32, intensity: f64| Light {
            follow_camera: false,
            ..following(up_axis.frame() * direction, colour, intensity)
        };
        let mut lights = match self {
            Self::Studio => vec![
                following(dvec3(-0.55, 0.6, 0.58), 0xfffaf2, 0.98),
                following(dvec3(0.85, -0.2, 0.45), 0xecf2ff, 0.15),
                following(dvec3(0.6, 0.3, -0.75), 0xffffff, 0.4),
            ],
            Self::Headlight => vec![following(DVec3::Z, 0xffffff, 0.9)],
            Self::Sun => {
                vec![fixed(dvec3(-0.4, 0.75, 0.55), 0xfff0d8, 1.0), fixed(dvec3(0.7, 0.3, -0.4), 0xb4d0ff, 0.35)]
            }
            Self::Raking => vec![following(dvec3(-0.92, 0.3, 0.25), 0xffffff, 1.25)],
            Self::Soft => vec![following(dvec3(-0.3, 0.5, 0.8), 0xffffff, 0.3)],
            Self::None => Vec::new(),
        };
        for fill in lights.iter_mut().skip(1) {
            fill.shadow = false;
        }
        lights
    }
}
