//! Axis-aligned boxes.

use glam::{BVec3, DMat3, DMat4, DVec3};

use super::Ray;

/// An axis-aligned box.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize)]
pub struct Bounds {
    /// The lowest corner.
    pub min: DVec3,
    /// The highest corner.
    pub max: DVec3,
}

impl Bounds {
    pub(crate) const EMPTY: Self = Self { min: DVec3::INFINITY, max: DVec3::NEG_INFINITY };

    pub(crate) fn around(points: impl IntoIterator<Item = DVec3>) -> Self {
        points.into_iter().fold(Self::EMPTY, |bounds, point| bounds.union(Self { min: point, max: point }))
    }

    #[inline]
    pub(crate) fn union(self, other: Self) -> Self {
        Self { min: self.min.min(other.min), max: self.max.max(other.max) }
    }

    /// The box around this one, once an affine transform has moved it.
    pub(crate) fn transformed(self, transform: DMat4) -> Self {
        let centre = transform.transform_point3(self.centre());
        let half = DMat3::from_mat4(transform).abs() * (self.size() / 2.0);
        Self { min: centre - half, max: centre + half }
    }

    /// What the two boxes share, if anything.
    pub(crate) fn intersection(self, other: Self) -> Option<Self> {
        let shared = Self { min: self.min.max(other.min), max: self.max.min(other.max) };
        shared.min.cmple(shared.max).all().then_some(shared)
    }

    #[inline]
    pub(crate) fn contains(&self, point: DVec3) -> bool {
        point.cmpge(self.min).all() && point.cmple(self.max).all()
    }

    /// Zero for a point inside.
    #[inline]
    pub(crate) fn distance_to(&self, point: DVec3) -> f64 {
        point.distance(point.max(self.min).min(self.max))
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.min.x > self.max.x
    }

    /// The middle of the box.
    pub fn centre(&self) -> DVec3 {
        if self.is_empty() { DVec3::ZERO } else { (self.min + self.max) / 2.0 }
    }

    /// The extent along each axis.
    pub fn size(&self) -> DVec3 {
        (self.max - self.min).max(DVec3::ZERO)
    }

    /// Half the diagonal. Never zero, so that a lone point still gives a scale to work at.
    pub(crate) fn radius(&self) -> f64 {
        let radius = self.size().length() / 2.0;
        let offset = self.centre().length();
        if radius > 1e-100 { radius.max(offset * 1e-13) } else { (offset * 1e-6).max(1.0) }
    }

    /// Bits 0, 1 and 2 of a corner's index choose the high side of x, y and z.
    pub(crate) fn corners(&self) -> [DVec3; 8] {
        std::array::from_fn(|i| DVec3::select(BVec3::new(i & 1 != 0, i & 2 != 0, i & 4 != 0), self.max, self.min))
    }

    /// The twelve edges, as indices into [`Self::corners`].
    pub(crate) fn edges() -> impl Iterator<Item = [usize; 2]> {
        (0..8).flat_map(|i| [1, 2, 4].into_iter().filter(move |bit| i & bit == 0).map(move |bit| [i, i | bit]))
    }

    /// The slab test.
    pub(crate) fn is_hit_by(&self, ray: &Ray) -> bool {
        // The padding keeps flat boxes, and rays that run along a face, from slipping through.
        let padding = self.size().max_element() * 1e-6 + f64::MIN_POSITIVE;
        let low = (self.min - ray.origin - padding) / ray.direction;
        let high = (self.max - ray.origin + padding) / ray.direction;
        let enter = low.min(high).max_element().max(ray.near);
        let leave = low.max(high).min_element().min(ray.far);
        enter <= leave
    }
}
