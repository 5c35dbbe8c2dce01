//! Which samples a triangle covers, decided as a GPU decides it: in whole numbers, by the top-left rule.

use glam::{DMat3, DVec2, DVec3, DVec4, I64Vec2, dvec2, dvec3};

use crate::viewing::clip::{Planes, clip_polygon};
use crate::viewing::{DepthRange, View};

/// Corners are snapped to this many steps in a pixel.
const SUBPIXELS: f64 = 256.0;
/// A triangle is only cut at the sides once it reaches this far in NDC, since cutting moves its edges a little.
const GUARD_BAND: f64 = 8.0;
const ONE_SAMPLE: [DVec2; 1] = [dvec2(0.5, 0.5)];
/// The standard pattern of Vulkan, Direct3D and Metal.
const FOUR_SAMPLES: [DVec2; 4] = [dvec2(0.375, 0.125), dvec2(0.875, 0.375), dvec2(0.125, 0.625), dvec2(0.625, 0.875)];

/// From a pixel's top left corner.
pub fn sample_offsets(samples: u32) -> &'static [DVec2] {
    if samples > 1 { &FOUR_SAMPLES } else { &ONE_SAMPLE }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Coverage {
    Inside,
    OnTopLeftEdge,
    OnOtherEdge,
    Outside,
}

impl Coverage {
    pub fn is_covered(self) -> bool {
        matches!(self, Self::Inside | Self::OnTopLeftEdge)
    }

    pub fn in_words(self) -> &'static str {
        match self {
            Self::Inside => "inside, so covered",
            Self::OnTopLeftEdge => "on a top or left edge, so covered",
            Self::OnOtherEdge => "on a bottom or right edge, so not covered",
            Self::Outside => "outside, so not covered",
        }
    }
}

/// In subpixels. Edges run clockwise on the screen.
#[derive(Clone, Copy)]
pub struct Edge {
    start: I64Vec2,
    end: I64Vec2,
}

impl Edge {
    /// In pixels.
    pub fn ends(self) -> [DVec2; 2] {
        [self.start, self.end].map(|end| end.as_dvec2() / SUBPIXELS)
    }

    /// A top edge is exactly level, with the triangle below it. A left edge has the triangle to its right.
    pub fn is_top_left(self) -> bool {
        let along = self.end - self.start;
        along.y < 0 || (along.y == 0 && along.x > 0)
    }

    /// The edge function, which is positive on the triangle's side.
    fn side_of(self, point: I64Vec2) -> i64 {
        (self.end - self.start).perp_dot(point - self.start)
    }
}

/// The share of each corner in what is interpolated at a point.
#[derive(Clone, Copy, Debug)]
pub struct Weights {
    pub screen: DVec3,
    /// The screen's weights, each divided by its corner's w, and scaled to add up to 1.
    pub perspective: DVec3,
}

/// A triangle as the rasteriser gets it.
pub struct ScreenTriangle {
    clip: [DVec4; 3],
    view: View,
    /// Of what clipping leaves. Empty if that has no area.
    edges: Vec<Edge>,
}

impl ScreenTriangle {
    /// The corners are in the world.
    pub fn new(view: &View, corners: [DVec3; 3]) -> Self {
        let clip = corners.map(|corner| view.clip_from_world(DepthRange::WebGpu) * corner.extend(1.0));
        let mut planes = Planes::new(DepthRange::WebGpu).0;
        for side in &mut planes[..4] {
            side.w = GUARD_BAND;
        }
        let snapped = |corner: DVec4| snap(view.pixel_of_clip(corner));
        let polygon = clip_polygon(&planes, &clip).into_iter().map(snapped).collect();
        Self { clip, view: *view, edges: clockwise_edges(polygon) }
    }

    pub fn edges(&self) -> &[Edge] {
        &self.edges
    }

    /// In pixels; `None` for one behind the eye.
    pub fn corners(&self) -> [Option<DVec2>; 3] {
        self.clip.map(|corner| (corner.w > 0.0).then(|| self.view.pixel_of_clip(corner)))
    }

    /// The corners of what lies within the picture, in pixels.
    pub fn in_picture(&self) -> Vec<DVec2> {
        let polygon = clip_polygon(&Planes::new(DepthRange::WebGpu).0, &self.clip);
        polygon.into_iter().map(|corner| self.view.pixel_of_clip(corner)).collect()
    }

    pub fn coverage(&self, sample: DVec2) -> Coverage {
        let point = snap(sample);
        if self.edges.is_empty() || self.edges.iter().any(|edge| edge.side_of(point) < 0) {
            return Coverage::Outside;
        }
        let mut coverage = Coverage::Inside;
        for edge in self.edges.iter().filter(|edge| edge.side_of(point) == 0) {
            if !edge.is_top_left() {
                return Coverage::OnOtherEdge;
            }
            coverage = Coverage::OnTopLeftEdge;
        }
        coverage
    }

    /// Solved before the divide, so it holds with a corner behind the eye. `None` for a triangle seen edge on.
    pub fn weights(&self, pixel: DVec2) -> Option<Weights> {
        let ndc = (pixel / self.view.size.as_dvec2() * 2.0 - 1.0) * dvec2(1.0, -1.0);
        let [a, b, c] = self.clip.map(|corner| dvec3(corner.x, corner.y, corner.w));
        let over_w = DMat3::from_cols(a, b, c).inverse() * ndc.extend(1.0);
        let screen = over_w * dvec3(a.z, b.z, c.z);
        let perspective = over_w / over_w.element_sum();
        perspective.is_finite().then_some(Weights { screen, perspective })
    }
}

fn snap(pixel: DVec2) -> I64Vec2 {
    (pixel * SUBPIXELS).map(f64::round_ties_even).as_i64vec2()
}

fn clockwise_edges(polygon: Vec<I64Vec2>) -> Vec<Edge> {
    let mut edges = Vec::new();
    for (&start, &end) in polygon.iter().zip(polygon.iter().cycle().skip(1)) {
        if start != end {
            edges.push(Edge { start, end });
        }
    }
    let twice_area: i64 = edges.iter().map(|edge| edge.side_of(polygon[0])).sum();
    match twice_area.signum() {
        0 => Vec::new(),
        1 => edges,
        _ => edges.into_iter().map(|edge| Edge { start: edge.end, end: edge.start }).collect(),
    }
}
