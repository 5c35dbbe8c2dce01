//! Ordering opaque draws from near to far, so that the depth test saves shading, and with copies together.
//!
//! Of two faces in one plane, the one that is drawn later wins. So draws whose boxes touch keep their order: each goes
//! into a layer after those of the earlier ones that it touches. Within a layer, any order gives the same picture.

use std::collections::HashMap;

use glam::{DVec3, UVec3};

use super::call::DrawCall;
use crate::geometry::Primitive;
use crate::render::context::ViewContext;
use crate::render::culling::Precision;
use crate::viewing::Bounds;

/// A cell of the grid that holds more boxes is taken to be full, so that a heap of them takes no quadratic time.
const MOST_BOXES_IN_CELL: usize = 64;
/// On average.
const MOST_CELLS_PER_BOX: usize = 16;

/// `places` has the place in the world of each instance that the calls name.
pub fn near_to_far(calls: Vec<DrawCall>, places: &[usize], context: &ViewContext<'_>) -> Vec<DrawCall> {
    // An observer sees the world bent, where boxes that are apart may be pressed together.
    if calls.len() < 2 || context.warp.is_some() {
        return calls;
    }
    let view = &context.view;
    let precision = Precision::of(context);
    let box_of = |call: &DrawCall| {
        let instance = &context.world.instances[places[call.instance as usize]];
        precision.grown(call.bounds.transformed(instance.world_from_model), call.key.primitive != Primitive::Triangle)
    };
    let boxes: Vec<Bounds> = calls.iter().map(box_of).collect();
    let layers = layers(&boxes);
    let distances: Vec<f64> = boxes.iter().map(|bounds| view.distance_of(bounds.centre())).collect();
    let leaders = nearest_copies(&calls, &distances);
    let mut order: Vec<usize> = (0..calls.len()).collect();
    order.sort_by(|&a, &b| {
        let by_leader = || distances[leaders[a]].total_cmp(&distances[leaders[b]]).then(leaders[a].cmp(&leaders[b]));
        layers[a].cmp(&layers[b]).then_with(by_leader).then_with(|| distances[a].total_cmp(&distances[b]))
    });
    let mut calls: Vec<Option<DrawCall>> = calls.into_iter().map(Some).collect();
    order.into_iter().filter_map(|index| calls[index].take()).collect()
}

/// For each call, the nearest of those that draw the same thing.
fn nearest_copies(calls: &[DrawCall], distances: &[f64]) -> Vec<usize> {
    let mut kinds = HashMap::new();
    let mut nearest: Vec<usize> = Vec::new();
    let mut kind_of_each: Vec<usize> = Vec::with_capacity(calls.len());
    for (index, call) in calls.iter().enumerate() {
        let kind = match kind_of_each.last() {
            Some(&last) if calls[index - 1].subject() == call.subject() => last,
            _ => *kinds.entry(call.subject()).or_insert(nearest.len()),
        };
        if kind == nearest.len() {
            nearest.push(index);
        } else if distances[index] < distances[nearest[kind]] {
            nearest[kind] = index;
        }
        kind_of_each.push(kind);
    }
    kind_of_each.into_iter().map(|kind| nearest[kind]).collect()
}

#[derive(Clone, Default)]
struct Cell {
    boxes: Vec<u32>,
    /// No box that touches the cell goes into an earlier layer.
    least_layer: u32,
}

/// For each box, a layer after that of every earlier one that it touches.
fn layers(boxes: &[Bounds]) -> Vec<u32> {
    let grid = Grid::for_boxes(boxes);
    let mut cells = vec![Cell::default(); grid.size.element_product() as usize];
    let mut layers: Vec<u32> = Vec::with_capacity(boxes.len());
    for (index, bounds) in (0..).zip(boxes) {
        let mut layer = 0;
        for cell in grid.cells_of(bounds).map(|cell| &cells[cell]) {
            let touched = cell.boxes.iter().filter(|&&other| boxes[other as usize].intersection(*bounds).is_some());
            layer = touched.map(|&other| layers[other as usize] + 1).fold(layer.max(cell.least_layer), u32::max);
        }
        layers.push(layer);
        for cell in grid.cells_of(bounds) {
            let cell = &mut cells[cell];
            cell.boxes.push(index);
            if cell.boxes.len() > MOST_BOXES_IN_CELL {
                let after_each = cell.boxes.drain(..).map(|other| layers[other as usize] + 1);
                cell.least_layer = after_each.fold(cell.least_layer, u32::max);
            }
        }
    }
    layers
}

struct Grid {
    origin: DVec3,
    cell_size: f64,
    size: UVec3,
}

impl Grid {
    /// With cells a few times as wide as the median box, or as much wider as keeps the work linear.
    fn for_boxes(boxes: &[Bounds]) -> Self {
        const CELL_OVER_BOX: f64 = 2.0;
        let all = boxes.iter().copied().fold(Bounds::EMPTY, Bounds::union);
        let mut widths: Vec<f64> = boxes.iter().map(|bounds| bounds.size().max_element()).collect();
        let median = *widths.select_nth_unstable_by(boxes.len() / 2, f64::total_cmp).1;
        let mut cell_size = (median * CELL_OVER_BOX).max(all.size().max_element() / boxes.len() as f64);
        while cell_size.is_normal() && all.size().is_finite() {
            let size = (all.size() / cell_size).floor() + 1.0;
            let grid = Self { origin: all.min, cell_size, size: size.as_uvec3() };
            let visits = || boxes.iter().map(|bounds| grid.count_cells(bounds)).sum::<usize>();
            if size.element_product() <= boxes.len() as f64 && visits() <= boxes.len() * MOST_CELLS_PER_BOX {
                return grid;
            }
            cell_size *= 1.5;
        }
        Self { origin: DVec3::ZERO, cell_size: 1.0, size: UVec3::ONE }
    }

    fn cell_at(&self, point: DVec3) -> UVec3 {
        ((point - self.origin) / self.cell_size).as_uvec3().min(self.size - 1)
    }

    fn count_cells(&self, bounds: &Bounds) -> usize {
        (self.cell_at(bounds.max) + 1).saturating_sub(self.cell_at(bounds.min)).element_product() as usize
    }

    fn cells_of(&self, bounds: &Bounds) -> impl Iterator<Item = usize> + use<> {
        let first = self.cell_at(bounds.min);
        let last = self.cell_at(bounds.max);
        let size = self.size;
        let rows = (first.z..=last.z).flat_map(move |z| (first.y..=last.y).map(move |y| z * size.y + y));
        rows.flat_map(move |row| (first.x..=last.x).map(move |x| (row * size.x + x) as usize))
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::settings::tests::seeded;

    fn any_box() -> impl Strategy<Value = Bounds> {
        let size = prop_oneof![8 => [0..4u8, 0..4u8, 0..4u8], 1 => [0..60u8, 0..2u8, 0..60u8]];
        ([0..40u8, 0..40u8, 0..40u8], size).prop_map(|(min, size)| {
            let min = DVec3::from(min.map(f64::from));
            Bounds { min, max: min + DVec3::from(size.map(f64::from)) }
        })
    }

    proptest! {
        #![proptest_config(seeded(32))]

        #[test]
        fn boxes_that_touch_keep_their_order(boxes in prop::collection::vec(any_box(), 1..400)) {
            let layers = layers(&boxes);
            for later in 0..boxes.len() {
                for earlier in (0..later).filter(|&earlier| boxes[earlier].intersection(boxes[later]).is_some()) {
                    prop_assert!(layers[earlier] < layers[later]);
                }
            }
        }
    }

    #[test]
    fn boxes_that_are_apart_share_a_layer() {
        let cube = |index: u32| {
            let min = UVec3::new(index % 20, index / 20 % 20, index / 400).as_dvec3() * 1.1;
            Bounds { min, max: min + 1.0 }
        };
        assert_eq!(layers(&(0..8000).map(cube).collect::<Vec<_>>()).into_iter().max(), Some(0));
    }
}
