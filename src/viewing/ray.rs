//! Rays, for picking and tracing.

use glam::{DMat4, DVec3};

/// The points `origin + t * direction` for `t` from `near` to `far`.
#[derive(Clone, Copy, Debug)]
pub struct Ray {
    pub origin: DVec3,
    pub direction: DVec3,
    pub near: f64,
    pub far: f64,
}

impl Ray {
    pub fn at(&self, t: f64) -> DVec3 {
        self.origin + self.direction * t
    }

    /// The direction is not normalised, so `t` means the same point in both spaces.
    pub fn transformed(&self, matrix: DMat4) -> Self {
        let origin = matrix.transform_point3(self.origin);
        let direction = matrix.transform_vector3(self.direction);
        Self { origin, direction, ..*self }
    }
}
