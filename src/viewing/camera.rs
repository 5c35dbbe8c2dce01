//! A camera with every choice made: its matrices, framing a model, and moving about.

use glam::{DMat3, DMat4, DQuat, DVec2, DVec3, EulerRot, UVec2, dvec2};

use super::framing::Framing;
use super::frustum::Sight;
use super::lens::pinhole_window;
use super::near_far::NearFarFit;
use super::{Bounds, Frustum, Lens, Projection, STEEPEST_UPRIGHT, StandardView, Stereo, UpAxis, View, angles_of};

/// Below this field of view, the dolly zoom turns to a parallel projection.
const NARROWEST_FOV: f64 = 0.5;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Camera {
    pub eye: DVec3,
    pub target: DVec3,
    pub up: DVec3,
    pub up_axis: UpAxis,
    pub projection: Projection,
    pub lens: Lens,
    pub fov: f64,
    pub height: f64,
    pub oblique_angle: f64,
    /// `None` is that of cavalier or cabinet.
    pub oblique_scale: Option<f64>,
    /// `None` hugs the model.
    pub near: Option<f64>,
    pub far: Option<f64>,
    pub stereo: Option<Stereo>,
    pub eye_separation: Option<f64>,
    pub convergence: Option<f64>,
}

impl Camera {
    pub fn distance(&self) -> f64 {
        self.eye.distance(self.target)
    }

    /// Right, up and back of a camera that faces its target.
    pub fn aim(&self) -> DMat3 {
        Self::basis_from(self.eye - self.target, self.up)
    }

    fn basis_from(back: DVec3, up: DVec3) -> DMat3 {
        let back = back.normalize_or(DVec3::Z);
        let right = up.cross(back).try_normalize().unwrap_or_else(|| back.any_orthonormal_vector());
        DMat3::from_cols(right, back.cross(right), back)
    }

    /// Right, up and back of the picture plane. One- and two-point perspective do not tilt it toward the target.
    pub fn basis(&self) -> DMat3 {
        if !self.projection.is_upright() {
            return self.aim();
        }
        let level = (self.eye - self.target).reject_from(self.up);
        if self.projection == Projection::TwoPoint {
            return Self::basis_from(level, self.up);
        }
        let axis = level.abs().max_position();
        Self::basis_from((DVec3::AXES[axis] * level[axis].signum()).reject_from(self.up), self.up)
    }

    /// The low and high corners of the window: see [`Frustum::low`].
    fn window(&self, size: UVec2) -> (DVec2, DVec2) {
        let size_pixels = size.as_dvec2();
        let parallel = self.projection.is_parallel();
        match self.lens {
            Lens::Plain => {
                let top = if parallel { self.height / 2.0 } else { (self.fov.to_radians() / 2.0).tan() };
                let half = dvec2(size_pixels.x / size_pixels.y, 1.0) * top;
                let target = self.basis().transpose() * (self.target - self.eye);
                let shift = if self.projection.is_upright() { target.truncate() / -target.z } else { DVec2::ZERO };
                (shift - half, shift + half)
            }
            Lens::Window([left, right, bottom, top]) => {
                let distance = if parallel { 1.0 } else { self.near.unwrap_or(1.0) };
                (dvec2(left, bottom) / distance, dvec2(right, top) / distance)
            }
            Lens::Pinhole(intrinsics, reference) => pinhole_window(intrinsics, reference),
        }
    }

    /// The picture's width over its height, where the lens fixes it.
    pub fn fixed_aspect(&self) -> Option<f64> {
        self.lens.fixed_aspect()
    }

    fn slant(&self) -> DVec2 {
        let factor = match self.projection {
            Projection::Cavalier => self.oblique_scale.unwrap_or(1.0),
            Projection::Cabinet => self.oblique_scale.unwrap_or(0.5),
            _ => 0.0,
        };
        DVec2::from_angle(self.oblique_angle.to_radians()) * factor
    }

    /// The size of each eye's picture within a viewport.
    pub fn eye_size(&self, viewport: UVec2) -> UVec2 {
        if self.stereo == Some(Stereo::SideBySide) { viewport.with_x((viewport.x / 2).max(1)) } else { viewport }
    }

    /// The matrices for a picture of `size`. Automatic near and far planes hug the points of `hull`.
    pub fn view(&self, size: UVec2, hull: &[DVec3]) -> View {
        let basis = self.basis();
        let world_from_view = DMat4::from_mat3_translation(basis, self.eye);
        let view_from_world = DMat4::from_mat3(basis.transpose()) * DMat4::from_translation(-self.eye);
        let (low, high) = self.window(size);
        let parallel = self.projection.is_parallel();
        let fit = NearFarFit { eye: self.eye, back: basis.z_axis, target_distance: self.distance(), parallel };
        let (near, far) = fit.choose(hull, self.near, self.far);
        let sight =
            if parallel { Sight::Parallel { slant: self.slant(), plane: self.distance() } } else { Sight::Converging };
        let frustum = Frustum { low, high, near, far, sight };
        View { world_from_view, view_from_world, frustum, size, target: self.target }
    }

    /// The eye separation and the convergence distance, with defaults filled in.
    pub fn stereo_geometry(&self) -> (f64, f64) {
        let convergence = self.convergence.unwrap_or((self.eye - self.target).dot(self.basis().z_axis));
        (self.eye_separation.unwrap_or(convergence / 30.0), convergence)
    }

    /// The left and right eyes' views.
    pub fn stereo_pair(&self, centre: &View) -> [View; 2] {
        let (separation, convergence) = self.stereo_geometry();
        [-0.5, 0.5].map(|side| centre.stereo_eye(side * separation, convergence))
    }

    /// Centres `hull` and fits it into the viewport, from the same direction.
    pub fn frame(&mut self, viewport: UVec2, hull: &[DVec3]) {
        let bounds = Bounds::around(hull.iter().copied());
        let size = self.eye_size(viewport);
        let back = self.aim().z_axis;
        self.target = bounds.centre();
        self.eye = self.target + back * bounds.radius().max(self.target.length() * 1e-6);
        self.back_away(size, hull, true);
        if self.projection.is_parallel() {
            self.height = self.height_to_see(size, hull);
        }
    }

    /// Moves the eye along its line until `hull` fits. With `may_slide`, the camera first moves sideways to centre it.
    pub fn back_away(&mut self, size: UVec2, hull: &[DVec3], may_slide: bool) {
        let basis = self.basis();
        let (low, high) = self.window(size);
        if may_slide {
            let framing = Framing::new(hull, basis, self.target);
            let step = if self.projection.is_parallel() {
                framing.parallel_centring(self.slant())
            } else {
                framing.perspective_centring(low, high, self.near)
            };
            self.translate(basis * step.extend(0.0));
        }
        let framing = Framing::new(hull, basis, self.target);
        let aim = if may_slide || self.projection.is_upright() { (low + high) / 2.0 } else { DVec2::ZERO };
        if self.projection.is_parallel() {
            self.target -= basis * aim.extend(0.0);
            self.eye = self.target + basis.z_axis * framing.parallel_distance(self.near);
            return;
        }
        let distance = framing.perspective_distance(low, high, aim, self.near);
        self.eye = self.target - basis * aim.extend(-1.0) * distance;
        if !self.projection.is_upright() {
            self.target = self.eye - basis.z_axis * distance;
        }
    }

    pub fn height_to_see(&self, size: UVec2, hull: &[DVec3]) -> f64 {
        Framing::new(hull, self.basis(), self.target).height(size, self.slant())
    }

    pub fn fov_to_see(&self, size: UVec2, hull: &[DVec3]) -> f64 {
        let basis = self.basis();
        Framing::new(hull, basis, self.target).fov(size, basis.transpose() * (self.target - self.eye))
    }
}

/// Navigation. Every step is relative to what is being looked at, so it feels the same at any scale.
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
        let axis = self.up_axis.vector();
        let up = orientation * DVec3::Y;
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
        let aim = self.aim();
        let axis = self.up_axis.vector();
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

    /// Like a trackball: turns about the picture's own axes, in degrees, so the poles do not stop it.
    /// One- and two-point perspective must stay upright, and orbit as usual.
    pub fn orbit_freely(&mut self, azimuth: f64, elevation: f64) {
        if self.projection.is_upright() {
            return self.orbit(azimuth, elevation);
        }
        let turn = DQuat::from_scaled_axis(DVec3::new(-elevation.to_radians(), azimuth.to_radians(), 0.0));
        self.set_orientation((self.orientation() * turn).normalize());
    }

    /// Rolls until the up axis points up the picture. Looking along that axis, any roll is as upright as another.
    pub fn stand_upright(&mut self) {
        let axis = self.up_axis.vector();
        let back = self.aim().z_axis;
        if back.cross(axis).length() > 1e-6 {
            self.set_orientation(DQuat::from_mat3(&Self::basis_from(back, axis)));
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
        let eye = self.eye;
        let [yaw, pitch, roll] = [yaw, pitch, roll].map(f64::to_radians);
        self.set_orientation(self.orientation() * DQuat::from_euler(EulerRot::YXZ, yaw, pitch, roll));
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
        let closest = (radius * 1e-6).max(self.target.length() * 1e-12);
        let farthest = radius * 1e6;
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
        self.projection = projection;
        self.oblique_scale = None;
        self.lens = Lens::Plain;
        if projection.is_upright() {
            let (azimuth, elevation) = self.angles();
            let elevation = elevation.clamp(-STEEPEST_UPRIGHT, STEEPEST_UPRIGHT);
            self.set_orientation(self.up_axis.orientation(azimuth, elevation));
        }
        if projection.is_parallel() {
            self.height = height;
            self.stereo = None;
        } else {
            self.restore_height(height);
        }
    }

    /// The dolly zoom: moves the centre of projection until the field of view is `fov`. At 0 it is parallel.
    pub fn dolly(&mut self, fov: f64) {
        if fov < NARROWEST_FOV {
            if !self.projection.is_parallel() {
                self.set_projection(Projection::Orthographic);
            }
            return;
        }
        let height = self.target_height();
        if self.projection.is_parallel() {
            self.projection = Projection::Perspective;
        }
        self.fov = fov;
        self.lens = Lens::Plain;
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
