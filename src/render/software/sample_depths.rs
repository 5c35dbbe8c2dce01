//! A depth buffer on the CPU, for finding the small triangles that lie behind others of their batch.
//!
//! A triangle buries others only at samples that it surely covers.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use glam::{DVec2, DVec3, IVec2, UVec2};

use crate::render::clearance::{COPLANAR_BIAS, most_constant_bias};
use crate::render::context::ViewContext;
use crate::render::culling::Precision;

/// The samples that a triangle covers, as bits for the four from `first` on, row by row.
#[derive(Clone, Copy)]
pub struct Covered {
    pub first: IVec2,
    pub surely: u8,
    pub perhaps: u8,
}

/// A triangle that has been drawn into the buffer.
#[derive(Clone, Copy)]
pub struct Drawn {
    first_pixel: u32,
    perhaps: u8,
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
        // Stored depth changes fastest at the near plane.
        let rounding = precision.rounding / ((frustum.far - frustum.near) * frustum.depth_crowding(frustum.near));
        Self {
            size,
            depths: (0..size.element_product()).map(|_| AtomicU32::new(1f32.to_bits())).collect(),
            slack: rounding + precision.depth_step + most_constant_bias(context.picture().depth_buffer, 1.0),
        }
    }

    /// `corners` have x and y in pixels from the first sample, each off by at most `margin`; and then depth.
    /// `None` for a triangle that may be clipped.
    #[inline]
    pub fn draw(&self, covered: Covered, [a, b, c]: [DVec3; 3], margin: f64) -> Option<Drawn> {
        if !(a.z.min(b.z).min(c.z) > self.slack && a.z.max(b.z).max(c.z) < 1.0 - self.slack) {
            return None;
        }
        let normal = (b - a).cross(c - a);
        let slope = -normal.truncate() / normal.z;
        // Moving its corners tilts a thin triangle too, though to no more than twice its slope.
        let shift = (margin * 2.0 + f64::from(COPLANAR_BIAS.slope_scale)) * 2.0;
        let doubt = slope.abs().element_sum() * shift + self.slack;
        let first_pixel = covered.first.y as u32 * self.size.x + covered.first.x as u32;
        let mut nearest: f64 = 1.0;
        for bit in set_bits(covered.perhaps) {
            let depth = a.z + slope.dot(DVec2::new((bit % 2).into(), (bit / 2).into()) - a.truncate());
            nearest = nearest.min(depth - doubt);
            let farthest = ((depth + doubt).max(0.0) as f32).to_bits();
            let stored = self.at(first_pixel, bit);
            // Two threads may race, but either depth is true.
            if covered.surely >> bit & 1 != 0 && farthest < stored.load(Relaxed) {
                stored.store(farthest, Relaxed);
            }
        }
        Some(Drawn { first_pixel, perhaps: covered.perhaps, nearest: nearest.max(0.0) as f32 })
    }

    /// Whether a triangle lies behind others at every sample that it may cover.
    #[inline]
    pub fn buries(&self, drawn: &Drawn) -> bool {
        set_bits(drawn.perhaps).all(|bit| self.at(drawn.first_pixel, bit).load(Relaxed) < drawn.nearest.to_bits())
    }

    #[inline]
    fn at(&self, first_pixel: u32, bit: u32) -> &AtomicU32 {
        &self.depths[(first_pixel + bit / 2 * self.size.x + bit % 2) as usize]
    }
}

#[inline]
fn set_bits(mut mask: u8) -> impl Iterator<Item = u32> {
    std::iter::from_fn(move || {
        let bit = (mask != 0).then_some(mask.trailing_zeros())?;
        mask &= mask - 1;
        Some(bit)
    })
}
