//! The unseen floor that a world stands on.

use glam::{DMat3, DVec3};

use crate::viewing::Bounds;

/// How far framing looks past the model on the floor, as a share of [`Floor::size`].
const FRAMED_ROOM: f64 = 0.13;
/// How much a model's height counts toward [`Floor::size`].
const HEIGHT_WEIGHT: f64 = 0.6;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Floor {
    /// Under the middle of the model, at the height of its lowest point.
    pub centre: DVec3,
    /// Two level directions and then up, right-handed.
    pub axes: DMat3,
    /// The model's greater extent along the level directions.
    pub width: f64,
    pub height: f64,
}

impl Floor {
    /// `None` where there is nothing of any size to stand on it.
    pub fn under(tight_hull: &[DVec3], up: DVec3) -> Option<Self> {
        let (across, _) = up.any_orthonormal_pair();
        let axes = DMat3::from_cols(across, up.cross(across), up);
        let bounds = Bounds::around(tight_hull.iter().map(|&point| axes.transpose() * point));
        let extent = bounds.max - bounds.min;
        let centre = axes * bounds.centre().with_z(bounds.min.z);
        let floor = Self { centre, axes, width: extent.x.max(extent.y), height: extent.z };
        (!bounds.is_empty() && floor.size() > 0.0).then_some(floor)
    }

    pub fn up(&self) -> DVec3 {
        self.axes.z_axis
    }

    /// The length that the contact shadow's reach goes by.
    pub fn size(&self) -> f64 {
        self.width.max(self.height * HEIGHT_WEIGHT)
    }

    /// Points on the floor around the tight hull, which leave room in a picture for the darker part of its shadow.
    pub fn room_around(&self, tight_hull: &[DVec3]) -> Vec<DVec3> {
        let beside = |point: &DVec3| {
            let level = (*point - self.centre).reject_from_normalized(self.up());
            self.centre + level + level.normalize_or_zero() * self.size() * FRAMED_ROOM
        };
        tight_hull.iter().map(beside).collect()
    }
}
