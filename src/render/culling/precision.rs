//! How far the GPU's picture may be from exact arithmetic. Shortcuts that must change no pixel keep this far clear.

use crate::render::context::ViewContext;
use crate::viewing::View;

/// Several times what a buffer of 24 bits, or one of floats near 1, can tell apart. GL's floats are no finer.
const FINE_DEPTH_STEP: f64 = 1.0 / (1 << 20) as f64;
const COARSE_DEPTH_STEP: f64 = 2.0 / (1 << 16) as f64;

/// How far rounding may move a vertex that lies within `reach` of the view's target.
pub fn rounding(view: &View, reach: f64) -> f64 {
    // The shader works in f32, on numbers as large as the way from the eye, by the target, across the model.
    (view.eye().distance(view.target) + reach * 2.0) * 8.0 * f64::from(f32::EPSILON)
}

#[derive(Clone, Copy)]
pub struct Precision {
    view: View,
    /// Stored depths that are this far apart keep their order.
    pub depth_step: f64,
    /// How far rounding may move a vertex, in the world.
    pub rounding: f64,
    /// How many pixels points and lines reach beyond their vertices. 0 where there are none.
    pub mark_reach: f64,
}

impl Precision {
    pub fn of(context: &ViewContext<'_>) -> Self {
        let view = context.view;
        let picture = context.picture();
        let totals = &context.world.totals;
        let bounds = context.world.bounds.union(totals.bounds_with_strays);
        let rounding = rounding(&view, bounds.centre().distance(view.target) + bounds.radius());
        let mut widest_mark: f64 = 0.0;
        if picture.edges || totals.segments > 0 {
            widest_mark = context.line_width().unwrap_or(1.0);
        }
        if totals.points > 0 {
            widest_mark = widest_mark.max(context.point_size());
        }
        let depth_step = if picture.depth_buffer.bits() == Some(16) { COARSE_DEPTH_STEP } else { FINE_DEPTH_STEP };
        Self { view, depth_step, rounding, mark_reach: (widest_mark / 2.0).ceil() }
    }

    /// The least distance at which a vertex is neither clipped, nor moved by rounding more than `pixels`.
    /// `None` where there is no such distance.
    pub fn nearest_trusted(&self, pixels: f64) -> Option<f64> {
        let frustum = &self.view.frustum;
        let pixel_size = ((frustum.high - frustum.low) / self.view.size.as_dvec2()).abs().min_element();
        let unclipped = frustum.near + self.rounding;
        if frustum.is_parallel() {
            return (self.rounding < pixel_size * pixels).then_some(unclipped);
        }
        // Toward the picture's sides, an error in distance moves a vertex too.
        let obliqueness = 1.0 + frustum.low.abs().max(frustum.high.abs()).max_element();
        Some(unclipped.max(self.rounding * obliqueness / (pixel_size * pixels)))
    }
}
