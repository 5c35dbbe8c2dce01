//! [`Settings`], which holds all the others: everything about a picture but the models.

use glam::{DVec3, UVec2};

use super::{CameraSettings, Light, MAX_LIGHTS, MatrixCheck, Picture, Rig, SettingError, Transform};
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
        for light in &self.lights {
            light.validate()?;
        }
        for pane in &self.panes {
            pane.validate()?;
        }
        self.camera.validate()?;
        self.transform.validate()?;
        self.picture.validate()
    }

    /// The size of the main camera's viewport.
    pub(crate) fn viewport(&self) -> UVec2 {
        self.picture.layout.panes(self.size.into()).last().map_or(UVec2::ONE, |pane| pane.size)
    }

    /// For taking apart the matrices of `camera`, which is the main one or a pane's.
    pub(crate) fn matrix_check<'a>(&self, camera: &'a CameraSettings, hull: &'a [DVec3]) -> MatrixCheck<'a> {
        MatrixCheck { camera, range: self.picture.depth_range, size: self.viewport(), hull }
    }

    pub(crate) fn rig(&self, hull: &[DVec3]) -> Result<Rig, SettingError> {
        self.validate()?;
        let resolve =
            |camera: &CameraSettings| self.matrix_check(camera, hull).restated()?.resolve(self.viewport(), hull);
        let mut cameras = [resolve(&self.camera)?; 4];
        let standard = [StandardView::Top, StandardView::Front, StandardView::Right].map(|view| CameraSettings {
            view: Some(view),
            up_axis: Some(cameras[Rig::MAIN].up_axis),
            projection: Some(Projection::Orthographic),
            ..CameraSettings::default()
        });
        for (index, standard) in standard.iter().enumerate() {
            cameras[index] = resolve(self.panes.get(index).unwrap_or(standard))?;
        }
        // One scale for the standard views lets features line up across them.
        let standard = &mut cameras[self.panes.len()..Rig::MAIN];
        let height = standard.iter().map(|camera| camera.height).fold(0.0, f64::max);
        for camera in standard {
            camera.height = height;
        }
        Ok(Rig(cameras))
    }

    pub(crate) fn active_lights(&self, camera: &Camera) -> Vec<Light> {
        if self.lights.is_empty() { self.picture.lighting.lights(camera.up_axis) } else { self.lights.clone() }
    }
}
