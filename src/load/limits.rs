//! The limits that the readers of OBJ, STL and PLY share.

use std::io;

use super::stream::past_limit;

pub const LONGEST_LINE: usize = 64 << 20;
/// Of one polygon.
pub const MOST_CORNERS: usize = 2_000_000;
/// Keeps every count, with its copies and markers, within 32 bits.
const MOST_ITEMS: usize = 1 << 30;

pub fn line_too_long() -> io::Error {
    past_limit(format!("a line is longer than the limit of {} MiB", LONGEST_LINE >> 20))
}

pub fn polygon_too_large() -> String {
    format!("a polygon has more corners than the limit of {MOST_CORNERS}")
}

/// `counts` are those of vertices, of pairs of corners, and the like.
pub fn check_counts(counts: &[usize]) -> Result<(), &'static str> {
    if counts.iter().any(|&count| count > MOST_ITEMS) {
        return Err("the model is past the limit of a billion vertices or two billion corners");
    }
    Ok(())
}
