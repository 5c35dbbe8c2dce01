//! Points around a world's instances, few enough to pass over for every view.

use glam::DVec3;

use crate::viewing::Bounds;

/// With no more boxes than this, each keeps its own corners.
const MOST_BOXES: usize = 256;
/// More are merged by the cell of a grid that their centres lie in. It has this many cells along each axis.
const CELLS: usize = 6;

/// Points whose convex hull holds these boxes, each of which is given by its corners.
pub fn hull_of(boxes: &[[DVec3; 8]]) -> Vec<DVec3> {
    if boxes.len() <= MOST_BOXES {
        return boxes.concat();
    }
    let whole = Bounds::around(boxes.as_flattened().iter().copied());
    let mut cells = [Bounds::EMPTY; CELLS * CELLS * CELLS];
    for &corners in boxes {
        let bounds = Bounds::around(corners);
        let share = (bounds.centre() - whole.min) / whole.size();
        let [x, y, z] = share.to_array().map(|share| ((share * CELLS as f64) as usize).min(CELLS - 1));
        let cell = &mut cells[(z * CELLS + y) * CELLS + x];
        *cell = cell.union(bounds);
    }
    cells.iter().filter(|cell| !cell.is_empty()).flat_map(Bounds::corners).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_few_points_hold_very_many_boxes_closely() {
        let on_ring = |index: u32| glam::DVec2::from_angle(index.into()).extend(0.0) * 100.0;
        let boxes: Vec<_> = (0..5000).map(on_ring).map(|min| Bounds { min, max: min + 1.0 }.corners()).collect();
        let hull = hull_of(&boxes);
        assert!(hull.len() <= CELLS * CELLS * 8);
        for direction in (0..20).map(on_ring) {
            let reach = |points: &[DVec3]| points.iter().map(|point| point.dot(direction)).fold(0.0, f64::max);
            assert!((1.0..1.2).contains(&(reach(&hull) / reach(boxes.as_flattened()))), "{direction}");
        }
    }
}
