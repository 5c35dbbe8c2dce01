//! Whether a triangle may cover a sample, in the fixed-point arithmetic of a rasteriser.

use glam::{DMat4, DVec2, DVec3, I64Vec2, IVec2, ivec2};

use super::sample_depths::{Covered, Drawn, SampleDepths};
use crate::render::culling::rounding;
use crate::settings::Cull;
use crate::viewing::{Bounds, DepthRange, View};

/// Coordinates here are integers, with this many bits of a pixel.
const BITS: i32 = 10;
const PIXEL: i32 = 1 << BITS;
/// Vulkan's standard positions.
const ONE_SAMPLE: [IVec2; 1] = [ivec2(512, 512)];
const FOUR_SAMPLES: [IVec2; 4] = [ivec2(384, 128), ivec2(896, 384), ivec2(128, 640), ivec2(640, 896)];
/// Stands for a vertex before the near plane. It is so far out that its triangles are kept, unless all three are.
const TOO_NEAR: IVec2 = IVec2::splat(-64 * PIXEL);
/// In margins. Moving the corners of a thinner triangle could turn it over.
const THINNEST: i32 = 4;
/// The device snaps vertices to this share of a pixel.
const SUBPIXEL: f64 = 1.0 / 256.0;

pub struct SampleTest {
    pub window_from_world: DMat4,
    least_w: f64,
    size: DVec2,
    samples: &'static [IVec2],
    /// How far the device's idea of a vertex may be from ours.
    margin: i32,
    depths: Option<SampleDepths>,
}

/// Which triangles the device will drop by their winding.
#[derive(Clone, Copy)]
pub struct Sides {
    pub cull: Cull,
    pub is_mirrored: bool,
}

/// A triangle that may cover a sample.
pub struct Kept {
    triangle: [u32; 3],
    drawn: Option<Drawn>,
}

impl SampleTest {
    /// For triangles within a box of the world. With `depths`, it also finds those that lie behind others.
    /// `None` where it could not be trusted.
    pub fn new(view: &View, bounds: &Bounds, samples: u32, depths: Option<SampleDepths>) -> Option<Self> {
        let size = view.size.as_dvec2();
        let window_from_world = view.window_from_ndc(DepthRange::WebGpu) * view.clip_from_world(DepthRange::WebGpu);
        let least_w = if view.frustum.is_parallel() { 0.0 } else { view.frustum.near * 0.99 };
        let farthest = bounds.corners().into_iter().map(|corner| corner.distance(view.target)).fold(0.0, f64::max);
        let rounding = rounding(view, farthest);
        let gradient = |row: usize| window_from_world.row(row).truncate().length();
        let nearest_w = if view.frustum.is_parallel() { 1.0 } else { least_w };
        let pixels_per_unit = (gradient(0).max(gradient(1)) + gradient(3) * size.max_element()) / nearest_w;
        let margin = (rounding * pixels_per_unit + SUBPIXEL) * f64::from(PIXEL) + 2.0;
        (margin < f64::from(PIXEL / 8)).then_some(Self {
            window_from_world,
            least_w,
            size,
            samples: if samples == 1 { &ONE_SAMPLE } else { &FOUR_SAMPLES },
            margin: margin as i32,
            depths,
        })
    }

    /// The triangles that may cover a sample. `projected` holds what [`Self::project`] gives for each vertex.
    pub fn keep_covering(
        &self,
        triangles: &[[u32; 3]],
        projected: &[IVec2],
        depth_of: impl Fn(u32) -> f64,
        sides: Sides,
    ) -> Vec<Kept> {
        let mut kept = Vec::new();
        for &triangle in triangles {
            let [a, b, c] = triangle;
            let corners = [projected[a as usize], projected[b as usize], projected[c as usize]];
            if !self.may_cover_a_sample(corners) {
                continue;
            }
            let mut drawn = None;
            if let Some(depths) = &self.depths
                && let Some((covered, is_anticlockwise)) = self.covered(corners)
            {
                if covered.perhaps == 0 || sides.cull.removes(is_anticlockwise != sides.is_mirrored) {
                    continue;
                }
                let origin = (covered.first << BITS) + ONE_SAMPLE[0];
                let corner =
                    |at: IVec2, vertex: u32| ((at - origin).as_dvec2() / f64::from(PIXEL)).extend(depth_of(vertex));
                let corners = [corner(corners[0], a), corner(corners[1], b), corner(corners[2], c)];
                drawn = depths.draw(covered, corners, f64::from(self.margin) / f64::from(PIXEL));
            }
            kept.push(Kept { triangle, drawn });
        }
        kept
    }

    /// The triangles that do not lie behind any that has been tested so far.
    pub fn unburied(&self, kept: &[Kept]) -> Vec<[u32; 3]> {
        let is_buried =
            |kept: &Kept| self.depths.as_ref().zip(kept.drawn).is_some_and(|(depths, drawn)| depths.buries(&drawn));
        kept.iter().filter(|kept| !is_buried(kept)).map(|kept| kept.triangle).collect()
    }

    #[inline]
    pub fn project(&self, window_from_model: &DMat4, position: DVec3) -> IVec2 {
        let window = *window_from_model * position.extend(1.0);
        // Clamping drops what lies off the picture, and bends only triangles too large for the finer test.
        let pixel = (DVec2::new(window.x, window.y) / window.w).max(DVec2::splat(-2.0)).min(self.size + 2.0);
        if window.w > self.least_w { (pixel * f64::from(PIXEL)).as_ivec2() } else { TOO_NEAR }
    }

    #[inline]
    fn may_cover_a_sample(&self, corners: [IVec2; 3]) -> bool {
        let [a, b, c] = corners;
        let low = a.min(b).min(c) - self.margin;
        let high = a.max(b).max(c) + self.margin;
        self.samples.iter().any(|&sample| {
            // The pixels whose sample lies in the triangle's box. Where there is just one, the edges are tested too.
            let first = (low - sample + (PIXEL - 1)) >> BITS;
            let last = (high - sample) >> BITS;
            let at = (first << BITS) + sample;
            first.cmple(last).all() && (first != last || self.may_hold_origin([a - at, b - at, c - at]))
        })
    }

    /// The samples that a triangle covers at one sample to a pixel, and whether it runs anticlockwise.
    /// `None` for a sliver, or a triangle whose box holds more than two samples across.
    #[inline]
    fn covered(&self, corners: [IVec2; 3]) -> Option<(Covered, bool)> {
        let [a, b, c] = corners;
        let [sample] = ONE_SAMPLE;
        let first = (a.min(b).min(c) - self.margin - sample + (PIXEL - 1)) >> BITS;
        let last = (a.max(b).max(c) + self.margin - sample) >> BITS;
        // Corners that were clamped bend a triangle near the picture's border.
        let is_inside = first.min_element() > 0 && (last + 1).as_dvec2().cmplt(self.size).all();
        if (last - first).max_element() > 1 || !is_inside {
            return None;
        }
        let twice_area = (b - a).perp_dot(c - a);
        let width = (a.max(b).max(c) - a.min(b).min(c)).element_sum();
        if twice_area.abs() <= THINNEST * self.margin * (width + self.margin) {
            return None;
        }
        let mut covered = Covered { first, surely: 0, perhaps: 0 };
        let inward = i64::from(twice_area.signum());
        for row in 0..=last.y - first.y {
            for column in 0..=last.x - first.x {
                let at = ((first + ivec2(column, row)) << BITS) + sample;
                let edges = self.edges_about_origin([a - at, b - at, c - at]);
                let bit = row * 2 + column;
                covered.surely |= u8::from(edges.iter().all(|(side, slack)| side * inward > *slack)) << bit;
                covered.perhaps |= u8::from(edges.iter().all(|(side, slack)| side * inward >= -slack)) << bit;
            }
        }
        Some((covered, twice_area < 0))
    }

    /// Whether the origin could be inside, wound either way, if each corner moved by the margin.
    #[inline]
    fn may_hold_origin(&self, corners: [IVec2; 3]) -> bool {
        let edges = self.edges_about_origin(corners);
        let [(a, a_slack), (b, b_slack), (c, c_slack)] = edges;
        // With no short circuit, since no processor could predict these.
        ((a >= -a_slack) & (b >= -b_slack) & (c >= -c_slack)) | ((a <= a_slack) & (b <= b_slack) & (c <= c_slack))
    }

    /// For each edge, which side the origin is on, and by how much the margin could change that.
    #[inline]
    fn edges_about_origin(&self, corners: [IVec2; 3]) -> [(i64, i64); 3] {
        let [a, b, c] = [corners[0].as_i64vec2(), corners[1].as_i64vec2(), corners[2].as_i64vec2()];
        let margin = i64::from(self.margin);
        let edge = |from: I64Vec2, to: I64Vec2| {
            (from.perp_dot(to), margin * ((from.abs() + to.abs()).element_sum() + 2 * margin))
        };
        [edge(a, b), edge(b, c), edge(c, a)]
    }
}
