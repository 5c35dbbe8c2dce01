//! The ways to give a camera its window.

use glam::{DVec2, UVec2, dvec2};

/// What sets the size and centre of the view.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Lens {
    /// `fov` or `height`, centred.
    Plain,
    /// Left, right, bottom and top: on the near plane if that is set, else at distance 1.
    Window([f64; 4]),
    /// fx, fy, cx and cy for a picture of this size. They scale with the picture.
    Pinhole([f64; 4], UVec2),
}

impl Lens {
    /// The picture's width over its height, where the lens fixes it.
    pub fn fixed_aspect(&self) -> Option<f64> {
        match *self {
            Self::Plain => None,
            Self::Window([left, right, bottom, top]) => Some((right - left) / (top - bottom)),
            Self::Pinhole(_, size) => Some(f64::from(size.x) / f64::from(size.y)),
        }
    }
}

/// The low and high corners of a pinhole camera's window, at distance 1.
pub fn pinhole_window([fx, fy, cx, cy]: [f64; 4], size: UVec2) -> (DVec2, DVec2) {
    // OpenCV puts pixel centres on whole numbers, and its y runs down.
    let centre = dvec2(cx, cy) + 0.5;
    let focal = dvec2(fx, fy);
    let size = size.as_dvec2();
    let low = dvec2(-centre.x, centre.y - size.y) / focal;
    let high = dvec2(size.x - centre.x, centre.y) / focal;
    (low, high)
}
