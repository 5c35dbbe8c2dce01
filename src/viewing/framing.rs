//! How far away, how tall or how wide a view must be to show a whole model.

use std::f64::consts::{PI, TAU};

use glam::{DMat3, DVec2, DVec3, UVec2};

use super::Bounds;

/// The share of the picture that the model fills, in the tighter direction.
const FILL: f64 = 0.9;
/// Newton's method finds the middle in two or three.
const CENTRING_STEPS: usize = 5;
/// A swept shape is cut into this many bands, each held by a prism with this many sides.
const SWEEP_BANDS: usize = 128;
const SWEEP_SIDES: usize = 72;

/// The points that must be in view.
pub struct Framing {
    /// Along the picture plane's right, up and back, measured from the target.
    points: Vec<DVec3>,
    bounds: Bounds,
}

impl Framing {
    pub fn new(hull: &[DVec3], basis: DMat3, target: DVec3) -> Self {
        let view_from_world = basis.transpose();
        let points = hull.iter().map(|point| view_from_world * (*point - target)).collect();
        Self { points, bounds: Bounds::around(hull.iter().copied()) }
    }

    /// A distance from the target that leaves every point beyond the near plane.
    fn clearance(&self, near: Option<f64>) -> f64 {
        self.front() + (self.bounds.radius() * 0.1).max(near.unwrap_or(0.0) * 1.01)
    }

    /// How far the points reach from the target toward the eye.
    fn front(&self) -> f64 {
        self.points.iter().map(|point| point.z).fold(0.0, f64::max)
    }

    /// In a parallel projection the distance does not change the picture, so the eye only stands well clear.
    pub fn parallel_distance(&self, near: Option<f64>) -> f64 {
        self.clearance(near).max(self.front() + self.bounds.radius() * 2.0)
    }

    /// The least distance at which the points fit the window from `low` to `high`, with the target at `aim` in it.
    pub fn perspective_distance(&self, low: DVec2, high: DVec2, aim: DVec2, near: Option<f64>) -> f64 {
        let centre = (low + high) / 2.0;
        let half = (high - low) / 2.0 * FILL;
        let mut distance = self.clearance(near);
        for point in &self.points {
            for (side, outward) in [(centre - half, -1.0), (centre + half, 1.0)] {
                let needed = (point.truncate() + side * point.z) / (side - aim);
                // Backing away only helps with a side that slopes outward from the line to the target.
                let opening = (side - aim) * outward;
                for axis in 0..2 {
                    if opening[axis] > 1e-9 {
                        distance = distance.max(needed[axis]);
                    }
                }
            }
        }
        let is_one_point = self.bounds.size() == DVec3::ZERO;
        if is_one_point { distance.max(self.bounds.radius()) } else { distance }
    }

    /// The move of the target, across the picture, after which the points fit the window from nearest and lie in its
    /// middle. The target is seen at the window's centre.
    pub fn perspective_centring(&self, low: DVec2, high: DVec2, near: Option<f64>) -> DVec2 {
        if self.bounds.size() == DVec3::ZERO {
            return DVec2::ZERO;
        }
        let centre = (low + high) / 2.0;
        let half = (high - low) / 2.0 * FILL;
        // Slide each side of the frustum in until it touches a point. Opposite sides then meet at the nearest eye.
        let mut low_side = DVec2::INFINITY;
        let mut high_side = DVec2::NEG_INFINITY;
        for point in &self.points {
            low_side = low_side.min(point.truncate() + (centre - half) * point.z);
            high_side = high_side.max(point.truncate() + (centre + half) * point.z);
        }
        let distance = ((high_side - low_side) / (half * 2.0)).max_element().max(self.clearance(near));
        let least = high_side - (centre + half) * distance;
        let most = low_side - (centre - half) * distance;

        // The looser direction leaves the eye a range, in which one place gives equal margins.
        let mut eye = (least + most) / 2.0;
        for _ in 0..CENTRING_STEPS {
            let step = [0, 1].map(|axis| self.step_to_middle(eye.extend(distance), axis, centre[axis]));
            eye = (eye + DVec2::from(step)).max(least).min(most);
        }
        eye + centre * distance
    }

    /// The move of the eye along an axis that puts the two outermost points evenly about the slope `middle`.
    fn step_to_middle(&self, eye: DVec3, axis: usize, middle: f64) -> f64 {
        let depth = |point: &DVec3| eye.z - point.z;
        let slope = |point: &DVec3| (point[axis] - eye[axis]) / depth(point);
        let by_slope = |a: &&DVec3, b: &&DVec3| slope(a).total_cmp(&slope(b));
        let Some(first) = self.points.iter().min_by(by_slope) else { return 0.0 };
        let Some(last) = self.points.iter().max_by(by_slope) else { return 0.0 };
        (slope(first) + slope(last) - 2.0 * middle) / (1.0 / depth(first) + 1.0 / depth(last))
    }

    /// The move of the target, across the picture, that puts the points in the middle of a parallel view.
    pub fn parallel_centring(&self, slant: DVec2) -> DVec2 {
        let projected = self.points.iter().map(|point| (point.truncate() - slant * point.z).extend(0.0));
        Bounds::around(projected).centre().truncate()
    }

    /// The height of a parallel view that holds the points.
    pub fn height(&self, size: UVec2, slant: DVec2) -> f64 {
        let projected = self.points.iter().map(|point| point.truncate() - slant * point.z);
        let height = half_height(size, projected) * 2.0;
        let radius = self.bounds.radius();
        if height > radius * 1e-9 { height } else { radius }
    }

    /// The field of view that holds the points. `target` is in view space.
    pub fn fov(&self, size: UVec2, target: DVec3) -> f64 {
        let slope = |point: DVec3| point.truncate() / (-point.z).max(f64::MIN_POSITIVE);
        let slopes = self.points.iter().map(|&point| slope(point + target) - slope(target));
        half_height(size, slopes).atan().to_degrees() * 2.0
    }
}

/// Half the height of the smallest centred window, shaped like `size`, that holds the points with a margin.
fn half_height(size: UVec2, points: impl Iterator<Item = DVec2>) -> f64 {
    let aspect = f64::from(size.x) / f64::from(size.y);
    points.map(|point| point.y.abs().max(point.x.abs() / aspect)).fold(0.0, f64::max) / FILL
}

/// Points whose convex hull holds `points` at every angle of a turn about the unit `axis` through `centre`.
pub fn swept(points: &[DVec3], centre: DVec3, axis: DVec3) -> Vec<DVec3> {
    // The profile has the distance from the axis as x, and the height along it as y.
    let in_profile = |point: &DVec3| {
        let offset = *point - centre;
        DVec3::new(offset.reject_from_normalized(axis).length(), offset.dot(axis), 0.0)
    };
    let whole = Bounds::around(points.iter().map(in_profile));
    let mut bands = [Bounds::EMPTY; SWEEP_BANDS];
    for point in points.iter().map(in_profile) {
        let place = (point.y - whole.min.y) / whole.size().y * SWEEP_BANDS as f64;
        let band = &mut bands[(place as usize).min(SWEEP_BANDS - 1)];
        *band = band.union(Bounds { min: point, max: point });
    }

    let (across, along) = axis.any_orthonormal_pair();
    // The corners of a polygon lie outside the circle that its sides touch.
    let widening = 1.0 / (PI / SWEEP_SIDES as f64).cos();
    let mut swept = Vec::new();
    for side in 0..SWEEP_SIDES {
        let turn = DVec2::from_angle(TAU * side as f64 / SWEEP_SIDES as f64) * widening;
        let outward = across * turn.x + along * turn.y;
        for band in bands.iter().filter(|band| !band.is_empty()) {
            swept.extend([band.min.y, band.max.y].map(|height| centre + axis * height + outward * band.max.x));
        }
    }
    swept
}
