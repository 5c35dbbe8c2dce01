//! Making mipmaps on the CPU, from only those texels that can be seen.

use std::borrow::Cow;
use std::ops::Range;
use std::sync::Arc;

use glam::UVec2;
use rayon::prelude::*;

use super::cutout::alpha_as_cover;
use super::halving::{Rows, Shares, Source, halve, level_size};
use super::padding::{Padding, Texels};
use super::texel_format::{AlphaUse, TexelFormat};
use super::texel_mask::TexelMask;
use crate::scene::Pixels;

const HALF_COVER: u8 = 128;
const ROWS_PER_TASK: usize = 32;
const COLOUR_CHANNELS: usize = 3;
const ALL_CHANNELS: usize = 4;

enum Storage {
    Own(Vec<[u8; 4]>),
    /// The image itself, which has four channels.
    Shared(Arc<Pixels>),
}

struct MipLevel {
    storage: Storage,
    size: UVec2,
    /// The texels that faces use, unless they all are.
    used: Option<TexelMask>,
    /// How much of each texel is used, in 255ths. Empty in the image itself, and where all are.
    shares: Vec<u8>,
    /// Of the used texels, those that alpha does not hide, unless it hides none.
    visible: Option<TexelMask>,
    /// A texel with less alpha is hidden.
    least_alpha: u8,
}

impl MipLevel {
    fn whole(storage: Storage, size: UVec2, used: Option<TexelMask>, format: TexelFormat) -> Self {
        let least_alpha = least_alpha(format);
        Self { storage, size, used, shares: Vec::new(), visible: None, least_alpha }
    }

    fn reduced<const CHANNELS: usize>(source: &Source<'_, CHANNELS>, format: TexelFormat, times: u32) -> Self {
        let size = level_size(source.size, times);
        let Rows { texels, mut shares } = halve(source, format, times);
        let mut used = None;
        if matches!(source.shares, Shares::All) {
            shares = Vec::new();
        } else {
            used = Some(TexelMask::from_fn(size, |x, y| shares[y * size.x as usize + x] > 0));
        }
        Self { storage: Storage::Own(texels), size, used, shares, visible: None, least_alpha: 1 }
    }

    fn texels(&self) -> Texels<'_> {
        let values = match &self.storage {
            Storage::Own(texels) => texels,
            Storage::Shared(pixels) => pixels.bytes().as_chunks().0,
        };
        Texels { values, size: self.size }
    }

    fn find_visible(&mut self) {
        let texels = self.texels();
        let is_used = |x, y| self.used.as_ref().is_none_or(|used| used.contains(x, y));
        let visible = TexelMask::from_fn(self.size, |x, y| texels.row(y)[x][3] >= self.least_alpha && is_used(x, y));
        self.visible = visible.is_partial().then_some(visible);
    }

    fn halved(&self, format: TexelFormat, times: u32) -> Self {
        let shares = match &self.used {
            None => Shares::All,
            Some(used) if self.shares.is_empty() => Shares::Mask(used),
            Some(_) => Shares::Bytes(&self.shares),
        };
        let source = Source { texels: self.texels().values, size: self.size, shares, least_alpha: self.least_alpha };
        Self::reduced(&source, format, times)
    }

    fn needs_padding(&self) -> bool {
        self.used.is_some() || self.visible.is_some()
    }

    fn padded_rows(&self, rows: Range<usize>, coarser: Texels<'_>) -> Vec<[u8; 4]> {
        let width = self.size.x as usize;
        let level = self.texels();
        let mut padded = vec![[0; 4]; rows.len() * width];
        padded.par_chunks_mut(width).zip(rows).with_min_len(ROWS_PER_TASK).for_each(|(row, y)| {
            row.copy_from_slice(level.row(y));
            if let Some(kept) = &self.used {
                Padding { level, coarser, kept }.fill_row::<ALL_CHANNELS>(y, row);
            }
            if let Some(kept) = &self.visible {
                Padding { level, coarser, kept }.fill_row::<COLOUR_CHANNELS>(y, row);
            }
        });
        padded
    }
}

/// The levels of an image from a chosen one down to one texel. Each is the same whichever is chosen.
pub struct MipChain {
    /// The first is padded only as it is read, which saves a copy of it.
    levels: Vec<MipLevel>,
}

impl MipChain {
    /// Texels outside `coverage` count for nothing, and are replaced at every level.
    pub fn new(image: Arc<Pixels>, format: TexelFormat, coverage: Option<TexelMask>, first_level: u32) -> Self {
        let has_holes = format.alpha != AlphaUse::Ignored
            && matches!(*image, Pixels::Rgba(_))
            && image.bytes().as_chunks::<4>().0.par_iter().any(|texel| texel[3] < u8::MAX);
        let mut levels = vec![make_first(image, format, coverage, has_holes, first_level)];
        while let Some(last) = levels.last_mut().filter(|last| last.size != UVec2::ONE) {
            if has_holes {
                last.find_visible();
            }
            let next = last.halved(format, 1);
            last.shares = Vec::new();
            levels.push(next);
        }
        for index in (1..levels.len() - 1).rev() {
            let level = &levels[index];
            if level.needs_padding() {
                let padded = level.padded_rows(0..level.size.y as usize, levels[index + 1].texels());
                levels[index].storage = Storage::Own(padded);
            }
        }
        Self { levels }
    }

    pub fn sizes(&self) -> Vec<UVec2> {
        self.levels.iter().map(|level| level.size).collect()
    }

    /// `level` counts from the chain's first.
    pub fn rows(&self, level: usize, rows: Range<usize>) -> Cow<'_, [[u8; 4]]> {
        let own = &self.levels[level];
        if level == 0 && self.levels.len() > 1 && own.needs_padding() {
            return own.padded_rows(rows, self.levels[1].texels()).into();
        }
        let width = own.size.x as usize;
        own.texels().values[rows.start * width..rows.end * width].into()
    }
}

fn make_first(
    image: Arc<Pixels>,
    format: TexelFormat,
    coverage: Option<TexelMask>,
    has_holes: bool,
    level: u32,
) -> MipLevel {
    let size = image.size();
    let storage = match (&*image, format.alpha) {
        (Pixels::Rgb(rgb), _) if level > 0 => {
            let shares = coverage.as_ref().map_or(Shares::All, Shares::Mask);
            let source = Source { texels: rgb.as_chunks::<3>().0, size, shares, least_alpha: least_alpha(format) };
            return MipLevel::reduced(&source, format, level);
        }
        (Pixels::Rgb(rgb), _) => {
            let texels = rgb.as_chunks().0.par_iter().map(|&[red, green, blue]| [red, green, blue, u8::MAX]);
            Storage::Own(texels.collect())
        }
        (Pixels::Rgba(rgba), AlphaUse::Cutout(cutoff)) if has_holes => {
            Storage::Own(alpha_as_cover(Texels::of(rgba), cutoff, coverage.as_ref()))
        }
        (Pixels::Rgba(_), _) => Storage::Shared(Arc::clone(&image)),
    };
    drop(image);
    let whole = MipLevel::whole(storage, size, coverage, format);
    if level == 0 { whole } else { whole.halved(format, level) }
}

fn least_alpha(format: TexelFormat) -> u8 {
    if matches!(format.alpha, AlphaUse::Cutout(_)) { HALF_COVER } else { 1 }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn levels_of(chain: &MipChain) -> Vec<Vec<[u8; 4]>> {
        let sizes = chain.sizes().into_iter().enumerate();
        sizes.map(|(level, size)| chain.rows(level, 0..size.y as usize).into()).collect()
    }

    #[test]
    fn a_chain_that_starts_lower_holds_the_same_levels() {
        let noise = |x: u32, y: u32| (x * 7919 + y * 104_729).wrapping_mul(2_654_435_761).to_le_bytes();
        for size in [UVec2::new(64, 32), UVec2::new(77, 45), UVec2::new(3, 50)] {
            let rgb = image::RgbImage::from_fn(size.x, size.y, |x, y| image::Rgb([1, 2, 3].map(|at| noise(x, y)[at])));
            let mask = TexelMask::from_fn(size, |x, y| (x / 5 + y / 7) % 3 > 0);
            for image in [Arc::new(Pixels::Rgb(rgb)), Arc::new(Pixels::from_fn(size, noise))] {
                for alpha in [AlphaUse::Ignored, AlphaUse::Blend, AlphaUse::Cutout(100)] {
                    for coverage in [None, Some(mask.clone())] {
                        let format = TexelFormat { srgb: true, alpha };
                        let chain = |first| MipChain::new(Arc::clone(&image), format, coverage.clone(), first);
                        let all = levels_of(&chain(0));
                        for first in 1..all.len() {
                            assert_eq!(levels_of(&chain(first as u32)), all[first..], "{size} {alpha:?} {first}");
                        }
                    }
                }
            }
        }
    }
}
