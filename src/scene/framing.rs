//! The world points that a camera must take in.

use std::cmp::Reverse;

use glam::DVec3;

use super::Instance;
use crate::geometry::tight_hull;
use crate::settings::Fit;
use crate::viewing::Bounds;

/// An instance smaller than this share of the whole is as good as its box.
const SMALL: f64 = 1.0 / 64.0;
/// Once this many points are gathered, boxes stand for the remaining instances.
const BUDGET: usize = 1 << 20;

/// Points whose convex hull closely holds these instances.
pub fn tight_hull_of<'a>(instances: impl IntoIterator<Item = &'a Instance>, fit: Fit) -> Vec<DVec3> {
    let mut boxed = Vec::new();
    for instance in instances {
        if let Some(corners) = instance.framed_corners(fit) {
            boxed.push(Boxed { instance, corners, in_world: Bounds::around(corners) });
        }
    }
    let whole = boxed.iter().map(|boxed| boxed.in_world).fold(Bounds::EMPTY, Bounds::union);
    // The largest gain most from a tight hull, so they get the budget. Positive floats sort as their bits do.
    boxed.sort_by_cached_key(|boxed| Reverse(boxed.in_world.radius().to_bits()));

    let mut points = Vec::new();
    for Boxed { instance, corners, in_world } in boxed {
        if points.len() > BUDGET || in_world.radius() < whole.radius() * SMALL {
            points.extend(corners);
        } else {
            points.extend(instance.framed_tight_hull(fit));
        }
    }
    let bounds = Bounds::around(points.iter().copied());
    tight_hull(&points.into(), &bounds, |_| true)
}

struct Boxed<'a> {
    instance: &'a Instance,
    corners: [DVec3; 8],
    in_world: Bounds,
}
