//! Where things in the world fall in the coarse grid of occlusion culling.

use glam::{DMat3, DMat4, DVec2, DVec3, DVec4, UVec2};

use super::Precision;
use super::pyramid::CellRange;
use crate::viewing::{Bounds, DepthRange, View};

/// In pixels. Snapping and rounding move no trusted vertex farther.
pub const SLACK: f64 = 0.5;

/// The cells that a box may touch, and the depths that it may have in them.
pub struct Footprint {
    pub cells: CellRange,
    /// The nearest.
    pub depth: f32,
    pub farthest: f32,
}

/// An instance's model space, as the grid sees it.
pub struct ModelSpace {
    pub grid_from_model: DMat4,
    /// How far rounding may move a vertex, in the model.
    rounding: f64,
}

pub struct GridView {
    /// To x and y in cells, and reversed depth.
    grid_from_world: DMat4,
    pub size: UVec2,
    /// In pixels.
    pub cell_size: f64,
    /// As a depth.
    pub nearest_trusted: f64,
    precision: Precision,
}

impl GridView {
    /// `None` where rounding is too coarse to tell where anything falls.
    pub fn new(view: &View, cell_size: f64, precision: Precision) -> Option<Self> {
        let range = DepthRange::Reversed;
        let trusted = DVec3::NEG_Z * precision.nearest_trusted(SLACK / 2.0)?;
        let grid_from_window = DMat4::from_scale(DVec2::splat(1.0 / cell_size).extend(1.0));
        Some(Self {
            grid_from_world: grid_from_window * view.window_from_ndc(range) * view.clip_from_world(range),
            size: (view.size.as_dvec2() / cell_size).ceil().as_uvec2(),
            cell_size,
            nearest_trusted: view.frustum.clip_from_view(range).project_point3(trusted).z - precision.depth_step,
            precision,
        })
    }

    pub fn model_space(&self, world_from_model: DMat4) -> ModelSpace {
        let model_from_world = DMat3::from_mat4(world_from_model).inverse();
        let most_stretch = (0..3).map(|axis| model_from_world.row(axis).length()).fold(0.0, f64::max);
        ModelSpace {
            grid_from_model: self.grid_from_world * world_from_model,
            rounding: self.precision.rounding * most_stretch,
        }
    }

    /// `None` for a box that reaches behind the eye, or is not finite.
    pub fn footprint(&self, space: &ModelSpace, bounds: &Bounds) -> Option<Footprint> {
        let matrix = &space.grid_from_model;
        let centre = *matrix * bounds.centre().extend(1.0);
        let half = bounds.size() / 2.0 + space.rounding;
        let steps = [matrix.x_axis * half.x, matrix.y_axis * half.y, matrix.z_axis * half.z];
        let mut low = DVec3::INFINITY;
        let mut high = DVec3::NEG_INFINITY;
        for corner in 0..8 {
            let step = |axis: usize| if corner >> axis & 1 == 0 { -steps[axis] } else { steps[axis] };
            let point: DVec4 = centre + step(0) + step(1) + step(2);
            if point.w <= 0.0 || !point.is_finite() {
                return None;
            }
            low = low.min(point.project());
            high = high.max(point.project());
        }
        let margin = (SLACK + self.precision.mark_reach) / self.cell_size;
        let cell_at = |point: DVec2| point.as_uvec2().min(self.size - 1);
        Some(Footprint {
            cells: CellRange { first: cell_at(low.truncate() - margin), last: cell_at(high.truncate() + margin) },
            depth: (high.z.max(0.0) + self.precision.depth_step) as f32,
            farthest: low.z.max(0.0) as f32,
        })
    }

    /// For a box that may be anywhere.
    pub fn everywhere(&self) -> Footprint {
        Footprint { cells: CellRange { first: UVec2::ZERO, last: self.size - 1 }, depth: 1.0, farthest: 0.0 }
    }
}
