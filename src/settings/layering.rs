//! Laying camera flags over a saved camera, so that only what they name changes.

use glam::{DQuat, DVec3};

use super::CameraSettings;
use crate::viewing::{Projection, UpAxis, angles_of};

/// Unit vectors that differ by less than this count as one direction.
const TOLERANCE: f64 = 1e-6;

/// `newer` laid over `saved`. Whatever in `saved` would contradict it gives way.
///
/// `centre` gives the automatic target. It takes a pass over the models, so it is only called where needed.
pub fn camera_over(newer: &CameraSettings, saved: &CameraSettings, centre: impl Fn() -> DVec3) -> CameraSettings {
    if newer.camera.is_some() && *saved != without_view(saved) {
        return camera_over(newer, &without_view(saved), centre);
    }
    let mut base = saved.clone();
    yield_to_matrices(&mut base, newer);
    yield_lens(&mut base, newer);
    if newer.up_axis.is_some() {
        base.up = None;
    }
    let camera = newer.camera.clone().or(base.camera.take());
    macro_rules! merged {
        ($($field:ident)+) => { CameraSettings { camera, $($field: newer.$field.or(base.$field)),+ } };
    }
    let mut merged = merged!(eye target up view azimuth elevation roll distance fit up_axis projection fov near far
        height oblique_angle oblique_scale frustum intrinsics view_matrix projection_matrix
        stereo eye_separation convergence);
    let is_turned = newer.view.is_some() || newer.azimuth.is_some() || newer.elevation.is_some();
    let is_moved = is_turned || newer.eye.is_some();
    if !is_moved && newer.distance.is_none() {
        return merged;
    }

    let axis = merged.implied_up_axis();
    let offset = saved.eye.map(|eye| eye - saved.target.unwrap_or_else(&centre));
    let mut orbit = Orbit::of(saved, offset, axis);
    let mut own_up = None;
    if let Some(up) = base.up.filter(|_| is_moved && newer.up.is_none()) {
        merged.up = None;
        merged.up_axis = Some(axis);
        let roll = orbit.roll_of(up);
        // The viewer always names its axis, and saves a roll as a tilted `up`. Otherwise `up` is the model's own.
        let may_be_own = saved.up_axis.is_none() && !up.normalize().abs_diff_eq(axis.vector(), TOLERANCE);
        if may_be_own && (roll != 0.0 || (orbit.is_at_pole() && newer.view.is_none())) {
            own_up = Some(up.normalize());
        } else if orbit.is_at_pole() {
            // Seen from straight above or below, a roll is an azimuth.
            orbit.azimuth += roll * orbit.elevation.signum();
        } else if roll != 0.0 && newer.view.is_none() && !merged.implied_projection().is_upright() {
            merged.roll = newer.roll.or(Some(roll + base.roll.unwrap_or(0.0)));
        }
    }

    if let Some(eye) = newer.eye {
        // Flags that contradict each other are kept, to be refused.
        merged.view = newer.view;
        merged.azimuth = newer.azimuth;
        merged.elevation = newer.elevation;
        merged.distance = newer.distance;
        if let Some(up) = own_up {
            merged.up = up_unless_along(up, eye - merged.target.unwrap_or_else(centre));
        }
        return merged;
    }

    // An eye or a standard view is restated as an orbit, so that one angle can change alone.
    merged.eye = None;
    merged.distance = merged.distance.or(offset.map(DVec3::length));
    if newer.view.is_some() {
        merged.azimuth = newer.azimuth;
        merged.elevation = newer.elevation;
    } else if offset.is_some() || (is_turned && saved.view.is_some()) {
        merged.view = None;
        merged.azimuth = newer.azimuth.or(Some(orbit.azimuth));
        merged.elevation = newer.elevation.or(Some(orbit.elevation));
    }
    match (own_up, offset) {
        (Some(up), Some(offset)) => orbit_about(up, offset, newer, &mut merged),
        (Some(up), None) => merged.up = up_unless_along(up, Orbit::of(&merged, None, axis).orientation() * DVec3::Z),
        (None, _) => {}
    }
    merged
}

/// What is kept of a saved camera when one of the model's own takes its place.
fn without_view(saved: &CameraSettings) -> CameraSettings {
    let CameraSettings { fit, up_axis, stereo, eye_separation, convergence, .. } = *saved;
    CameraSettings { fit, up_axis, stereo, eye_separation, convergence, ..CameraSettings::default() }
}

/// Where a camera stands around its target.
struct Orbit {
    axis: UpAxis,
    azimuth: f64,
    elevation: f64,
}

impl Orbit {
    /// `offset` is from the target to the eye, where the camera has one.
    fn of(camera: &CameraSettings, offset: Option<DVec3>, axis: UpAxis) -> Self {
        let (azimuth, elevation) = match offset {
            // Adding zero turns -0 into 0, which would be half a turn away at a pole.
            Some(offset) => angles_of(offset + 0.0, axis),
            None => camera.placement().angles(camera.implied_projection()),
        };
        Self { axis, azimuth, elevation }
    }

    fn orientation(&self) -> DQuat {
        self.axis.orientation(self.azimuth, self.elevation)
    }

    fn is_at_pole(&self) -> bool {
        self.elevation.to_radians().cos().abs() < TOLERANCE
    }

    /// How far a camera here with this up vector is rolled, in degrees.
    fn roll_of(&self, up: DVec3) -> f64 {
        let local = self.orientation().inverse() * up;
        let roll = (-local.x).atan2(local.y);
        if roll.abs() < TOLERANCE { 0.0 } else { roll.to_degrees() }
    }
}

fn up_unless_along(up: DVec3, back: DVec3) -> Option<DVec3> {
    (up.cross(back.normalize_or_zero()).length() > TOLERANCE).then_some(up)
}

/// Takes the angles of `newer` about `up`, and states the result in `merged` about its up axis.
fn orbit_about(up: DVec3, offset: DVec3, newer: &CameraSettings, merged: &mut CameraSettings) {
    // The least turn that takes Y to `up`. Upside down, the front stays the front.
    let world_from_upright = if up.abs_diff_eq(DVec3::NEG_Y, TOLERANCE) {
        DQuat::from_rotation_z(std::f64::consts::PI)
    } else {
        DQuat::from_rotation_arc(DVec3::Y, up)
    };
    let saved_angles = angles_of(world_from_upright.inverse() * offset, UpAxis::Y);
    let (azimuth, elevation) = newer.view.map_or(saved_angles, |view| view.angles());
    let upright = UpAxis::Y.orientation(newer.azimuth.unwrap_or(azimuth), newer.elevation.unwrap_or(elevation));
    let orientation = world_from_upright * upright;
    let (azimuth, elevation) = angles_of(orientation * DVec3::Z, merged.implied_up_axis());
    merged.view = None;
    merged.azimuth = Some(azimuth);
    merged.elevation = Some(elevation);
    let picture_up = orientation * DVec3::Y;
    merged.up = Some(if picture_up.dot(up) > TOLERANCE { up } else { picture_up });
}

/// Clears whatever the matrices of `newer` take the place of.
fn yield_to_matrices(saved: &mut CameraSettings, newer: &CameraSettings) {
    macro_rules! clear {
        ($($field:ident)+) => { $(saved.$field = None;)+ };
    }
    if newer.view_matrix.is_some() {
        saved.up_axis = Some(saved.implied_up_axis());
        clear!(camera eye target up view azimuth elevation roll distance);
        if saved.implied_projection().is_upright() {
            saved.projection = None;
        }
    }
    if newer.projection_matrix.is_some() {
        clear!(camera projection fov height frustum intrinsics near far oblique_angle oblique_scale);
    }
}

/// Clears whatever would contradict the lens or the projection that `newer` asks for.
fn yield_lens(saved: &mut CameraSettings, newer: &CameraSettings) {
    let was = saved.implied_projection();
    if newer.fov.is_some() || newer.height.is_some() || newer.frustum.is_some() || newer.intrinsics.is_some() {
        saved.fov = None;
        saved.height = None;
        saved.frustum = None;
        saved.intrinsics = None;
    }
    let projection = projection_replacing(newer, was);
    if projection == was {
        if was.is_parallel() {
            // It may have been implied by a height that has just been cleared.
            saved.projection = Some(was);
        }
        return;
    }
    saved.projection = None;
    saved.oblique_scale = None;
    saved.frustum = None;
    saved.intrinsics = None;
    if !projection.is_oblique() {
        saved.oblique_angle = None;
    }
    if projection.is_upright() {
        saved.roll = None;
    }
    if projection.is_parallel() {
        saved.fov = None;
        saved.stereo = None;
        saved.eye_separation = None;
        saved.convergence = None;
    } else {
        saved.height = None;
        if saved.near.is_some_and(|near| near <= 0.0) {
            saved.near = None;
        }
    }
}

/// The projection that `newer` names or needs, or else `current`.
fn projection_replacing(newer: &CameraSettings, current: Projection) -> Projection {
    if let Some(projection) = newer.projection {
        projection
    } else if current.is_parallel() {
        let needs_perspective = newer.fov.is_some() || newer.intrinsics.is_some() || newer.stereo.is_some();
        if needs_perspective { Projection::Perspective } else { current }
    } else if newer.height.is_some() {
        Projection::Orthographic
    } else if newer.intrinsics.is_some() || newer.frustum.is_some() {
        Projection::Perspective
    } else {
        current
    }
}
