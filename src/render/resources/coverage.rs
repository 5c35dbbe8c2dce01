//! Which texels of an image are used by faces.

use std::ops::Range;

use glam::{Affine2, BVec2, UVec2, Vec2};
use rayon::prelude::*;

use super::texel_mask::{Band, TexelMask};
use crate::scene::{UV_SLACK, Wrap};

/// In an image no larger than this, texels are seen one by one, so one that a face only partly covers is meant too.
const LARGEST_PIXEL_ART: u32 = 128;
/// How far, in texels, a face must reach into a texel of such an image.
const PIXEL_ART_INSET: f32 = 0.1;
/// Elsewhere it must reach the centre, which is the rule by which atlases are baked.
const CENTRE_INSET: f32 = 0.5;

type Triangle = [Vec2; 3];

/// Triangles, and how they land on an image.
#[derive(Clone, Copy)]
pub struct UvTriangles<'a> {
    pub uvs: &'a [Vec2],
    pub triangles: &'a [[u32; 3]],
    pub image_from_uv: Affine2,
    pub wrap: [Wrap; 2],
}

impl UvTriangles<'_> {
    /// In the image's own 0..1. `None` for a triangle that runs over its edge.
    #[inline]
    fn in_image(&self, corners: &[u32; 3]) -> Option<Triangle> {
        let corner = |index: usize| self.image_from_uv.transform_point2(self.uvs[corners[index] as usize]);
        let [a, b, c] = [corner(0), corner(1), corner(2)];
        let is_inside = |tile: Vec2| {
            let low = a.min(b).min(c) - tile;
            let high = a.max(b).max(c) - tile;
            low.min_element() >= -UV_SLACK && high.max_element() <= 1.0 + UV_SLACK
        };
        if is_inside(Vec2::ZERO) {
            return Some([a, b, c]);
        }
        let repeats = BVec2::from(self.wrap.map(|wrap| wrap == Wrap::Repeat));
        let tile = Vec2::select(repeats, ((a + b + c) / 3.0).floor(), Vec2::ZERO);
        is_inside(tile).then(|| [a - tile, b - tile, c - tile])
    }
}

/// The texels that the triangles use. `None` where that is all of them, or the image is tiled.
pub fn uv_coverage(size: UVec2, lists: &[UvTriangles<'_>]) -> Option<TexelMask> {
    if !lists.par_iter().all(|list| list.triangles.par_iter().all(|corners| list.in_image(corners).is_some())) {
        return None;
    }
    let inset = if size.max_element() <= LARGEST_PIXEL_ART { PIXEL_ART_INSET } else { CENTRE_INSET };
    // Every band looks at every triangle, so there are no more bands than threads.
    let band_height = (size.y as usize).div_ceil(rayon::current_num_threads());
    let mask = TexelMask::from_bands(size, band_height, |band| {
        for list in lists {
            for corners in list.triangles {
                let Some(triangle) = list.in_image(corners) else { continue };
                draw(band, size, triangle.map(|corner| corner * size.as_vec2()), inset);
            }
        }
    });
    mask.is_partial().then_some(mask)
}

fn draw(band: &mut Band<'_>, size: UVec2, [mut top, mut middle, mut bottom]: Triangle, inset: f32) {
    let rows = band.rows();
    let is_above = (top.y.max(middle.y).max(bottom.y).max(0.0) as usize) < rows.start;
    let is_below = top.y.min(middle.y).min(bottom.y).min(size.y as f32 - 1.0) as usize >= rows.end;
    if is_above || is_below {
        return;
    }
    put_in_order(&mut top, &mut middle);
    put_in_order(&mut middle, &mut bottom);
    put_in_order(&mut top, &mut middle);
    let longest_side =
        top.distance_squared(middle).max(middle.distance_squared(bottom)).max(bottom.distance_squared(top)).sqrt();
    let thickness_times_length = (middle - top).perp_dot(bottom - top).abs();
    if thickness_times_length <= longest_side {
        draw_sliver(band, size, [top, middle, bottom]);
    }

    let slope = |from: Vec2, to: Vec2| if to.y > from.y { (to.x - from.x) / (to.y - from.y) } else { 0.0 };
    let long_slope = slope(top, bottom);
    let upper_slope = slope(top, middle);
    let lower_slope = slope(middle, bottom);
    let span_at = |y: f32| {
        let long = top.x + (y - top.y) * long_slope;
        let short = middle.x + (y - middle.y) * if y < middle.y { upper_slope } else { lower_slope };
        if long < short { long..short } else { short..long }
    };
    let reached = texels_reached(top.y..bottom.y, inset, rows.end);
    let reached = reached.start.max(rows.start)..reached.end;
    if inset == CENTRE_INSET {
        let mut centre = reached.start as f32 + inset;
        for y in reached {
            band.set(texels_reached(span_at(if centre > top.y { centre } else { top.y }), inset, size.x as usize), y);
            centre += 1.0;
        }
        return;
    }
    for y in reached {
        let upper = (y as f32 + inset).max(top.y);
        let lower = (y as f32 + 1.0 - inset).min(bottom.y);
        let mut span = span_at(upper);
        for other in [span_at(lower), span_at(middle.y.max(upper).min(lower))] {
            span = span.start.min(other.start)..span.end.max(other.end);
        }
        band.set(texels_reached(span, inset, size.x as usize), y);
    }
}

#[inline]
fn put_in_order(upper: &mut Vec2, lower: &mut Vec2) {
    if upper.y.total_cmp(&lower.y).is_gt() {
        std::mem::swap(upper, lower);
    }
}

/// The rows or columns, below `limit`, into which a span reaches by `inset`.
#[inline]
fn texels_reached(span: Range<f32>, inset: f32, limit: usize) -> Range<usize> {
    let first = (span.start + inset) as u32;
    let end = (span.end + 1.0 - inset) as u32;
    first as usize..(end as usize).min(limit)
}

/// A triangle thinner than a texel may miss every centre. Faces that take their colour from a palette are mere points.
fn draw_sliver(band: &mut Band<'_>, size: UVec2, [a, b, c]: Triangle) {
    let centre = (a + b + c) / 3.0;
    for corner in [a, b, c] {
        let steps = (centre.distance(corner) * 2.0) as u32 + 1;
        for step in 0..steps {
            let texel = centre.lerp(corner, step as f32 / steps as f32).as_uvec2().min(size - 1);
            let x = texel.x as usize;
            if band.rows().contains(&(texel.y as usize)) {
                band.set(x..x + 1, texel.y as usize);
            }
        }
    }
}
