//! Placing the near and far planes close around the model, which keeps depth precise.

use glam::DVec3;

use super::Bounds;

/// The gap between the model and each plane, as a share of the model's radius.
const MARGIN: f64 = 0.02;
/// A near plane much closer than this share of the far one leaves an OpenGL depth buffer too coarse.
const MIN_NEAR_OVER_FAR: f64 = 1e-4;

/// What the planes depend on in a camera.
pub struct NearFarFit {
    pub eye: DVec3,
    /// The unit vector opposite the view direction.
    pub back: DVec3,
    pub target_distance: f64,
    pub parallel: bool,
}

impl NearFarFit {
    /// The near and far distances. Those not given hug the points of `hull`.
    pub fn choose(&self, hull: &[DVec3], given_near: Option<f64>, given_far: Option<f64>) -> (f64, f64) {
        let distances = hull.iter().map(|point| (self.eye - *point).dot(self.back));
        let nearest = distances.clone().reduce(f64::min).unwrap_or(self.target_distance);
        let farthest = distances.reduce(f64::max).unwrap_or(self.target_distance);
        let margin = (Bounds::around(hull.iter().copied()).radius() * MARGIN).max(farthest.abs() * 1e-5);
        let mut near = nearest - margin;
        let mut far = farthest + margin;
        if !self.parallel {
            // With the eye inside the model, hugging would put the near plane behind it.
            far = far.max(margin);
            near = near.max(nearest / 2.0).max((far * MIN_NEAR_OVER_FAR).min(self.target_distance * 1e-3));
        }
        match (given_near, given_far) {
            (Some(near), Some(far)) => (near, far),
            (Some(near), None) => (near, far.max(near + margin.max(near.abs() * 0.01))),
            (None, Some(far)) if near < far => (near, far),
            (None, Some(far)) if self.parallel => (far - margin.max(far.abs() * 0.01), far),
            (None, Some(far)) => (far / 2.0, far),
            (None, None) => (near, far),
        }
    }
}
