//! How large a model's surfaces can be in a picture.

use glam::{DMat4, DVec2, DVec3, DVec4, dvec2, dvec4};

use super::density::largest_singular_value;
use crate::render::context::ViewContext;
use crate::viewing::clip::{Planes, clip_polygon};
use crate::viewing::{Bounds, DepthRange};

/// The centre, which has a pass of its own for some effects; then the standard four, and those as OpenGL flips them.
const SAMPLES: [DVec2; 9] = [
    dvec2(0.5, 0.5),
    dvec2(0.375, 0.125),
    dvec2(0.875, 0.375),
    dvec2(0.125, 0.625),
    dvec2(0.625, 0.875),
    dvec2(0.375, 0.875),
    dvec2(0.875, 0.625),
    dvec2(0.125, 0.375),
    dvec2(0.625, 0.125),
];
/// A device snaps vertices to this share of a pixel.
const SUBPIXEL: f64 = 1.0 / 256.0;
/// A triangle whose box holds more pixels is taken to cover a sample.
const MOST_PIXELS_TESTED: f64 = 64.0;

/// Takes a point to its pixel's x and y, both times w; then w; then 1.
#[derive(Clone, Copy)]
pub struct Projector {
    matrix: DMat4,
    size: DVec2,
    least_w: f64,
    /// What is seen, after `matrix` and before it.
    planes: Planes,
    own_planes: Planes,
    /// The most pixels that one unit can span where w is 1.
    gain: f64,
    /// How far, in pixels where w is 1, the shader's rounding may move a vertex.
    rounding: f64,
    samples: &'static [DVec2],
}

impl Projector {
    /// For points in the world.
    pub fn of(context: &ViewContext<'_>) -> Self {
        let view = context.whole_view();
        let window = view.window_from_ndc(DepthRange::WebGpu) * view.clip_from_world(DepthRange::WebGpu);
        let matrix = DMat4::from_cols(window.row(0), window.row(1), window.row(3), DVec4::W).transpose();
        let size = view.size.as_dvec2();
        let least_w = if view.frustum.is_parallel() { 0.0 } else { view.frustum.near * 0.99 };
        // With a pixel to spare on each side, and no far plane.
        let planes = Planes([
            dvec4(1.0, 0.0, 1.0, 0.0),
            dvec4(-1.0, 0.0, size.x + 1.0, 0.0),
            dvec4(0.0, 1.0, 1.0, 0.0),
            dvec4(0.0, -1.0, size.y + 1.0, 0.0),
            dvec4(0.0, 0.0, 1.0, -least_w),
            DVec4::W,
        ]);
        let bounds = &context.world.bounds;
        let reach = view.eye().distance(view.target) + (bounds.centre().distance(view.target) + bounds.radius()) * 2.0;
        let gain = gain_of(matrix, DVec2::ZERO, size);
        Self {
            matrix,
            size,
            least_w,
            planes,
            own_planes: planes.seen_from(matrix),
            gain,
            rounding: reach * 8.0 * f64::from(f32::EPSILON) * gain,
            samples: if context.picture().samples > 1 { &SAMPLES } else { &SAMPLES[..1] },
        }
    }

    pub fn for_model(&self, world_from_model: DMat4) -> Self {
        let matrix = self.matrix * world_from_model;
        Self {
            matrix,
            own_planes: self.planes.seen_from(matrix),
            gain: gain_of(matrix, DVec2::ZERO, self.size),
            ..*self
        }
    }

    /// For what lies in a box. Things are smaller in the middle of a picture than they would be at its corners.
    pub fn narrowed_to(&self, bounds: &Bounds) -> Self {
        let mut low = DVec2::INFINITY;
        let mut high = DVec2::NEG_INFINITY;
        for corner in bounds.corners() {
            let projected = self.matrix * corner.extend(1.0);
            if projected.z <= self.least_w {
                return *self;
            }
            let pixel = (dvec2(projected.x, projected.y) / projected.z).max(DVec2::ZERO).min(self.size);
            low = low.min(pixel);
            high = high.max(pixel);
        }
        Self { gain: gain_of(self.matrix, low, high), ..*self }
    }

    /// The least length that a pixel spans on any surface in a box. `None` if the box is out of view.
    pub fn pixel_span_in(&self, bounds: &Bounds) -> Option<f64> {
        if self.own_planes.exclude(bounds) {
            return None;
        }
        let row = self.matrix.row(2);
        let nearest = row.dot(bounds.centre().extend(1.0)) - row.truncate().abs().dot(bounds.size() / 2.0);
        Some(nearest.max(self.least_w) / self.gain)
    }

    /// The same on a triangle. `None` also if it falls between the samples.
    pub fn pixel_span_on(&self, triangle: [DVec3; 3]) -> Option<f64> {
        let corners = triangle.map(|corner| self.matrix * corner.extend(1.0));
        let [a, b, c] = corners.map(|corner| self.planes.outcode(corner).0);
        if a & b & c != 0 {
            return None;
        }
        if a | b | c != 0 {
            let seen = clip_polygon(&self.planes.0, &corners);
            return seen.iter().map(|corner| corner.z / self.gain).reduce(f64::min);
        }
        let nearest = corners[0].z.min(corners[1].z).min(corners[2].z);
        let pixels = corners.map(|corner| dvec2(corner.x, corner.y) / corner.z);
        self.may_cover_a_sample(pixels, self.rounding / nearest + SUBPIXEL).then_some(nearest / self.gain)
    }

    /// Whether it could, if each corner moved by the margin.
    fn may_cover_a_sample(&self, [a, b, c]: [DVec2; 3], margin: f64) -> bool {
        let low = a.min(b).min(c) - margin;
        let high = a.max(b).max(c) + margin;
        let is_small = (high - low + 1.0).element_product() <= MOST_PIXELS_TESTED;
        if !is_small {
            return true;
        }
        self.samples.iter().any(|&sample| {
            let first = (low - sample).ceil().as_ivec2();
            let last = (high - sample).floor().as_ivec2();
            let holds = |x: i32, y: i32| {
                let point = dvec2(x.into(), y.into()) + sample;
                may_hold_origin([a - point, b - point, c - point], margin)
            };
            (first.y..=last.y).any(|y| (first.x..=last.x).any(|x| holds(x, y)))
        })
    }
}

/// Wound either way.
fn may_hold_origin([a, b, c]: [DVec2; 3], margin: f64) -> bool {
    let edges = [[a, b], [b, c], [c, a]];
    let slack = |from: DVec2, to: DVec2| margin * ((from.abs() + to.abs()).element_sum() + 2.0 * margin);
    edges.iter().all(|&[from, to]| from.perp_dot(to) >= -slack(from, to))
        || edges.iter().all(|&[from, to]| from.perp_dot(to) <= slack(from, to))
}

/// The norm of the projection's Jacobian, times w. It is convex in the pixel, and so is largest at a corner.
fn gain_of(matrix: DMat4, low: DVec2, high: DVec2) -> f64 {
    let [x, y, w] = [0, 1, 2].map(|row| matrix.row(row).truncate());
    let gain_at = |pixel: DVec2| {
        let across = x - w * pixel.x;
        let down = y - w * pixel.y;
        largest_singular_value(across.length_squared() + down.length_squared(), across.cross(down).length_squared())
    };
    [low, low.with_x(high.x), low.with_y(high.y), high].map(gain_at).into_iter().fold(0.0, f64::max)
}
