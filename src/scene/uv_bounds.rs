//! How far a material's faces reach in UV space, which tells a tiled texture from one that is laid on once.

use glam::{Affine2, Vec2};
use rayon::prelude::*;

use super::sampler::{UV_SLACK, Wrap};

const VERTICES_PER_TASK: usize = 1 << 16;

#[derive(Clone, Copy, Debug)]
pub struct UvBounds {
    min: Vec2,
    max: Vec2,
}

impl UvBounds {
    pub const EMPTY: Self = Self { min: Vec2::INFINITY, max: Vec2::NEG_INFINITY };

    pub fn around(uvs: &[Vec2], vertices: &[u32]) -> Self {
        let vertices = vertices.par_iter().with_min_len(VERTICES_PER_TASK);
        let points = vertices.filter_map(|&vertex| uvs.get(vertex as usize));
        points.map(|&uv| Self { min: uv, max: uv }).reduce(|| Self::EMPTY, Self::union)
    }

    pub fn union(self, other: Self) -> Self {
        Self { min: self.min.min(other.min), max: self.max.max(other.max) }
    }

    /// Clamps along the axes in which the faces stay within the image. `image_from_uv` may only scale and shift.
    pub fn wrap(self, image_from_uv: Affine2) -> [Wrap; 2] {
        let corners = [self.min, self.max].map(|corner| image_from_uv.transform_point2(corner));
        [0, 1].map(|axis| {
            let is_within = corners.iter().all(|corner| (-UV_SLACK..=1.0 + UV_SLACK).contains(&corner[axis]));
            if is_within { Wrap::Clamp } else { Wrap::Repeat }
        })
    }
}
