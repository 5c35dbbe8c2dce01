//! Clipping in homogeneous coordinates, before the divide.

use glam::{DMat4, DVec2, DVec4, dvec4};

use super::{Bounds, DepthRange};

pub const PLANE_NAMES: [&str; 6] = ["left", "right", "bottom", "top", "near", "far"];

/// One bit for each plane that a point is outside of, in the order of [`PLANE_NAMES`].
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Outcode(pub u8);

impl Outcode {
    pub fn names(self) -> Vec<&'static str> {
        (0..6).filter(|bit| self.0 >> bit & 1 != 0).map(|bit| PLANE_NAMES[bit]).collect()
    }
}

impl serde::Serialize for Outcode {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.names().serialize(serializer)
    }
}

/// The six planes of the canonical volume. A point is inside where its dot product with each is not negative.
#[derive(Clone, Copy, Debug)]
pub struct Planes(pub [DVec4; 6]);

impl Planes {
    pub fn new(range: DepthRange) -> Self {
        let (at_near, at_far) = range.ends();
        let deeper = (at_far - at_near).signum();
        let near = dvec4(0.0, 0.0, 1.0, -at_near) * deeper;
        let far = dvec4(0.0, 0.0, -1.0, at_far) * deeper;
        Self([DVec4::W + DVec4::X, DVec4::W - DVec4::X, DVec4::W + DVec4::Y, DVec4::W - DVec4::Y, near, far])
    }

    /// Around what is seen in a rectangle of pixels at any distance, for window coordinates before the divide.
    pub fn around_pixels(low: DVec2, high: DVec2) -> Self {
        let [left, right] = [dvec4(1.0, 0.0, 0.0, -low.x), dvec4(-1.0, 0.0, 0.0, high.x)];
        let [top, bottom] = [dvec4(0.0, 1.0, 0.0, -low.y), dvec4(0.0, -1.0, 0.0, high.y)];
        Self([left, right, top, bottom, DVec4::W, DVec4::W])
    }

    /// The same planes, for points in the space that `clip_from_source` starts from.
    pub fn seen_from(&self, clip_from_source: DMat4) -> Self {
        Self(self.0.map(|plane| clip_from_source.transpose() * plane))
    }

    pub fn outcode(&self, point: DVec4) -> Outcode {
        Outcode((0..6).map(|bit| u8::from(self.0[bit].dot(point) < 0.0) << bit).sum())
    }

    /// Whether a box lies wholly outside one of the planes.
    pub fn exclude(&self, bounds: &Bounds) -> bool {
        let centre = bounds.centre().extend(1.0);
        let half = bounds.size() / 2.0;
        self.0.iter().any(|plane| plane.dot(centre) + plane.truncate().abs().dot(half) < 0.0)
    }

    /// Whether a box lies wholly inside all the planes.
    pub fn include(&self, bounds: &Bounds) -> bool {
        let centre = bounds.centre().extend(1.0);
        let half = bounds.size() / 2.0;
        self.0.iter().all(|plane| plane.dot(centre) - plane.truncate().abs().dot(half) >= 0.0)
    }
}

/// Liang-Barsky: the interval of the segment from `start` (0) to `end` (1) that is inside every plane.
pub fn clip_segment(planes: &[DVec4], start: DVec4, end: DVec4) -> Option<[f64; 2]> {
    let mut enter = 0.0f64;
    let mut leave = 1.0f64;
    for plane in planes {
        let from = plane.dot(start);
        let to = plane.dot(end);
        match (from < 0.0, to < 0.0) {
            (true, true) => return None,
            (true, false) => enter = enter.max(from / (from - to)),
            (false, true) => leave = leave.min(from / (from - to)),
            (false, false) => {}
        }
    }
    (enter <= leave).then_some([enter, leave])
}

/// Sutherland-Hodgman: the part of a polygon that is inside every plane.
pub fn clip_polygon(planes: &[DVec4], corners: &[DVec4]) -> Vec<DVec4> {
    let mut polygon = corners.to_vec();
    for plane in planes {
        let mut kept = Vec::with_capacity(polygon.len() + 1);
        for (&start, &end) in polygon.iter().zip(polygon.iter().cycle().skip(1)) {
            let from = plane.dot(start);
            let to = plane.dot(end);
            if from >= 0.0 {
                kept.push(start);
            }
            if (from < 0.0 && to > 0.0) || (from > 0.0 && to < 0.0) {
                kept.push(start.lerp(end, from / (from - to)));
            }
        }
        polygon = kept;
    }
    polygon
}
