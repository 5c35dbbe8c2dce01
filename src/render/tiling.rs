//! Dividing a picture into tiles that a device can draw.

use glam::UVec2;

use crate::settings::SettingError;

/// With the most supersampling, an f32 can still tell the samples of such a side apart.
const LONGEST_SIDE: u32 = 1 << 20;
/// The picture, its copy without alpha, and its file.
const PEAK_BYTES_PER_PIXEL: u64 = 12;

/// Refuses a picture that could not be held and written. Failing to get memory later on would abort the program.
pub fn check_size([width, height]: [u32; 2]) -> Result<UVec2, SettingError> {
    if width.max(height) > LONGEST_SIDE {
        let problem = format!("{width}x{height} is past the limit of {LONGEST_SIDE} pixels a side");
        return Err(SettingError::new("size", problem));
    }
    let bytes = u64::from(width) * u64::from(height) * PEAK_BYTES_PER_PIXEL;
    let mut trial = Vec::<u8>::new();
    if trial.try_reserve_exact(usize::try_from(bytes).unwrap_or(usize::MAX)).is_err() {
        let problem = format!("{width}x{height} needs {:.1} GB, and would run out of memory", bytes as f64 / 1e9);
        return Err(SettingError::new("size", problem));
    }
    // The compiler may otherwise drop an allocation that is never used.
    std::hint::black_box(&trial);
    Ok(UVec2::new(width, height))
}

/// A rectangle of a picture, and what is drawn to get it.
#[derive(Clone, Copy, Debug)]
pub struct Tile {
    /// In pixels of the finished picture.
    pub origin: UVec2,
    pub size: UVec2,
    /// The same with its margin, in pixels of the supersampled picture.
    pub drawn_origin: UVec2,
    pub drawn_size: UVec2,
}

impl Tile {
    pub fn whole(size: UVec2) -> Self {
        Self { origin: UVec2::ZERO, size, drawn_origin: UVec2::ZERO, drawn_size: size }
    }
}

#[derive(Clone, Copy)]
pub struct TileLimits {
    /// The device's.
    pub largest_side: u32,
    /// A picture with more is tiled though the device could hold it. A pixel takes some 40 bytes of targets.
    pub most_pixels: u64,
    pub tile_side: u32,
}

impl TileLimits {
    pub fn new(largest_side: u32) -> Self {
        Self { largest_side, most_pixels: 1 << 25, tile_side: largest_side.min(2560) }
    }

    /// Whether a picture can be drawn in one piece.
    pub fn hold(&self, size: UVec2) -> bool {
        size.max_element() <= self.largest_side && size.as_u64vec2().element_product() <= self.most_pixels
    }

    /// The tiles of a picture, row by row from the top left. `margin` is in supersampled pixels.
    ///
    /// All are drawn at one size, so that they share their targets: at the picture's border the margin moves inward.
    pub fn divide(&self, size: UVec2, supersample: u32, margin: u32) -> Vec<Tile> {
        let margin = margin.min(self.tile_side / 3);
        let whole = size * supersample;
        let longest_step = ((self.tile_side - margin * 2) / supersample).max(1);
        let step = size.map(|side| {
            let fits = side * supersample <= self.tile_side;
            if fits { side } else { side.div_ceil(side.div_ceil(longest_step)) }
        });
        let drawn_size = (step * supersample + margin * 2).min(whole);
        let mut tiles = Vec::new();
        for y in (0..size.y).step_by(step.y as usize) {
            for x in (0..size.x).step_by(step.x as usize) {
                let origin = UVec2::new(x, y);
                let drawn_origin = (origin * supersample).saturating_sub(UVec2::splat(margin)).min(whole - drawn_size);
                tiles.push(Tile { origin, size: step.min(size - origin), drawn_origin, drawn_size });
            }
        }
        tiles
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn tiles_cover_a_picture_once_and_have_their_margins() {
        let limits = TileLimits::new(100);
        for (size, supersample, margin) in [([1, 1], 16, 4), ([301, 77], 1, 0), ([99, 250], 3, 9), ([100, 101], 1, 30)]
        {
            let size = UVec2::from(size);
            let tiles = limits.divide(size, supersample, margin);
            assert_eq!(tiles.iter().map(|tile| tile.size.element_product()).sum::<u32>(), size.element_product());
            for tile in tiles {
                let low = (tile.origin * supersample).saturating_sub(UVec2::splat(margin));
                let high = ((tile.origin + tile.size) * supersample + margin).min(size * supersample);
                let drawn_high = tile.drawn_origin + tile.drawn_size;
                assert!(tile.drawn_origin.cmple(low).all() && drawn_high.cmpge(high).all(), "{tile:?}");
                assert!(tile.drawn_size.max_element() <= 100 && drawn_high.cmple(size * supersample).all());
            }
        }
    }
}
