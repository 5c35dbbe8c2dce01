//! How far away, how tall or how wide a view must be to show a whole model.

use glam::{DMat3, DVec2, DVec3, UVec2};

use super::Bounds;

/// The share of the picture that the model's box may fill.
const FILL: f64 = 0.94;

/// The points that must be in view.
pub struct Framing {
    /// Along the picture plane's right, up and back, measured from the target.
    points: Vec<DVec3>,
    bounds: Bounds,
}

impl Framing {
    pub fn new(hull: &[DVec3], basis: DMat3, target: DVec3) -> Self {
        let view_from_world = basis.transpose();
        let points = hull.iter().map(|point| view_from_world * (*point - target)).collect();
        Self { points, bounds: Bounds::around(hull.iter().copied()) }
    }

    /// A distance from the target that leaves every point beyond the near plane.
    fn clearance(&self, near: Option<f64>) -> f64 {
        self.front() + (self.bounds.radius() * 0.1).max(near.unwrap_or(0.0) * 1.01)
    }

    /// How far the points reach from the target toward the eye.
    fn front(&self) -> f64 {
        self.points.iter().map(|point| point.z).fold(0.0, f64::max)
    }

    /// In a parallel projection the distance does not change the picture, so the eye only stands well clear.
    pub fn parallel_distance(&self, near: Option<f64>) -> f64 {
        self.clearance(near).max(self.front() + self.bounds.radius() * 2.0)
    }

    /// The least distance at which the points fit the window from `low` to `high`, with the target at `aim` in it.
    pub fn perspective_distance(&self, low: DVec2, high: DVec2, aim: DVec2, near: Option<f64>) -> f64 {
        let centre = (low + high) / 2.0;
        let half = (high - low) / 2.0 * FILL;
        let mut distance = self.clearance(near);
        for point in &self.points {
            for (side, outward) in [(centre - half, -1.0), (centre + half, 1.0)] {
                let needed = (point.truncate() + side * point.z) / (side - aim);
                // Backing away only helps with a side that slopes outward from the line to the target.
                let opening = (side - aim) * outward;
                for axis in 0..2 {
                    if opening[axis] > 1e-9 {
                        distance = distance.max(needed[axis]);
                    }
                }
            }
        }
        let is_one_point = self.bounds.size() == DVec3::ZERO;
        if is_one_point { distance.max(self.bounds.radius()) } else { distance }
    }

    /// The height of a parallel view that holds the points.
    pub fn height(&self, size: UVec2, slant: DVec2) -> f64 {
        let projected = self.points.iter().map(|point| point.truncate() - slant * point.z);
        let height = half_height(size, projected) * 2.0;
        let radius = self.bounds.radius();
        if height > radius * 1e-9 { height } else { radius }
    }

    /// The field of view that holds the points. `target` is in view space.
    pub fn fov(&self, size: UVec2, target: DVec3) -> f64 {
        let slope = |point: DVec3| point.truncate() / (-point.z).max(f64::MIN_POSITIVE);
        let slopes = self.points.iter().map(|&point| slope(point + target) - slope(target));
        half_height(size, slopes).atan().to_degrees() * 2.0
    }
}

/// Half the height of the smallest centred window, shaped like `size`, that holds the points with a margin.
fn half_height(size: UVec2, points: impl Iterator<Item = DVec2>) -> f64 {
    let aspect = f64::from(size.x) / f64::from(size.y);
    points.map(|point| point.y.abs().max(point.x.abs() / aspect)).fold(0.0, f64::max) / FILL
}
