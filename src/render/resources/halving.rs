//! Halving an image once or several times, a few rows at a time, so that the levels between are never held.

use std::ops::Range;

use glam::{UVec2, Vec4};
use rayon::prelude::*;

use super::texel_format::{AlphaUse, TexelFormat};
use super::texel_mask::TexelMask;
use crate::settings::{LINEAR_OF_BYTE, byte_of_linear};

/// Keeps the colour of texels that are all transparent from being lost in a division by zero.
const LEAST_WEIGHT: f32 = 0.001;
/// Of the source.
const ROWS_PER_TASK: usize = 64;

/// How much of each texel faces use.
#[derive(Clone, Copy)]
pub enum Shares<'a> {
    All,
    Mask(&'a TexelMask),
    /// In 255ths.
    Bytes(&'a [u8]),
}

/// An image of three or four channels.
pub struct Source<'a, const CHANNELS: usize> {
    pub texels: &'a [[u8; CHANNELS]],
    pub size: UVec2,
    pub shares: Shares<'a>,
    /// A texel with less alpha is hidden.
    pub least_alpha: u8,
}

/// Rows of texels, with the share of each that is used, in 255ths.
#[derive(Clone, Default)]
pub struct Rows {
    pub texels: Vec<[u8; 4]>,
    pub shares: Vec<u8>,
}

pub fn level_size(size: UVec2, level: u32) -> UVec2 {
    (size >> level).max(UVec2::ONE)
}

/// Colours are averaged in linear light, by how much of each texel is used and seen. `times` is at least 1.
pub fn halve<const CHANNELS: usize>(source: &Source<'_, CHANNELS>, format: TexelFormat, times: u32) -> Rows {
    let step =
        |level| Step::new(level_size(source.size, level), format, if level == 0 { source.least_alpha } else { 1 });
    let steps: Vec<Step> = (0..times).map(step).collect();
    let size = level_size(source.size, times);
    let count = size.element_product() as usize;
    let mut halved = Rows { texels: vec![[0; 4]; count], shares: vec![0; count] };
    let rows = halved.texels.par_chunks_mut(size.x as usize).zip(halved.shares.par_chunks_mut(size.x as usize));
    rows.enumerate().with_min_len((ROWS_PER_TASK >> times).max(1)).for_each_init(
        || vec![Rows::default(); steps.len()],
        |scratch, (y, (texels, shares))| make_row(source, &steps, scratch, y, texels, shares),
    );
    halved
}

/// Makes one row of what the last step gives. `scratch` has a place for the rows that each step reads.
fn make_row<const CHANNELS: usize>(
    source: &Source<'_, CHANNELS>,
    steps: &[Step],
    scratch: &mut [Rows],
    y: usize,
    texels: &mut [[u8; 4]],
    shares: &mut [u8],
) {
    let Some((step, earlier_steps)) = steps.split_last() else { return };
    let Some((finer, earlier_scratch)) = scratch.split_last_mut() else { return };
    let rows = footprint(y, step.from.y);
    let width = step.from.x as usize;
    finer.shares.resize(rows.len() * width, u8::MAX);
    if earlier_steps.is_empty() {
        let range = rows.start * width..rows.end * width;
        match source.shares {
            Shares::All => {}
            Shares::Bytes(bytes) => finer.shares.copy_from_slice(&bytes[range.clone()]),
            Shares::Mask(mask) => {
                for (y, row) in rows.zip(finer.shares.chunks_mut(width)) {
                    mask.row_as_bytes(y, row);
                }
            }
        }
        step.halve_rows(&source.texels[range], &finer.shares, texels, shares);
        return;
    }
    finer.texels.resize(rows.len() * width, [0; 4]);
    for (y, (texels, shares)) in rows.zip(finer.texels.chunks_mut(width).zip(finer.shares.chunks_mut(width))) {
        make_row(source, earlier_steps, earlier_scratch, y, texels, shares);
    }
    step.halve_rows(&finer.texels, &finer.shares, texels, shares);
}

/// From one level to the next.
struct Step {
    from: UVec2,
    format: TexelFormat,
    linear_of_byte: [f32; 256],
    /// By alpha.
    visibility: [f32; 256],
}

impl Step {
    fn new(from: UVec2, format: TexelFormat, least_alpha: u8) -> Self {
        let linear_of_byte =
            if format.srgb { *LINEAR_OF_BYTE } else { std::array::from_fn(|byte| byte as f32 / 255.0) };
        let visibility = std::array::from_fn(|alpha| match format.alpha {
            AlphaUse::Ignored => 1.0,
            _ if alpha < usize::from(least_alpha) => LEAST_WEIGHT,
            _ => alpha as f32,
        });
        Self { from, format, linear_of_byte, visibility }
    }

    /// Makes one row from the one, two or three that it covers.
    fn halve_rows<const CHANNELS: usize>(
        &self,
        finer: &[[u8; CHANNELS]],
        finer_shares: &[u8],
        texels: &mut [[u8; 4]],
        shares: &mut [u8],
    ) {
        let width = self.from.x as usize;
        let may_be_plain = self.format.alpha == AlphaUse::Ignored && finer.len() == 2 * width;
        // At an odd width, only the last texel covers three columns.
        let pairs = if may_be_plain { (width / 2).saturating_sub(width % 2) } else { 0 };
        let lower_start = finer.len() - width;
        let upper = finer.as_chunks::<2>().0;
        let lower = finer[lower_start..].as_chunks::<2>().0;
        let upper_shares = &finer_shares[..pairs * 2];
        let lower_shares = &finer_shares[lower_start..][..pairs * 2];
        let mut x = 0;
        while x < texels.len() {
            // Nearly every texel of a large image is made from four that weigh the same, or from none.
            let start = (x * 2).min(pairs * 2);
            let run_of = |share| run_length(&upper_shares[start..], &lower_shares[start..], share) / 2;
            let plain = x..x + run_of(u8::MAX);
            let unused = x..x + run_of(0);
            if !plain.is_empty() {
                self.average(&upper[x..], &lower[x..], &mut texels[plain.clone()]);
                x = plain.end;
                shares[plain].fill(u8::MAX);
            } else if !unused.is_empty() {
                texels[unused.clone()].fill([0; 4]);
                x = unused.end;
                shares[unused].fill(0);
            } else {
                self.weigh(finer, finer_shares, x, &mut texels[x], &mut shares[x]);
                x += 1;
            }
        }
    }

    #[inline(never)]
    fn average<const CHANNELS: usize>(
        &self,
        upper: &[[[u8; CHANNELS]; 2]],
        lower: &[[[u8; CHANNELS]; 2]],
        texels: &mut [[u8; 4]],
    ) {
        for (texel, (upper, lower)) in texels.iter_mut().zip(upper.iter().zip(lower)) {
            let mean = |channel: usize| {
                let linear = |texel: &[u8; CHANNELS]| self.linear_of_byte[usize::from(texel[channel])];
                self.encode((linear(&upper[0]) + linear(&upper[1]) + linear(&lower[0]) + linear(&lower[1])) / 4.0)
            };
            *texel = [mean(0), mean(1), mean(2), u8::MAX];
        }
    }

    #[inline(never)]
    fn weigh<const CHANNELS: usize>(
        &self,
        finer: &[[u8; CHANNELS]],
        finer_shares: &[u8],
        x: usize,
        texel: &mut [u8; 4],
        share: &mut u8,
    ) {
        let columns = footprint(x, self.from.x);
        let mut colour_sum = Vec4::ZERO;
        let mut alpha_sum = 0;
        let mut share_sum = 0;
        let mut count = 0;
        let mut row_start = 0;
        while row_start < finer.len() {
            for index in row_start + columns.start..row_start + columns.end {
                let linear = |channel: usize| self.linear_of_byte[usize::from(finer[index][channel])];
                let alpha = finer[index].get(3).copied().unwrap_or(u8::MAX);
                let share = finer_shares[index];
                let weight = f32::from(share) * self.visibility[usize::from(alpha)];
                colour_sum += Vec4::new(linear(0), linear(1), linear(2), 1.0) * weight;
                alpha_sum += u32::from(alpha) * u32::from(share);
                share_sum += u32::from(share);
                count += 1;
            }
            row_start += self.from.x as usize;
        }
        if share_sum == 0 {
            *texel = [0; 4];
            *share = 0;
            return;
        }
        let colour = colour_sum / colour_sum.w;
        let alpha = (alpha_sum as f32 / share_sum as f32 + 0.5) as u8;
        *texel = [self.encode(colour.x), self.encode(colour.y), self.encode(colour.z), alpha];
        *share = ((share_sum as f32 / count as f32) as u8).max(1);
    }

    #[inline]
    fn encode(&self, linear: f32) -> u8 {
        if self.format.srgb { byte_of_linear(linear) } else { (linear * 255.0 + 0.5) as u8 }
    }
}

/// How many columns at the start of two rows hold only `share`.
#[inline]
fn run_length(upper: &[u8], lower: &[u8], share: u8) -> usize {
    const BLOCK: usize = 16;
    let blocks = upper.as_chunks::<BLOCK>().0.iter().zip(lower.as_chunks::<BLOCK>().0);
    let start =
        blocks.take_while(|&(upper, lower)| *upper == [share; BLOCK] && *lower == [share; BLOCK]).count() * BLOCK;
    let rest = upper[start..].iter().zip(&lower[start..]);
    start + rest.take_while(|&(&upper, &lower)| upper == share && lower == share).count()
}

/// The rows or columns that one of the next level covers. At an odd size the last takes three, so that none is dropped.
#[inline]
fn footprint(index: usize, from: u32) -> Range<usize> {
    let start = index * 2;
    let is_last = start + 3 >= from as usize;
    start..if is_last { from as usize } else { start + 2 }
}
