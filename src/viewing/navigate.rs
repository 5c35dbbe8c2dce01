//! Moving a camera. Every step is relative to what is being looked at, so it feels the same at any scale.

use glam::{DQuat, DVec2, DVec3, UVec2};

use super::{Camera, Lens, Projection, StandardView, UpAxis, View};

/// An upright picture plane stretches without limit as the line of sight nears the vertical.
pub const STEEPEST_UPRIGHT: f64 = 80.0;

/// The azimuth and elevation of a direction toward the eye.
pub fn angles_of(back: DVec3, up_axis: UpAxis) -> (f64, f64) {
    let local = up_axis.frame().transpose() * back;
    (local.x.atan2(local.z).to_degrees(), local.y.atan2(local.x.hypot(local.z)).to_degrees())
}

impl Camera {
    pub fn orientation(&self) -> DQuat {
        DQuat::from_mat3(&self.aim())
    }

    pub fn angles(&self) -> (f64, f64) {
        angles_of(self.eye - self.target, self.up_axis)
    }

    /// Swings the eye around the target.
    pub fn set_orientation(&mut self, orientation: DQuat) {
        self.eye = self.target + orientation * DVec3::Z * self.distance();
        let (axis, up) = (self.up_axis.vector(), orientation * DVec3::Y);
        // The plain axis reads better in panels and commands, wherever it gives the same picture.
        let level = (orientation * DVec3::X).dot(axis).abs() < 1e-6 && up.dot(axis) > 0.1;
        self.up = if level { axis } else { up };
    }

    fn translate(&mut self, step: DVec3) {
        self.eye += step;
        self.target += step;
    }

    /// Turns about the up axis and tilts, in degrees. The tilt stops at the poles, so the picture never flips.
    pub fn orbit(&mut self, azimuth: f64, elevation: f64) {
        let (aim, axis) = (self.aim(), self.up_axis.vector());
        let now = aim.z_axis.dot(axis).atan2(aim.y_axis.dot(axis)).to_degrees();
        let limit = if self.projection.is_upright() { STEEPEST_UPRIGHT - 20.0 } else { 90.0 };
        let tilt = (now + elevation).clamp(now.min(-limit), now.max(limit)) - now;
        let turn = DQuat::from_axis_angle(axis, azimuth.to_radians());
        let plane = |camera: &Self| (camera.eye - camera.target).dot(camera.basis().z_axis);
        let before = plane(self);
        self.set_orientation(turn * self.orientation() * DQuat::from_rotation_x(-tilt.to_radians()));
        if self.projection.is_upright() {
            // Its picture plane does not face the target, so the eye must move for the target to keep its size.
            self.eye = self.target + (self.eye - self.target) * (before / plane(self));
        }
    }

    /// Looks right and down by these degrees, keeping the horizon as it is. The eye stays put.
    pub fn turn_head(&mut self, degrees: DVec2) {
        let eye = self.eye;
        self.orbit(-degrees.x, degrees.y);
        self.translate(eye - self.eye);
    }

    /// Turns in the camera's own frame, in degrees. The eye stays put.
    pub fn look(&mut self, yaw: f64, pitch: f64, roll: f64) {
        if self.projection.is_upright() {
            return self.turn_head(DVec2::new(-yaw, -pitch));
        }
        let (eye, [yaw, pitch, roll]) = (self.eye, [yaw, pitch, roll].map(f64::to_radians));
        self.set_orientation(self.orientation() * DQuat::from_euler(glam::EulerRot::YXZ, yaw, pitch, roll));
        self.translate(eye - self.eye);
    }

    /// Moves by `step` along the camera's right, up and back.
    pub fn fly(&mut self, step: DVec3) {
        self.translate(self.aim() * step);
    }

    /// Slides the camera so that whatever is at `distance` follows the pointer by `pixels`.
    pub fn pan(&mut self, view: &View, pixels: DVec2, distance: f64) {
        self.translate(view.ray(DVec2::ZERO).at(distance) - view.ray(pixels).at(distance));
    }

    /// Scales the view by `factor`, below 1 to go closer, holding the point under `pixel` still.
    /// `surface` is the distance of the model there, and `radius` the model's size.
    pub fn zoom(&mut self, view: &View, pixel: DVec2, surface: Option<f64>, factor: f64, radius: f64) {
        let (closest, farthest) = ((radius * 1e-6).max(self.target.length() * 1e-12), radius * 1e6);
        let plane = view.distance_of(self.target);
        if self.projection.is_parallel() {
            let height = view.height_at(plane);
            let factor = (height * factor).clamp(closest.min(height), farthest.max(height)) / height;
            self.translate((view.ray(pixel).at(plane) - self.target) * (1.0 - factor));
            self.height *= factor;
            if let Lens::Window(window) = &mut self.lens {
                *window = window.map(|side| side * factor);
            }
            return;
        }
        // Over empty space the step has a floor, or zooming would grind to a halt at the target.
        let reach = surface.unwrap_or(plane.max(radius * 0.02)).max(closest);
        if reach * factor > farthest && factor > 1.0 {
            return;
        }
        let offset = (self.target - self.eye) * (plane.max(reach * 0.2) * factor / plane);
        self.eye += (view.ray(pixel).at(reach) - self.eye) * (1.0 - factor);
        self.target = self.eye + offset;
    }

    /// Makes `point` the target, keeping the direction of view and the point's apparent size.
    pub fn pivot_on(&mut self, view: &View, point: DVec3) {
        let nearer = view.distance_of(point) / view.distance_of(self.target);
        self.eye = point + (self.eye - self.target) * if self.projection.is_parallel() { 1.0 } else { nearer };
        self.target = point;
    }

    pub fn look_from(&mut self, view: StandardView) {
        let (azimuth, elevation) = view.angles();
        if self.projection.is_upright() && elevation.abs() > STEEPEST_UPRIGHT {
            self.projection = Projection::Perspective;
        }
        self.set_orientation(self.up_axis.orientation(azimuth, elevation));
    }

    /// Stands the model on another axis, seen from the same angles.
    pub fn set_up_axis(&mut self, up_axis: UpAxis) {
        let turn = DQuat::from_mat3(&(up_axis.frame() * self.up_axis.frame().transpose()));
        self.up_axis = up_axis;
        self.set_orientation(turn * self.orientation());
    }

    /// The world height that the picture covers at the target.
    pub fn target_height(&self) -> f64 {
        let view = self.view(UVec2::ONE, &[]);
        view.height_at(view.distance_of(self.target))
    }

    /// Changes the projection, keeping the size of things at the target.
    pub fn set_projection(&mut self, projection: Projection) {
        let height = self.target_height();
        (self.projection, self.lens) = (projection, Lens::Plain);
        if projection.is_upright() {
            let (azimuth, elevation) = self.angles();
            let elevation = elevation.clamp(-STEEPEST_UPRIGHT, STEEPEST_UPRIGHT);
            self.set_orientation(self.up_axis.orientation(azimuth, elevation));
        }
        if projection.is_parallel() {
            (self.height, self.stereo) = (height, None);
        } else {
            self.restore_height(height);
        }
    }

    /// The dolly zoom: moves the centre of projection until the field of view is `fov`. At 0 it is parallel.
    pub fn dolly(&mut self, fov: f64) {
        if fov < 0.5 {
            if !self.projection.is_parallel() {
                self.set_projection(Projection::Orthographic);
            }
            return;
        }
        let height = self.target_height();
        if self.projection.is_parallel() {
            self.projection = Projection::Perspective;
        }
        (self.fov, self.lens) = (fov, Lens::Plain);
        self.restore_height(height);
    }

    /// Moves the eye until the picture covers `height` at the target. Planes that were set stay where they are.
    fn restore_height(&mut self, height: f64) {
        let offset = self.eye - self.target;
        let factor = height / self.target_height();
        let retreat = offset.dot(self.basis().z_axis) * (factor - 1.0);
        self.eye = self.target + offset * factor;
        self.near = self.near.map(|near| near + retreat).filter(|&near| near > 0.0);
        self.far = self.far.map(|far| far + retreat).filter(|&far| far > 0.0);
    }

    /// The camera a share `t` of the way to `goal`, swinging round the target rather than cutting through it.
    pub fn toward(&self, goal: &Self, t: f64) -> Self {
        if t >= 1.0 {
            return *goal;
        }
        let between = |from: f64, to: f64| from * (to / from).powf(t);
        let orientation = self.orientation().slerp(goal.orientation(), t);
        let target = self.target.lerp(goal.target, t);
        let eye = target + orientation * DVec3::Z * between(self.distance(), goal.distance());
        let keeps_up = goal.projection.is_upright() && self.up == goal.up;
        let up = if keeps_up { goal.up } else { orientation * DVec3::Y };
        Self { eye, target, up, height: between(self.height, goal.height), ..*goal }
    }
}
