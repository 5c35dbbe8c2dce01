//! Everything about a picture but the models. Flags, panels and scene files all fill these.

use glam::{DVec3, UVec2, uvec2};

use super::{CameraSettings, Layout, Light, MAX_LIGHTS, Picture, SettingError, Transform};
use crate::viewing::{Camera, Projection, StandardView};

/// The cameras, lights and drawing options for a picture.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Settings {
    /// Width and height in pixels.
    pub size: [u32; 2],
    /// The camera.
    pub camera: CameraSettings,
    /// Cameras for the quad layout's other three panes, in place of top, front and right.
    pub panes: Vec<CameraSettings>,
    /// The model matrix, applied to the whole scene.
    pub transform: Transform,
    /// How it is drawn.
    pub picture: Picture,
    /// Up to eight lights, in place of those of the picture's `lighting`.
    pub lights: Vec<Light>,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            size: [1280, 720],
            camera: CameraSettings::default(),
            panes: Vec::new(),
            transform: Transform::default(),
            picture: Picture::default(),
            lights: Vec::new(),
        }
    }
}

/// One viewport of a picture.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Pane {
    /// Its camera in the [`Rig`].
    pub index: usize,
    pub origin: UVec2,
    pub size: UVec2,
}

impl Layout {
    /// As in third-angle drawings, the top view lies above the front view, and the right view beside it.
    pub(crate) fn panes(self, size: UVec2) -> Vec<Pane> {
        if self == Self::Single || size.min_element() < 2 {
            return vec![Pane { index: Rig::MAIN, origin: UVec2::ZERO, size }];
        }
        let half = size / 2;
        let pane = |(index, cell): (usize, UVec2)| Pane { index, origin: cell * half, size: half + cell * (size % 2) };
        [uvec2(0, 0), uvec2(0, 1), uvec2(1, 1), uvec2(1, 0)].into_iter().enumerate().map(pane).collect()
    }
}

/// The cameras of the three side panes, then the main one.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Rig(pub [Camera; 4]);

impl Rig {
    pub const MAIN: usize = 3;

    pub fn main(&self) -> &Camera {
        &self.0[Self::MAIN]
    }
}

impl Settings {
    pub(crate) fn validate(&self) -> Result<(), SettingError> {
        if self.size.contains(&0) {
            return Err(SettingError::new("size", "must be at least 1x1"));
        }
        if self.panes.len() > 3 {
            return Err(SettingError::new("pane", "can be given at most three times"));
        }
        if self.lights.len() > MAX_LIGHTS {
            return Err(SettingError::new("light", format!("can be given at most {MAX_LIGHTS} times")));
        }
        self.lights.iter().try_for_each(Light::validate)?;
        self.panes.iter().chain([&self.camera]).try_for_each(CameraSettings::validate)?;
        self.transform.validate()?;
        self.picture.validate()
    }

    /// The size of the main camera's viewport.
    pub(crate) fn viewport(&self) -> UVec2 {
        self.picture.layout.panes(self.size.into()).last().map_or(UVec2::ONE, |pane| pane.size)
    }

    pub(crate) fn rig(&self, hull: &[DVec3]) -> Result<Rig, SettingError> {
        self.validate()?;
        let mut cameras = [self.camera.resolve(self.viewport(), hull)?; 4];
        let standard = [StandardView::Top, StandardView::Front, StandardView::Right].map(|view| CameraSettings {
            view: Some(view),
            up_axis: Some(cameras[Rig::MAIN].up_axis),
            projection: Some(Projection::Orthographic),
            ..CameraSettings::default()
        });
        for (index, standard) in standard.iter().enumerate() {
            cameras[index] = self.panes.get(index).unwrap_or(standard).resolve(self.viewport(), hull)?;
        }
        // One scale for the standard views lets features line up across them.
        let standard = &mut cameras[self.panes.len()..Rig::MAIN];
        let height = standard.iter().map(|camera| camera.height).fold(0.0, f64::max) * 1.08;
        standard.iter_mut().for_each(|camera| camera.height = height);
        Ok(Rig(cameras))
    }

    pub(crate) fn active_lights(&self, camera: &Camera) -> Vec<Light> {
        if self.lights.is_empty() { self.picture.lighting.lights(camera.up_axis) } else { self.lights.clone() }
    }
}
