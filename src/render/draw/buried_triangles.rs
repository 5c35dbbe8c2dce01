//! A second step of small-triangle culling, at one sample: leaving out those that lie behind another of their mesh.
//!
//! A triangle buries others only at samples that it surely covers, so the picture is the same to the bit.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use glam::{DMat4, DVec3, IVec2, UVec2};

use crate::render::clearance::most_constant_bias;
use crate::render::context::ViewContext;
use crate::render::culling::Precision;

/// Snapping and bias can move a thin triangle's depth by several times the depth that it spans.
const SPANS_OF_DOUBT: f64 = 8.0;

/// The samples that a triangle covers, of the four from `first` on, row by row.
#[derive(Clone, Copy)]
pub struct Covered {
    pub first: IVec2,
    pub surely: u8,
    pub perhaps: u8,
    /// On the screen, where y runs down.
    pub is_anticlockwise: bool,
}

impl Covered {
    fn pixels(self, mask: u8, width: u32) -> impl Iterator<Item = usize> {
        let covered = (0..4).filter(move |bit| mask >> bit & 1 != 0);
        covered.map(move |bit| (self.first.y + bit / 2) as usize * width as usize + (self.first.x + bit % 2) as usize)
    }
}

/// A triangle that has been drawn into the buffer.
#[derive(Clone, Copy)]
pub struct Drawn {
    covered: Covered,
    nearest: f32,
}

/// For each pixel, a depth that something is surely no farther than. Positive floats sort as their bits do.
pub struct SampleDepths {
    size: UVec2,
    depths: Vec<AtomicU32>,
    slack: f64,
}

impl SampleDepths {
    pub fn new(context: &ViewContext<'_>) -> Self {
        let size = context.view.size;
        let frustum = &context.view.frustum;
        let precision = Precision::of(context);
        let crowding = if frustum.is_parallel() { 1.0 } else { frustum.far / frustum.near };
        let rounding = precision.rounding * crowding / (frustum.far - frustum.near);
        Self {
            size,
            depths: (0..size.element_product()).map(|_| AtomicU32::new(1f32.to_bits())).collect(),
            slack: rounding + precision.depth_step + most_constant_bias(context.picture().depth_buffer, 1.0),
        }
    }

    /// `None` for a triangle that may be clipped.
    #[inline]
    pub fn draw(&self, covered: Covered, window_from_model: &DMat4, corners: [DVec3; 3]) -> Option<Drawn> {
        let depth = |corner: usize| window_from_model.project_point3(corners[corner]).z;
        let [a, b, c] = [depth(0), depth(1), depth(2)];
        let least = a.min(b).min(c);
        let most = a.max(b).max(c);
        let doubt = (most - least) * SPANS_OF_DOUBT + self.slack;
        let is_in_picture = covered.first.min_element() >= 0 && (covered.first + 1).cmplt(self.size.as_ivec2()).all();
        if !(is_in_picture && least > self.slack && most < 1.0 - self.slack) {
            return None;
        }
        for pixel in covered.pixels(covered.surely, self.size.x) {
            self.depths[pixel].fetch_min(((most + doubt) as f32).to_bits(), Relaxed);
        }
        Some(Drawn { covered, nearest: (least - doubt).max(0.0) as f32 })
    }

    /// Ask once all are drawn.
    pub fn buries(&self, drawn: &Drawn) -> bool {
        drawn
            .covered
            .pixels(drawn.covered.perhaps, self.size.x)
            .all(|pixel| self.depths[pixel].load(Relaxed) < drawn.nearest.to_bits())
    }
}
