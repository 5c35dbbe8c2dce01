//! Arrays with one value for each pixel, top row first.

use glam::UVec2;

/// Panics outside the picture.
pub fn index(size: UVec2, x: u32, y: u32) -> usize {
    assert!(x < size.x && y < size.y, "{x},{y} is outside a picture of {size}");
    y as usize * size.x as usize + x as usize
}

/// Copies `source` to `origin` in `target`, leaving out what does not fit.
pub fn paste<T: Copy>(target: &mut [T], size: UVec2, source: &[T], source_size: UVec2, origin: UVec2) {
    let left = origin.x.min(size.x) as usize;
    for (y, row) in (origin.y..size.y).zip(source.chunks(source_size.x as usize)) {
        let width = row.len().min(size.x as usize - left);
        let start = y as usize * size.x as usize + left;
        target[start..start + width].copy_from_slice(&row[..width]);
    }
}
