//! Laying flags over a saved camera.

use super::CameraSettings;
use crate::viewing::{Projection, StandardView, angles_of};

impl CameraSettings {
    /// These settings laid over `saved`. Whatever in `saved` would contradict them gives way.
    pub(crate) fn over(&self, saved: &Self) -> Self {
        let mut base = saved.clone();
        let turned = self.view.is_some() || self.azimuth.is_some() || self.elevation.is_some();
        if let Some(eye) = base.eye.filter(|_| turned || self.distance.is_some()) {
            // The saved eye is restated as an orbit, so that one angle can change alone.
            let offset = eye - base.target.unwrap_or_default();
            let (azimuth, elevation) = angles_of(offset, base.up_axis.unwrap_or_default());
            (base.eye, base.azimuth, base.elevation) = (None, Some(azimuth), Some(elevation));
            base.distance = base.target.map(|_| offset.length());
        }
        if let Some((azimuth, elevation)) = base.view.take_if(|_| turned).map(StandardView::angles) {
            (base.azimuth, base.elevation) = (Some(azimuth), Some(elevation));
        }
        if self.eye.is_some() || self.view.is_some() {
            (base.view, base.azimuth, base.elevation) = (None, None, None);
        }
        base.distance.take_if(|_| self.eye.is_some());
        if turned || self.eye.is_some() || self.up_axis.is_some() {
            base.up = None;
        }
        if self.fov.is_some() || self.height.is_some() || self.frustum.is_some() || self.intrinsics.is_some() {
            (base.fov, base.height, base.frustum, base.intrinsics) = (None, None, None, None);
        }
        let wants_perspective = self.fov.is_some() || self.intrinsics.is_some() || self.stereo.is_some();
        let was = saved.implied_projection();
        let projection = self.projection.unwrap_or(match was.is_parallel() {
            true if wants_perspective => Projection::Perspective,
            false if self.height.is_some() => Projection::Orthographic,
            false if self.intrinsics.is_some() || self.frustum.is_some() => Projection::Perspective,
            _ => was,
        });
        if projection != was {
            (base.projection, base.frustum, base.intrinsics) = (None, None, None);
            base.oblique_angle.take_if(|_| !projection.is_oblique());
            base.roll.take_if(|_| projection.is_upright());
            if projection.is_parallel() {
                (base.fov, base.stereo, base.eye_separation, base.convergence) = (None, None, None, None);
            } else {
                base.height = None;
                base.near.take_if(|near| *near <= 0.0);
            }
        } else if was.is_parallel() {
            base.projection = Some(was);
        }
        macro_rules! merged {
            ($($field:ident)+) => { Self { $($field: self.$field.or(base.$field)),+ } };
        }
        merged!(eye target up view azimuth elevation roll distance up_axis projection fov near far height
            oblique_angle frustum intrinsics stereo eye_separation convergence)
    }
}
