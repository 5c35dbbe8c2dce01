//! The positions of a mesh, in as little memory as keeps them exact.

use glam::{DVec3, Vec3, Vec3A};
use rayon::prelude::*;

use super::bulk_vec;
use crate::viewing::Bounds;

/// How many one thread takes at a time.
const BLOCK: usize = 1 << 16;

/// Binary files nearly always hold `f32`, which is kept as it is. Every position is read as `f64`.
#[derive(Clone, Debug)]
pub struct Positions(Storage);

#[derive(Clone, Debug)]
enum Storage {
    Single(Vec<Vec3>),
    Double(Vec<DVec3>),
}

impl Positions {
    pub fn with_capacity(capacity: usize) -> Self {
        Self(Storage::Single(bulk_vec(capacity)))
    }

    #[inline]
    pub fn len(&self) -> usize {
        match &self.0 {
            Storage::Single(points) => points.len(),
            Storage::Double(points) => points.len(),
        }
    }

    /// Panics past the end, as indexing does.
    #[inline]
    pub fn at(&self, index: usize) -> DVec3 {
        match &self.0 {
            Storage::Single(points) => points[index].as_dvec3(),
            Storage::Double(points) => points[index],
        }
    }

    #[inline]
    pub fn get(&self, index: usize) -> Option<DVec3> {
        (index < self.len()).then(|| self.at(index))
    }

    /// From the first of these positions to the second, and from the second to the third.
    #[inline(always)]
    pub fn two_edges(&self, [a, b, c]: [u32; 3]) -> [Vec3A; 2] {
        match &self.0 {
            Storage::Single(points) => {
                let point = |index: u32| Vec3A::from(points[index as usize]);
                [point(b) - point(a), point(c) - point(b)]
            }
            Storage::Double(points) => {
                let point = |index: u32| points[index as usize];
                [(point(b) - point(a)).as_vec3a(), (point(c) - point(b)).as_vec3a()]
            }
        }
    }

    pub fn par_iter(&self) -> impl IndexedParallelIterator<Item = DVec3> {
        (0..self.len()).into_par_iter().map(|index| self.at(index))
    }

    pub fn push(&mut self, point: DVec3) {
        self.extend_from_slice(&[point]);
    }

    /// The first point that `f32` cannot hold widens them all.
    pub fn extend_from_slice(&mut self, added: &[DVec3]) {
        let fits = |point: &DVec3| point.as_vec3().as_dvec3() == *point || point.is_nan_mask().all();
        match &mut self.0 {
            Storage::Single(points) if added.iter().all(fits) => {
                points.extend(added.iter().map(|point| point.as_vec3()))
            }
            Storage::Single(points) => {
                let mut widened = bulk_vec(points.capacity());
                widened.extend(points.iter().map(|point| point.as_dvec3()));
                widened.extend_from_slice(added);
                self.0 = Storage::Double(widened);
            }
            Storage::Double(points) => points.extend_from_slice(added),
        }
    }

    /// Quick, since it only looks at sums; so it may also be false for finite points near the end of the range.
    pub fn are_surely_finite(&self) -> bool {
        match &self.0 {
            Storage::Single(points) => points.par_chunks(BLOCK).all(|block| block.iter().sum::<Vec3>().is_finite()),
            Storage::Double(points) => points.par_chunks(BLOCK).all(|block| block.iter().sum::<DVec3>().is_finite()),
        }
    }

    #[inline]
    pub fn bounds_of(&self, indices: impl Iterator<Item = u32>) -> Bounds {
        match &self.0 {
            Storage::Single(points) => {
                let mut min = Vec3A::INFINITY;
                let mut max = Vec3A::NEG_INFINITY;
                for index in indices {
                    let point = Vec3A::from(points[index as usize]);
                    min = min.min(point);
                    max = max.max(point);
                }
                Bounds { min: min.as_dvec3(), max: max.as_dvec3() }
            }
            Storage::Double(points) => Bounds::around(indices.map(|index| points[index as usize])),
        }
    }
}

impl Default for Positions {
    fn default() -> Self {
        Self::with_capacity(0)
    }
}

/// By value, however they are stored.
impl PartialEq for Positions {
    fn eq(&self, other: &Self) -> bool {
        self.len() == other.len() && (0..self.len()).all(|index| self.at(index) == other.at(index))
    }
}

impl From<Vec<Vec3>> for Positions {
    fn from(points: Vec<Vec3>) -> Self {
        Self(Storage::Single(points))
    }
}

impl From<Vec<DVec3>> for Positions {
    fn from(points: Vec<DVec3>) -> Self {
        Self(Storage::Double(points))
    }
}

impl<const COUNT: usize> From<[DVec3; COUNT]> for Positions {
    fn from(points: [DVec3; COUNT]) -> Self {
        Self(Storage::Double(points.into()))
    }
}

impl FromIterator<DVec3> for Positions {
    fn from_iter<Points: IntoIterator<Item = DVec3>>(points: Points) -> Self {
        Self(Storage::Double(points.into_iter().collect()))
    }
}

#[cfg(test)]
mod tests {
    use glam::dvec3;

    use super::*;

    #[test]
    fn positions_stay_narrow_only_while_that_is_exact() {
        let narrow = dvec3(f64::from(0.1_f32), -2.0, 0.5);
        for wide in [dvec3(0.0, 0.1, 0.0), dvec3(1e50, 0.0, 0.0), dvec3(0.0, 0.0, 1e-60)] {
            let mut positions = Positions::default();
            positions.extend_from_slice(&[narrow, DVec3::NAN]);
            assert!(matches!(positions.0, Storage::Single(_)));
            positions.push(wide);
            assert_eq!(positions.at(0), narrow);
            assert!(positions.at(1).is_nan());
            assert_eq!(positions.get(2), Some(wide));
            assert_eq!(positions.get(3), None);
        }
    }

    #[test]
    fn both_forms_agree() {
        let points = [dvec3(1.0, -2.0, 0.5), dvec3(-3.0, 4.0, 0.25), DVec3::splat(9.0)];
        let single = Positions::from(points.map(|point| point.as_vec3()).to_vec());
        let double = Positions::from(points);
        assert_eq!(single, double);
        for positions in [single, double] {
            let expected = Bounds { min: dvec3(-3.0, -2.0, 0.25), max: dvec3(1.0, 4.0, 0.5) };
            assert_eq!(positions.bounds_of(0..2), expected);
            assert_eq!(positions.bounds_of(0..0), Bounds::EMPTY);
        }
    }
}
