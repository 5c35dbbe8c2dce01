//! Small-triangle culling: leaving out triangles that fall between the samples, for Mesa's software device.
//!
//! A GPU discards these at no cost, but that driver sets up, stores and scans each one, and in a dense scan they are
//! nine in ten. The test errs toward keeping, so the picture is the same to the bit.

use glam::{DMat4, DVec2, DVec3, I64Vec2, IVec2, ivec2};
use rayon::prelude::*;

use super::buried_triangles::{Covered, Drawn, SampleDepths};
use crate::render::context::ViewContext;
use crate::render::culling::rounding;
use crate::render::gpu::Gpu;
use crate::render::resources::IndexRange;
use crate::scene::Instance;
use crate::settings::Cull;
use crate::viewing::DepthRange;

/// Coordinates here are integers, with this many bits of a pixel.
const BITS: i32 = 10;
const PIXEL: i32 = 1 << BITS;
/// Vulkan's standard positions.
const ONE_SAMPLE: [IVec2; 1] = [ivec2(512, 512)];
const FOUR_SAMPLES: [IVec2; 4] = [ivec2(384, 128), ivec2(896, 384), ivec2(128, 640), ivec2(640, 896)];
/// Stands for a vertex before the near plane. It is so far out that its triangles are kept, unless all three are.
const TOO_NEAR: IVec2 = IVec2::splat(-64 * PIXEL);
const FEWEST_TRIANGLES: usize = 100_000;
/// In margins. Moving the corners of a thinner triangle could turn it over.
const THINNEST: i32 = 4;
/// The device snaps vertices to this share of a pixel.
const SUBPIXEL: f64 = 1.0 / 256.0;

pub struct SmallTriangleCuller {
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

impl SmallTriangleCuller {
    /// Whether it is worth its time, for this many triangles.
    pub fn pays(gpu: &Gpu, context: &ViewContext<'_>, triangles: usize, samples: u32) -> bool {
        let sample_count = context.view.size.as_dvec2().element_product() * f64::from(samples);
        let is_dense = triangles >= FEWEST_TRIANGLES && triangles as f64 * 2.0 > sample_count;
        gpu.profile.culls_small_triangles && is_dense && context.warp.is_none()
    }

    /// For triangles within the hull of some world `corners`. `None` where it could not be trusted.
    pub fn new(context: &ViewContext<'_>, corners: impl IntoIterator<Item = DVec3>, samples: u32) -> Option<Self> {
        let view = &context.view;
        let size = view.size.as_dvec2();
        let window_from_world = view.window_from_ndc(DepthRange::WebGpu) * view.clip_from_world(DepthRange::WebGpu);
        let least_w = if view.frustum.is_parallel() { 0.0 } else { view.frustum.near * 0.99 };
        let farthest = corners.into_iter().map(|corner| corner.distance_squared(view.target)).fold(0.0, f64::max);
        let rounding = rounding(view, farthest.sqrt());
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
            depths: None,
        })
    }

    /// From now on, those that others bury go too. Only for one sample, and surfaces that hide what is behind them.
    pub fn bury(&mut self, context: &ViewContext<'_>) {
        self.depths = Some(SampleDepths::new(context));
    }

    /// The indices that are left of each range, in their order. `culls` has the side that each range loses.
    pub fn cull(&self, instance: &Instance, ranges: &[IndexRange<'_>], culls: &[Cull]) -> Vec<Vec<u32>> {
        const BLOCK: usize = 3 << 14;
        let mesh = &instance.model.mesh;
        let window_from_model = self.window_from_world * instance.world_from_model;
        let is_mirrored = instance.world_from_model.determinant() < 0.0;
        let vertices = (0..mesh.vertex_count() as u32).into_par_iter();
        let projected: Vec<IVec2> =
            vertices.map(|vertex| self.project(&window_from_model, mesh.position(vertex))).collect();

        let cull_block = |block: &[u32], cull: Cull| {
            let depth_of = |vertex: u32| window_from_model.project_point3(mesh.position(vertex)).z;
            let mut kept = Vec::new();
            self.sift(block.as_chunks().0, &projected, depth_of, Sides { cull, is_mirrored }, &mut kept);
            kept
        };
        let cull_range = |(range, &cull): (&IndexRange<'_>, &Cull)| {
            range.indices.par_chunks(BLOCK).map(|block| cull_block(block, cull)).collect::<Vec<_>>()
        };
        let kept: Vec<_> = ranges.par_iter().zip(culls).map(cull_range).collect();
        drop(projected);
        let unburied = |blocks: Vec<Vec<Kept>>| {
            let triangles: Vec<[u32; 3]> = blocks.iter().flat_map(|block| self.unburied(block)).collect();
            triangles.into_flattened()
        };
        kept.into_par_iter().map(unburied).collect()
    }

    /// Adds to `kept` the triangles that may cover a sample.
    #[inline]
    pub fn sift(
        &self,
        triangles: &[[u32; 3]],
        projected: &[IVec2],
        depth_of: impl Fn(u32) -> f64,
        sides: Sides,
        kept: &mut Vec<Kept>,
    ) {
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
                let placed = [corner(corners[0], a), corner(corners[1], b), corner(corners[2], c)];
                drawn = depths.draw(covered, placed, f64::from(self.margin) / f64::from(PIXEL));
            }
            kept.push(Kept { triangle, drawn });
        }
    }

    /// Those that nothing sifted so far buries.
    #[inline]
    pub fn unburied<'a>(&'a self, kept: &'a [Kept]) -> impl Iterator<Item = [u32; 3]> + 'a {
        let is_buried =
            |kept: &Kept| self.depths.as_ref().zip(kept.drawn).is_some_and(|(depths, drawn)| depths.buries(&drawn));
        kept.iter().filter(move |kept| !is_buried(kept)).map(|kept| kept.triangle)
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

    /// At one sample, and whether it runs anticlockwise.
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
