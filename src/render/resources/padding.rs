//! Giving texels that must not be seen the values of those that may, so that filtering cannot bring them in.

use glam::UVec2;

use super::texel_mask::{TexelMask, WORD_BITS};

/// A point on a face may be a texel away from the nearest centre that the face covers, and filtering reaches one more.
const REACH: usize = 2;
/// Every offset within reach, nearest first.
#[rustfmt::skip]
const NEIGHBOURS: [[isize; 2]; 24] = [
    [-1, 0], [1, 0], [0, -1], [0, 1], [-1, -1], [1, -1], [-1, 1], [1, 1],
    [-2, 0], [2, 0], [0, -2], [0, 2], [-2, -1], [2, -1], [-2, 1], [2, 1],
    [-1, -2], [1, -2], [-1, 2], [1, 2], [-2, -2], [2, -2], [-2, 2], [2, 2],
];

#[derive(Clone, Copy)]
pub struct Texels<'a> {
    pub values: &'a [[u8; 4]],
    pub size: UVec2,
}

impl<'a> Texels<'a> {
    pub fn of(image: &'a image::RgbaImage) -> Self {
        Self { values: image.as_raw().as_chunks().0, size: image.dimensions().into() }
    }

    #[inline]
    pub fn row(&self, y: usize) -> &'a [[u8; 4]] {
        &self.values[y * self.size.x as usize..][..self.size.x as usize]
    }
}

/// The pull of push-pull (Gortler et al., 1996), for one mip level.
pub struct Padding<'a> {
    pub level: Texels<'a>,
    /// The next level, already padded.
    pub coarser: Texels<'a>,
    pub kept: &'a TexelMask,
}

impl Padding<'_> {
    /// Replaces the first `CHANNELS` of each texel that is not kept: from a kept one nearby, or else the coarser level.
    pub fn fill_row<const CHANNELS: usize>(&self, y: usize, row: &mut [[u8; 4]]) {
        let near = self.kept.dilated_row(y, REACH);
        let coarser = self.coarser.row((y / 2).min(self.coarser.size.y as usize - 1));
        for (index, texels) in row.chunks_mut(WORD_BITS).enumerate() {
            let mut missing = !self.kept.row(y)[index] & u64::MAX >> (WORD_BITS - texels.len());
            while missing != 0 {
                let bit = missing.trailing_zeros() as usize;
                missing &= missing - 1;
                let x = index * WORD_BITS + bit;
                let neighbour = if near[index] >> bit & 1 == 1 { self.nearest_kept(x, y) } else { None };
                let source = neighbour.unwrap_or(coarser[(x / 2).min(coarser.len() - 1)]);
                texels[bit][..CHANNELS].copy_from_slice(&source[..CHANNELS]);
            }
        }
    }

    fn nearest_kept(&self, x: usize, y: usize) -> Option<[u8; 4]> {
        for [across, down] in NEIGHBOURS {
            let x = x.wrapping_add_signed(across);
            let y = y.wrapping_add_signed(down);
            if x < self.level.size.x as usize && y < self.level.size.y as usize && self.kept.contains(x, y) {
                return Some(self.level.row(y)[x]);
            }
        }
        None
    }
}
