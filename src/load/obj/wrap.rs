//! MTL repeats every texture unless told not to, but one that is laid on just once is not meant to meet its other edge.

use glam::Vec2;
use rayon::prelude::*;

use crate::geometry::Primitive;
use crate::scene::{Model, UV_SLACK, Wrap};

const VERTICES_PER_TASK: usize = 1 << 16;

#[derive(Clone, Copy)]
struct UvBounds {
    min: Vec2,
    max: Vec2,
}

impl UvBounds {
    const EMPTY: Self = Self { min: Vec2::INFINITY, max: Vec2::NEG_INFINITY };

    fn union(self, other: Self) -> Self {
        Self { min: self.min.min(other.min), max: self.max.max(other.max) }
    }
}

/// Clamps each map along the axes in which its material's faces stay within the image.
pub fn clamp_untiled_maps(model: &mut Model) {
    let mut bounds = vec![UvBounds::EMPTY; model.materials.len()];
    for run in model.runs_of(Primitive::Triangle) {
        if model.material(run.material).maps.iter().any(Option::is_some) {
            let vertices = model.indices(run).par_iter().with_min_len(VERTICES_PER_TASK);
            let uvs = vertices.filter_map(|&vertex| model.mesh.uvs.get(vertex as usize));
            let points = uvs.map(|&uv| UvBounds { min: uv, max: uv });
            let own = &mut bounds[run.material as usize];
            *own = own.union(points.reduce(|| UvBounds::EMPTY, UvBounds::union));
        }
    }
    for ((_, material), bounds) in model.materials.iter_mut().zip(bounds) {
        for map in material.maps.iter_mut().flatten() {
            // MTL only scales and shifts, so opposite corners stay opposite.
            let corners = [bounds.min, bounds.max].map(|corner| map.image_from_uv.transform_point2(corner));
            for (axis, wrap) in map.sampler.wrap.iter_mut().enumerate() {
                if corners.iter().all(|corner| (-UV_SLACK..=1.0 + UV_SLACK).contains(&corner[axis])) {
                    *wrap = Wrap::Clamp;
                }
            }
        }
    }
}
