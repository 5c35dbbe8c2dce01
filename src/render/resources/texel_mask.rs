//! One bit for each texel of an image.

use std::ops::Range;

use glam::UVec2;
use rayon::prelude::*;

pub const WORD_BITS: usize = u64::BITS as usize;

/// Each bit of the index as 0 or 255, lowest first.
const BYTES_OF_BITS: [[u8; 8]; 256] = {
    let mut table = [[0; 8]; 256];
    let mut index = 0;
    while index < 256 * 8 {
        table[index / 8][index % 8] = ((index / 8) >> (index % 8) & 1) as u8 * u8::MAX;
        index += 1;
    }
    table
};

/// Each row starts on a new word, so that threads can fill rows apart. Bits past a row's end are clear.
#[derive(Clone)]
pub struct TexelMask {
    size: UVec2,
    words: Vec<u64>,
}

impl TexelMask {
    pub fn from_fn(size: UVec2, is_set: impl Fn(usize, usize) -> bool + Sync) -> Self {
        Self::from_bands(size, 1, |band| {
            let y = band.rows.start;
            for (index, word) in band.words.iter_mut().enumerate() {
                let first = index * WORD_BITS;
                for x in first..(first + WORD_BITS).min(size.x as usize) {
                    *word |= u64::from(is_set(x, y)) << (x - first);
                }
            }
        })
    }

    /// Starts clear, and has `draw` set bits in bands of rows, in parallel.
    pub fn from_bands(size: UVec2, band_height: usize, draw: impl Fn(&mut Band<'_>) + Sync) -> Self {
        let stride = (size.x as usize).div_ceil(WORD_BITS);
        let mut words = vec![0; stride * size.y as usize];
        words.par_chunks_mut(stride * band_height).enumerate().for_each(|(index, words)| {
            let first = index * band_height;
            draw(&mut Band { rows: first..first + words.len() / stride, stride, words });
        });
        Self { size, words }
    }

    pub fn row(&self, y: usize) -> &[u64] {
        let stride = (self.size.x as usize).div_ceil(WORD_BITS);
        &self.words[y * stride..][..stride]
    }

    #[inline]
    pub fn contains(&self, x: usize, y: usize) -> bool {
        self.row(y)[x / WORD_BITS] >> (x % WORD_BITS) & 1 == 1
    }

    /// Writes 255 for each texel of a row that is set, and 0 for the others.
    pub fn row_as_bytes(&self, y: usize, bytes: &mut [u8]) {
        let (whole, rest) = bytes.as_chunks_mut::<8>();
        for (groups, word) in whole.chunks_mut(WORD_BITS / 8).zip(self.row(y)) {
            for (bytes, bits) in groups.iter_mut().zip(word.to_le_bytes()) {
                *bytes = BYTES_OF_BITS[usize::from(bits)];
            }
        }
        for (x, byte) in (whole.len() * 8..).zip(rest) {
            *byte = u8::from(self.contains(x, y)) * u8::MAX;
        }
    }

    /// Whether some texels are set, and some are not.
    pub fn is_partial(&self) -> bool {
        let count: u64 = self.words.iter().map(|word| u64::from(word.count_ones())).sum();
        count > 0 && count < self.size.as_u64vec2().element_product()
    }

    /// One row of the mask, grown by `reach` texels each way.
    pub fn dilated_row(&self, y: usize, reach: usize) -> Vec<u64> {
        let mut column = self.row(y).to_vec();
        for other in y.saturating_sub(reach)..(y + reach + 1).min(self.size.y as usize) {
            for (word, bits) in column.iter_mut().zip(self.row(other)) {
                *word |= bits;
            }
        }
        let mut dilated = column.clone();
        for (index, word) in dilated.iter_mut().enumerate() {
            let before = index.checked_sub(1).map_or(0, |index| column[index]);
            let after = column.get(index + 1).copied().unwrap_or(0);
            for shift in 1..=reach {
                *word |= column[index] << shift | before >> (WORD_BITS - shift);
                *word |= column[index] >> shift | after << (WORD_BITS - shift);
            }
        }
        dilated
    }
}

/// Some rows of a mask that is being drawn.
pub struct Band<'a> {
    rows: Range<usize>,
    stride: usize,
    words: &'a mut [u64],
}

impl Band<'_> {
    pub fn rows(&self) -> Range<usize> {
        self.rows.clone()
    }

    #[inline]
    pub fn set(&mut self, columns: Range<usize>, y: usize) {
        let row = (y - self.rows.start) * self.stride;
        let mut x = columns.start;
        // Most spans of a dense mesh lie within one word.
        if x < columns.end && x / WORD_BITS == (columns.end - 1) / WORD_BITS {
            self.words[row + x / WORD_BITS] |= u64::MAX >> (WORD_BITS - (columns.end - x)) << (x % WORD_BITS);
            return;
        }
        while x < columns.end {
            let count = (columns.end - x).min(WORD_BITS - x % WORD_BITS);
            self.words[row + x / WORD_BITS] |= u64::MAX >> (WORD_BITS - count) << (x % WORD_BITS);
            x += count;
        }
    }
}
