//! Ordering things as the leaves of a k-d tree, so that neighbours in the order are neighbours in space.

use glam::{Vec3, Vec3A};

/// Fewer items than this are not worth another thread.
const SMALLEST_TASK: usize = 1 << 14;
/// How many items decide which axis is the longest.
const AXIS_SAMPLES: usize = 128;

#[derive(Clone, Copy)]
pub struct Placed {
    pub position: Vec3,
    pub number: u32,
}

/// Afterwards, each chunk of `leaf_size` items is one cell of the tree. So is each chunk of 2, 4, 8... times as many.
pub fn kd_sort(items: &mut [Placed], leaf_size: usize) {
    if items.len() <= leaf_size {
        return;
    }
    let middle = items.len().div_ceil(leaf_size).next_power_of_two() / 2 * leaf_size;
    let axis = longest_axis(items);
    items.select_nth_unstable_by(middle, |a, b| a.position[axis].total_cmp(&b.position[axis]));
    let (low, high) = items.split_at_mut(middle);
    if middle < SMALLEST_TASK {
        kd_sort(low, leaf_size);
        kd_sort(high, leaf_size);
    } else {
        rayon::join(|| kd_sort(low, leaf_size), || kd_sort(high, leaf_size));
    }
}

fn longest_axis(items: &[Placed]) -> usize {
    let mut low = Vec3A::INFINITY;
    let mut high = Vec3A::NEG_INFINITY;
    for item in items.iter().step_by(items.len() / AXIS_SAMPLES + 1) {
        low = low.min(item.position.into());
        high = high.max(item.position.into());
    }
    (high - low).max_position()
}
