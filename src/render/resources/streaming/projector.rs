//! How large a model's surfaces can be in a picture.

use glam::{DMat4, DVec2};

use super::density::largest_singular_value;
use crate::viewing::clip::Planes;
use crate::viewing::{Bounds, DepthRange, View};

pub struct Projector {
    /// Before the divide.
    window_from_model: DMat4,
    size: DVec2,
    /// Nothing nearer is drawn.
    least_w: f64,
    /// Around the picture, with a pixel to spare on each side.
    sides: Planes,
}

impl Projector {
    pub fn new(view: &View, world_from_model: DMat4) -> Self {
        let range = DepthRange::WebGpu;
        let window_from_model = view.window_from_ndc(range) * view.clip_from_world(range) * world_from_model;
        let size = view.size.as_dvec2();
        Self {
            window_from_model,
            size,
            least_w: if view.frustum.is_parallel() { 0.0 } else { view.frustum.near * 0.99 },
            sides: Planes::around_pixels(DVec2::NEG_ONE, size + 1.0).seen_from(window_from_model),
        }
    }

    pub fn may_see(&self, bounds: &Bounds) -> bool {
        !self.sides.exclude(bounds)
    }

    /// The least length that a pixel spans on any surface in a box.
    pub fn pixel_span_in(&self, bounds: &Bounds) -> f64 {
        let corners = bounds.corners().map(|corner| self.window_from_model * corner.extend(1.0));
        let nearest_w = corners.iter().map(|corner| corner.w).fold(f64::INFINITY, f64::min);
        if nearest_w <= self.least_w {
            return self.least_w / self.gain(DVec2::ZERO, self.size);
        }
        let seen = Bounds::around(corners.map(|corner| corner.project()));
        let [low, high] = [seen.min, seen.max].map(|corner| corner.truncate().max(DVec2::ZERO).min(self.size));
        nearest_w / self.gain(low, high)
    }

    /// The most pixels that one unit can span in a rectangle of the picture, where w is 1: the norm of the projection's
    /// Jacobian, times w. That is convex in the pixel, and so is largest at a corner.
    fn gain(&self, low: DVec2, high: DVec2) -> f64 {
        let [x, y, w] = [0, 1, 3].map(|row| self.window_from_model.row(row).truncate());
        let gain_at = |pixel: DVec2| {
            let across = x - w * pixel.x;
            let down = y - w * pixel.y;
            largest_singular_value(across.length_squared() + down.length_squared(), across.cross(down).length_squared())
        };
        [low, low.with_x(high.x), low.with_y(high.y), high].map(gain_at).into_iter().fold(0.0, f64::max)
    }
}
