//! The outline and creases of a dense mesh, found in its depth map and its picture of normals.

use glam::{IVec2, UVec2, Vec3};

use crate::output::{DepthMap, Image};
use crate::viewing::View;

const DIRECTIONS: [IVec2; 4] = [IVec2::X, IVec2::Y, IVec2::NEG_X, IVec2::NEG_Y];
/// A step in depth is an outline if it is this many pixels deep, and this many times the slope beyond it.
const LEAST_STEP: f64 = 5.0;
const STEP_OVER_SLOPE: f64 = 3.0;
/// In degrees, from one pixel to the next.
const LEAST_CREASE: f32 = 28.0;
/// A crease bends this many times as much as the surface on each side, which tells it from a rough or tight curve.
const CREASE_OVER_CURVE: f32 = 3.0;

pub struct Outline<'a> {
    pub view: View,
    pub depths: &'a DepthMap,
    pub normals: &'a Image,
}

impl Outline<'_> {
    pub fn passes_through(&self, pixel: UVec2) -> bool {
        let pixel = pixel.as_ivec2();
        self.is_silhouette(pixel) || self.is_crease(pixel, IVec2::X) || self.is_crease(pixel, IVec2::Y)
    }

    /// The picture's border is repeated, so that it is no outline.
    fn clamped(&self, pixel: IVec2) -> UVec2 {
        pixel.max(IVec2::ZERO).as_uvec2().min(UVec2::from(self.normals.size()) - 1)
    }

    fn distance(&self, pixel: IVec2) -> Option<f64> {
        let pixel = self.clamped(pixel);
        let distance = self.depths.at(pixel.x, pixel.y);
        (distance != 0.0).then_some(distance.into())
    }

    fn normal(&self, pixel: IVec2) -> Vec3 {
        let pixel = self.clamped(pixel);
        let [red, green, blue, _] = self.normals.pixel(pixel.x, pixel.y).map(f32::from);
        (Vec3::new(red, green, blue) - 127.5).normalize()
    }

    /// Only the nearer side of a step counts, so the line is one pixel wide.
    fn is_silhouette(&self, pixel: IVec2) -> bool {
        let Some(own) = self.distance(pixel) else { return false };
        let pixel_size = self.view.height_at(own) / f64::from(self.view.size.y);
        DIRECTIONS.into_iter().any(|direction| {
            let Some(next) = self.distance(pixel + direction) else { return true };
            let Some(beyond) = self.distance(pixel + direction * 2) else { return false };
            let before = self.distance(pixel - direction).unwrap_or(own);
            let step = next - own;
            step > pixel_size * LEAST_STEP && step > (beyond - next) * STEP_OVER_SLOPE && step > (own - before) * 1.5
        })
    }

    fn is_crease(&self, pixel: IVec2, direction: IVec2) -> bool {
        let across = [-1, 0, 1, 2].map(|steps| pixel + direction * steps);
        if across.iter().any(|&at| self.distance(at).is_none()) {
            return false;
        }
        let bend = |first: usize| self.normal(across[first]).angle_between(self.normal(across[first + 1])).to_degrees();
        let is_sharp = bend(1) > LEAST_CREASE && bend(1) > bend(0).max(bend(2)) * CREASE_OVER_CURVE;
        is_sharp && !across.iter().any(|&at| self.is_silhouette(at))
    }
}
