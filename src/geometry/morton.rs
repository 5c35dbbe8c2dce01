//! Morton codes. Sorting by them keeps neighbours together.

use glam::DVec3;

use crate::viewing::Bounds;

const LAST_CELL: u32 = 1023;

/// Interleaves ten bits of each coordinate of a position within a box.
pub fn morton_code(position: DVec3, within: &Bounds) -> u32 {
    let share = (position - within.min) / within.size().max_element();
    let [x, y, z] = (share * f64::from(LAST_CELL)).as_uvec3().to_array().map(|cell| spread(cell.min(LAST_CELL)));
    x | y << 1 | z << 2
}

/// Moves each of ten bits to three times its place.
fn spread(mut bits: u32) -> u32 {
    for (shift, mask) in [(16, 0x0300_00ff), (8, 0x0300_f00f), (4, 0x030c_30c3), (2, 0x0924_9249)] {
        bits = (bits | bits << shift) & mask;
    }
    bits
}
