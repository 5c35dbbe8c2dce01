//! Choosing what the settings leave open, so that the whole model is in view.

use glam::{DVec2, DVec3, UVec2};

use super::{Bounds, Camera};

/// The share of the picture that the model's box may fill.
const FILL: f64 = 0.94;

impl Camera {
    /// Centres `hull` and fits it into the viewport, from the same direction.
    pub fn frame(&mut self, viewport: UVec2, hull: &[DVec3]) {
        let bounds = Bounds::around(hull.iter().copied());
        let (size, back) = (self.eye_size(viewport), self.aim().z_axis);
        self.target = bounds.centre();
        self.eye = self.target + back * bounds.radius().max(self.target.length() * 1e-6);
        self.back_away(size, hull, true);
        if self.projection.is_parallel() {
            self.height = self.height_to_see(size, hull);
        }
    }

    /// `hull` in the picture plane's axes, measured from the target.
    fn around_target<'a>(&self, hull: &'a [DVec3]) -> impl Iterator<Item = DVec3> + Clone + use<'a> {
        let (turn, target) = (self.basis().transpose(), self.target);
        hull.iter().map(move |point| turn * (*point - target))
    }

    /// Moves the eye along its line until `hull` fits. With `may_slide`, an off-axis window is centred on it too.
    pub fn back_away(&mut self, size: UVec2, hull: &[DVec3], may_slide: bool) {
        let (basis, radius) = (self.basis(), Bounds::around(hull.iter().copied()).radius());
        let (low, high) = self.window(size);
        let (centre, half) = ((low + high) / 2.0, (high - low) / 2.0 * FILL);
        let line = if may_slide || self.projection.is_upright() { centre } else { DVec2::ZERO };
        let points = self.around_target(hull);
        let front = points.clone().map(|point| point.z).fold(0.0, f64::max);
        let mut distance = front + (radius * 0.1).max(self.near.unwrap_or(0.0) * 1.01);
        if self.projection.is_parallel() {
            self.target -= basis * line.extend(0.0);
            self.eye = self.target + basis.z_axis * distance.max(front + radius * 2.0);
            return;
        }
        for point in points {
            for (side, outward) in [(centre - half, -1.0), (centre + half, 1.0)] {
                let needed = (point.truncate() + side * point.z) / (side - line);
                let opens = (side - line) * outward;
                distance = (0..2).filter(|&axis| opens[axis] > 1e-9).map(|axis| needed[axis]).fold(distance, f64::max);
            }
        }
        if Bounds::around(hull.iter().copied()).size() == DVec3::ZERO {
            distance = distance.max(radius);
        }
        self.eye = self.target - basis * line.extend(-1.0) * distance;
        if !self.projection.is_upright() {
            self.target = self.eye - basis.z_axis * distance;
        }
    }

    pub fn height_to_see(&self, size: UVec2, hull: &[DVec3]) -> f64 {
        let slant = self.slant();
        let height = half_height(size, self.around_target(hull).map(|point| point.truncate() - slant * point.z)) * 2.0;
        let radius = Bounds::around(hull.iter().copied()).radius();
        if height > radius * 1e-9 { height } else { radius }
    }

    pub fn fov_to_see(&self, size: UVec2, hull: &[DVec3]) -> f64 {
        let target = self.basis().transpose() * (self.target - self.eye);
        let slope = |point: DVec3| point.truncate() / (-point.z).max(f64::MIN_POSITIVE);
        let slopes = self.around_target(hull).map(|point| slope(point + target) - slope(target));
        half_height(size, slopes).atan().to_degrees() * 2.0
    }
}

/// Half the height of the smallest centred window, shaped like `size`, that holds the points with a margin.
fn half_height(size: UVec2, points: impl Iterator<Item = DVec2>) -> f64 {
    let aspect = f64::from(size.x) / f64::from(size.y);
    points.map(|point| point.y.abs().max(point.x.abs() / aspect)).fold(0.0, f64::max) / FILL
}
