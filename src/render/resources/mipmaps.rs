//! Making mipmaps on the CPU, from only those texels that can be seen.

use std::borrow::Cow;
use std::ops::Range;

use glam::{UVec2, Vec4};
use rayon::prelude::*;

use super::cutout::alpha_as_cover;
use super::padding::{Padding, Texels};
use super::texel_mask::TexelMask;
use crate::settings::{LINEAR_OF_BYTE, byte_of_linear};

/// Keeps the colour of texels that are all transparent from being lost in a division by zero.
const LEAST_WEIGHT: f32 = 0.001;
const HALF_COVER: u8 = 128;
const ROWS_PER_TASK: usize = 32;
const COLOUR_CHANNELS: usize = 3;
const ALL_CHANNELS: usize = 4;

/// What a material does with an image's alpha.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum AlphaUse {
    /// It hides nothing, so every texel keeps its colour. The mipmaps do not keep it.
    Ignored,
    Blend,
    /// Texels below the cutoff are holes.
    Cutout(u8),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct TexelFormat {
    pub srgb: bool,
    pub alpha: AlphaUse,
}

struct MipLevel<'a> {
    texels: Cow<'a, [[u8; 4]]>,
    size: UVec2,
    /// The texels that faces use, unless they all are.
    used: Option<Cow<'a, TexelMask>>,
    /// How much of each texel is used, in 255ths. Empty in the first level, and where all are.
    shares: Vec<u8>,
    /// Of the used texels, those that alpha does not hide, unless it hides none.
    visible: Option<TexelMask>,
    /// A texel with less alpha is hidden.
    least_alpha: u8,
}

impl MipLevel<'_> {
    fn texels(&self) -> Texels<'_> {
        Texels { values: &self.texels, size: self.size }
    }

    fn find_visible(&mut self) {
        let texels = self.texels();
        let is_used = |x, y| self.used.as_ref().is_none_or(|used| used.contains(x, y));
        let visible = TexelMask::from_fn(self.size, |x, y| texels.row(y)[x][3] >= self.least_alpha && is_used(x, y));
        self.visible = visible.is_partial().then_some(visible);
    }

    fn halved(&self, format: TexelFormat) -> Self {
        let width = self.size.x as usize;
        match &self.used {
            None => self.halved_by(format, |_, _| u8::MAX),
            Some(used) if self.shares.is_empty() => self.halved_by(format, |x, y| u8::from(used.contains(x, y)) * 255),
            Some(_) => self.halved_by(format, |x, y| self.shares[y * width + x]),
        }
    }

    /// Colours are averaged in linear light, by how much of each texel is used and seen.
    fn halved_by(&self, format: TexelFormat, share_at: impl Fn(usize, usize) -> u8 + Sync) -> Self {
        let size = (self.size / 2).max(UVec2::ONE);
        let width = size.x as usize;
        let decode: [f32; 256] =
            if format.srgb { *LINEAR_OF_BYTE } else { std::array::from_fn(|byte| byte as f32 / 255.0) };
        let linear = |[red, green, blue, _]: [u8; 4]| {
            Vec4::new(decode[usize::from(red)], decode[usize::from(green)], decode[usize::from(blue)], 1.0)
        };
        let encode = |value: f32| if format.srgb { byte_of_linear(value) } else { (value * 255.0 + 0.5) as u8 };
        let visibility: [f32; 256] = std::array::from_fn(|alpha| match format.alpha {
            AlphaUse::Ignored => 1.0,
            _ if alpha < usize::from(self.least_alpha) => LEAST_WEIGHT,
            _ => alpha as f32,
        });
        let all_columns: Vec<_> = (0..width).map(|x| footprint(x, self.size.x, size.x)).collect();
        let source = self.texels();

        let mut texels = vec![[0; 4]; size.element_product() as usize];
        let mut shares = vec![0; texels.len()];
        let output_rows = texels.par_chunks_mut(width).zip(shares.par_chunks_mut(width));
        output_rows.with_min_len(ROWS_PER_TASK).enumerate().for_each(|(y, (row, row_shares))| {
            let rows = footprint(y, self.size.y, size.y);
            let may_be_plain = format.alpha == AlphaUse::Ignored && rows.end - rows.start == 2;
            let upper = source.row(rows.start);
            let lower = source.row(rows.end - 1);
            for (x, columns) in all_columns.iter().enumerate() {
                // Nearly every texel of a large image is made from four that weigh the same.
                if may_be_plain && columns.end - columns.start == 2 {
                    let left = columns.start;
                    let share_of = |y| share_at(left, y) & share_at(left + 1, y);
                    if share_of(rows.start) & share_of(rows.start + 1) == u8::MAX {
                        let upper_sum = linear(upper[left]) + linear(upper[left + 1]);
                        let mean = (upper_sum + linear(lower[left]) + linear(lower[left + 1])) / 4.0;
                        row[x] = [encode(mean.x), encode(mean.y), encode(mean.z), u8::MAX];
                        row_shares[x] = u8::MAX;
                        continue;
                    }
                }
                let mut colour_sum = Vec4::ZERO;
                let mut alpha_sum = 0;
                let mut share_sum = 0;
                for source_y in rows.clone() {
                    for source_x in columns.clone() {
                        let texel = source.row(source_y)[source_x];
                        let alpha = texel[3];
                        let share = share_at(source_x, source_y);
                        let weight = f32::from(share) * visibility[usize::from(alpha)];
                        colour_sum += linear(texel) * weight;
                        alpha_sum += u32::from(alpha) * u32::from(share);
                        share_sum += u32::from(share);
                    }
                }
                if share_sum > 0 {
                    let colour = colour_sum / colour_sum.w;
                    let alpha = (alpha_sum as f32 / share_sum as f32 + 0.5) as u8;
                    row[x] = [encode(colour.x), encode(colour.y), encode(colour.z), alpha];
                    row_shares[x] = ((share_sum as f32 / (rows.len() * columns.len()) as f32) as u8).max(1);
                }
            }
        });
        if self.used.is_none() {
            shares = Vec::new();
        }
        let used = self.used.is_some().then(|| TexelMask::from_fn(size, |x, y| shares[y * width + x] > 0));
        Self { texels: texels.into(), size, used: used.map(Cow::Owned), shares, visible: None, least_alpha: 1 }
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

/// Every level of an image, down to one texel.
pub struct MipChain<'a> {
    /// The first is padded only as it is read, which saves a copy of the whole image.
    levels: Vec<MipLevel<'a>>,
}

impl<'a> MipChain<'a> {
    /// Texels outside `coverage` count for nothing, and are replaced at every level.
    pub fn new(image: &'a image::RgbaImage, format: TexelFormat, coverage: Option<&'a TexelMask>) -> Self {
        let source = Texels::of(image);
        let has_holes = format.alpha != AlphaUse::Ignored && source.values.par_iter().any(|texel| texel[3] < u8::MAX);
        let texels = match format.alpha {
            AlphaUse::Cutout(cutoff) if has_holes => alpha_as_cover(source, cutoff, coverage).into(),
            _ => source.values.into(),
        };
        let used = coverage.map(Cow::Borrowed);
        let least_alpha = if matches!(format.alpha, AlphaUse::Cutout(_)) { HALF_COVER } else { 1 };
        let first = MipLevel { texels, size: source.size, used, shares: Vec::new(), visible: None, least_alpha };
        let mut levels = vec![first];
        while let Some(last) = levels.last_mut().filter(|last| last.size != UVec2::ONE) {
            if has_holes {
                last.find_visible();
            }
            let next = last.halved(format);
            last.shares = Vec::new();
            levels.push(next);
        }
        for index in (1..levels.len() - 1).rev() {
            let level = &levels[index];
            if level.needs_padding() {
                let padded = level.padded_rows(0..level.size.y as usize, levels[index + 1].texels());
                levels[index].texels = padded.into();
            }
        }
        Self { levels }
    }

    pub fn sizes(&self) -> Vec<UVec2> {
        self.levels.iter().map(|level| level.size).collect()
    }

    /// Whether [`Self::rows`] has to make a copy.
    pub fn pads_on_reading(&self, level: usize) -> bool {
        level == 0 && self.levels.len() > 1 && self.levels[0].needs_padding()
    }

    pub fn rows(&self, level: usize, rows: Range<usize>) -> Cow<'_, [[u8; 4]]> {
        let own = &self.levels[level];
        if self.pads_on_reading(level) {
            return own.padded_rows(rows, self.levels[level + 1].texels()).into();
        }
        let width = own.size.x as usize;
        own.texels[rows.start * width..rows.end * width].into()
    }
}

/// The rows or columns that one of the next level covers. At an odd size some take three, so that none is dropped.
fn footprint(index: usize, from: u32, to: u32) -> Range<usize> {
    let edge = |index: usize| index * from as usize / to as usize;
    edge(index)..edge(index + 1)
}
