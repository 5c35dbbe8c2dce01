//! Choosing the direction of view and of up, where the camera settings leave them open.

use glam::{DQuat, DVec3};

use super::SettingError;
use crate::choice::{Choice, choices};
use crate::viewing::{Camera, Projection, STEEPEST_UPRIGHT, StandardView};

/// Azimuth and elevation of the three-quarter view that shows most shapes best.
const DEFAULT_ANGLES: (f64, f64) = (32.0, 22.0);

choices! {
    /// What an automatic camera takes in.
    #[derive(Default)]
    Fit {
        /// Everything but a few faces, lines or points that lie far from the rest.
        #[default]
        Bulk = "bulk",
        /// Everything.
        All = "all",
    }
}

/// The camera settings that say where it stands and how it is turned.
pub struct Placement {
    pub eye: Option<DVec3>,
    pub target: Option<DVec3>,
    pub up: Option<DVec3>,
    pub view: Option<StandardView>,
    pub azimuth: Option<f64>,
    pub elevation: Option<f64>,
    pub roll: Option<f64>,
}

impl Placement {
    /// Azimuth and elevation.
    pub fn angles(&self, projection: Projection) -> (f64, f64) {
        match (self.view, self.azimuth, self.elevation) {
            (Some(view), ..) => view.angles(),
            (None, None, None) if projection.is_oblique() => StandardView::Front.angles(),
            (None, None, None) if projection == Projection::OnePoint => (14.0, 14.0),
            (None, None, None) => DEFAULT_ANGLES,
            (None, azimuth, elevation) => (azimuth.unwrap_or(0.0), elevation.unwrap_or(0.0)),
        }
    }

    /// The up vector for `camera`, whose eye and target are settled. `orientation` is that of [`Self::angles`].
    pub fn choose_up(&self, camera: &Camera, orientation: DQuat) -> Result<DVec3, SettingError> {
        let offset = camera.eye - camera.target;
        if offset.length() <= (camera.target.length() * 1e-14).max(1e-100) {
            return Err(match (self.eye, self.target) {
                (None, _) => SettingError::new("distance", "is too small to part the eye from the target"),
                (_, Some(_)) => SettingError::new("eye", "is at --target, so there is no direction to look in"),
                (_, None) => SettingError::new("eye", "is at the model's centre; give a --target to look at"),
            });
        }
        let back = offset.normalize();
        let axis = camera.up_axis.vector();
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
