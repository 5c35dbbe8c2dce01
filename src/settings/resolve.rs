//! Choosing what the camera settings leave open.

use glam::{DQuat, DVec2, DVec3, UVec2};

use super::{CameraSettings, SettingError};
use crate::choice::Choice;
use crate::viewing::{Bounds, Camera, Lens, Projection, STEEPEST_UPRIGHT, StandardView, UpAxis};

const DEFAULT_FOV: f64 = 35.0;
/// How far the default field of view opens to take in the model from a given eye.
const WIDEST_FOV: f64 = 75.0;
/// Azimuth and elevation of the three-quarter view that shows most shapes best.
const DEFAULT_ANGLES: (f64, f64) = (32.0, 22.0);

impl CameraSettings {
    /// The camera for a viewport of this size that sees every point of `hull`.
    pub(crate) fn resolve(&self, viewport: UVec2, hull: &[DVec3]) -> Result<Camera, SettingError> {
        self.validate()?;
        let bounds = Bounds::around(hull.iter().copied());
        let projection = self.implied_projection();
        let up_is_z = self.up.is_some_and(|up| up.truncate() == DVec2::ZERO && up.z > 0.0);
        let up_axis = self.up_axis.unwrap_or(if up_is_z { UpAxis::Z } else { UpAxis::Y });
        let (azimuth, elevation) = self.angles(projection);
        let orientation = up_axis.orientation(azimuth, elevation);
        let target = self.target.unwrap_or(bounds.centre());
        let reach = self.distance.unwrap_or(bounds.radius().max(target.length() * 1e-6));
        let mut camera = Camera {
            eye: self.eye.unwrap_or(target + orientation * DVec3::Z * reach),
            target,
            up: up_axis.vector(),
            up_axis,
            projection,
            lens: self.frustum.map_or(Lens::Plain, Lens::Window),
            fov: self.fov.unwrap_or(DEFAULT_FOV),
            height: self.height.unwrap_or(bounds.radius() * 2.0),
            oblique_angle: self.oblique_angle.unwrap_or(45.0),
            near: self.near,
            far: self.far,
            stereo: self.stereo,
            eye_separation: self.eye_separation,
            convergence: self.convergence,
        };
        let size = camera.eye_size(viewport);
        if let Some(intrinsics) = self.intrinsics {
            camera.lens = Lens::Pinhole(intrinsics, size);
        }
        camera.up = self.choose_up(&camera, orientation)?;
        if self.eye.is_none() && self.distance.is_none() {
            camera.back_away(size, hull, self.target.is_none());
        } else if self.eye.is_some() && self.fov.is_none() && !projection.is_parallel() {
            camera.fov = camera.fov_to_see(size, hull).clamp(DEFAULT_FOV, WIDEST_FOV);
        }
        if self.height.is_none() && projection.is_parallel() {
            camera.height = camera.height_to_see(size, hull);
        }
        Ok(camera)
    }

    fn angles(&self, projection: Projection) -> (f64, f64) {
        match (self.view, self.azimuth, self.elevation) {
            (Some(view), ..) => view.angles(),
            (None, None, None) if projection.is_oblique() => StandardView::Front.angles(),
            (None, None, None) if projection == Projection::OnePoint => (14.0, 14.0),
            (None, None, None) => DEFAULT_ANGLES,
            (None, azimuth, elevation) => (azimuth.unwrap_or(0.0), elevation.unwrap_or(0.0)),
        }
    }

    fn choose_up(&self, camera: &Camera, orientation: DQuat) -> Result<DVec3, SettingError> {
        let offset = camera.eye - camera.target;
        if offset.length() <= (camera.target.length() * 1e-14).max(1e-100) {
            return Err(match (self.eye, self.target) {
                (None, _) => SettingError::new("distance", "is too small to part the eye from the target"),
                (_, Some(_)) => SettingError::new("eye", "is at --target, so there is no direction to look in"),
                (_, None) => SettingError::new("eye", "is at the model's centre; give a --target to look at"),
            });
        }
        let (back, axis) = (offset.normalize(), camera.up_axis.vector());
        let along_view = |up: DVec3| up.normalize().cross(back).length() < 1e-9;
        let up = match self.up {
            Some(up) if along_view(up) => {
                let stated =
                    if self.eye.is_some() { "--eye and --target" } else { "--view, --azimuth and --elevation" };
                return Err(SettingError::new(
                    "up",
                    format!("lies along the view direction, which is set by {stated}"),
                ));
            }
            Some(up) => up,
            None if self.eye.is_none() && (orientation * DVec3::Y).dot(axis) < 1e-6 => orientation * DVec3::Y,
            None if along_view(axis) => camera.up_axis.frame().z_axis * -back.dot(axis).signum(),
            None => axis,
        };
        let steepness = up.normalize().dot(back).abs().min(1.0).asin().to_degrees();
        if camera.projection.is_upright() && steepness > STEEPEST_UPRIGHT + 5.0 {
            let placing = if self.eye.is_some() { "eye" } else { "elevation" };
            let projection = format!("projection {}", camera.projection.name());
            return Err(SettingError::conflict(placing, &projection, "it cannot look so steeply up or down"));
        }
        Ok(self.roll.map_or(up, |roll| DQuat::from_axis_angle(back, roll.to_radians()) * up))
    }
}
