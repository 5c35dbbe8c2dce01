//! A camera with every choice made.

use glam::{DMat3, DMat4, DVec2, DVec3, UVec2, dvec2};

use super::frustum::Sight;
use super::{Bounds, Frustum, Projection, Stereo, UpAxis, View};

/// What sets the size and centre of the view.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Lens {
    /// `fov` or `height`, centred.
    Plain,
    /// Left, right, bottom and top: on the near plane if that is set, else at distance 1.
    Window([f64; 4]),
    /// fx, fy, cx and cy for a picture of this size. They scale with the picture.
    Pinhole([f64; 4], UVec2),
}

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
    pub(super) fn window(&self, size: UVec2) -> (DVec2, DVec2) {
        let (size_pixels, parallel) = (size.as_dvec2(), self.projection.is_parallel());
        match self.lens {
            Lens::Plain => {
                let top = if parallel { self.height / 2.0 } else { (self.fov.to_radians() / 2.0).tan() };
                let half = dvec2(size_pixels.x / size_pixels.y, 1.0) * top;
                let target = self.basis().transpose() * (self.target - self.eye);
                let shift = if self.projection.is_upright() { target.truncate() / -target.z } else { DVec2::ZERO };
                (shift - half, shift + half)
            }
            Lens::Window([left, right, bottom, top]) => {
                let distance = self.near.filter(|_| !parallel).unwrap_or(1.0);
                (dvec2(left, bottom) / distance, dvec2(right, top) / distance)
            }
            Lens::Pinhole([fx, fy, cx, cy], reference) => {
                // OpenCV puts pixel centres on whole numbers, and its y runs down.
                let (focal, centre, extent) = (dvec2(fx, fy), dvec2(cx, cy) + 0.5, reference.as_dvec2());
                (dvec2(-centre.x, centre.y - extent.y) / focal, dvec2(extent.x - centre.x, centre.y) / focal)
            }
        }
    }

    /// The picture's width over its height, where the lens fixes it.
    pub fn fixed_aspect(&self) -> Option<f64> {
        match self.lens {
            Lens::Plain => None,
            Lens::Window([left, right, bottom, top]) => Some((right - left) / (top - bottom)),
            Lens::Pinhole(_, size) => Some(f64::from(size.x) / f64::from(size.y)),
        }
    }

    pub(super) fn slant(&self) -> DVec2 {
        let factor = match self.projection {
            Projection::Cavalier => 1.0,
            Projection::Cabinet => 0.5,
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
        let (near, far) = self.planes(basis.z_axis, hull);
        let sight = match self.projection.is_parallel() {
            true => Sight::Parallel { slant: self.slant(), plane: self.distance() },
            false => Sight::Converging,
        };
        let frustum = Frustum { low, high, near, far, sight };
        View { world_from_view, view_from_world, frustum, size, target: self.target }
    }

    fn planes(&self, back: DVec3, hull: &[DVec3]) -> (f64, f64) {
        let distances = hull.iter().map(|point| (self.eye - *point).dot(back));
        let nearest = distances.clone().reduce(f64::min).unwrap_or(self.distance());
        let farthest = distances.reduce(f64::max).unwrap_or(self.distance());
        let margin = (Bounds::around(hull.iter().copied()).radius() * 0.02).max(farthest.abs() * 1e-5);
        let (mut near, mut far) = (nearest - margin, farthest + margin);
        if !self.projection.is_parallel() {
            // With the eye inside the model there is nothing to hug; any nearer would starve an OpenGL depth buffer.
            far = far.max(margin);
            near = near.max(nearest / 2.0).max((far * 1e-4).min(self.distance() * 1e-3));
        }
        match (self.near, self.far) {
            (Some(near), Some(far)) => (near, far),
            (Some(near), None) => (near, far.max(near + margin.max(near.abs() * 0.01))),
            (None, Some(far)) if near < far => (near, far),
            (None, Some(far)) if self.projection.is_parallel() => (far - margin.max(far.abs() * 0.01), far),
            (None, Some(far)) => (far / 2.0, far),
            (None, None) => (near, far),
        }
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
}
