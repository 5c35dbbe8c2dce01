//! Blurring a panorama by GGX lobes, for the split sum (Karis, "Real Shading in Unreal Engine 4").
//!
//! No texel is skipped, so there is no noise: the sphere is cut into blocks, small near the lobe's middle and large in
//! its tail. All texels of a row see the same blocks but for a shift, so their weights are found once for the row.

use std::f32::consts::{PI, TAU};

use glam::{Vec3, Vec3A};
use rayon::prelude::*;

use super::panorama::Panorama;

pub const FILTERED_LEVELS: usize = 10;
/// For roughnesses of 0.1, 0.2 and so on to 1, as mesh/environment.wgsl expects. The last lobe is the cosine.
const LEVEL_WIDTHS: [usize; FILTERED_LEVELS] = [512, 256, 128, 128, 64, 64, 64, 64, 64, 64];
/// The same for a panorama that is itself no wider than the first of those.
const SMALL_LEVEL_WIDTHS: [usize; FILTERED_LEVELS] = [256, 128, 128, 64, 64, 64, 64, 64, 64, 64];
/// Rows near the poles are short, so only some of their texels are filtered: at least this many.
const FEWEST_COLUMNS: usize = 16;
/// The largest blocks are this many to a turn.
const BLOCKS_AROUND: usize = 16;
/// A block's largest size, as a share of its angle from the lobe's middle: within the lobe, and in its faint tail.
const CORE_BLOCK_SIZE: f32 = 0.3;
const TAIL_BLOCK_SIZE: f32 = 0.6;
/// Where the tail starts, in units of GGX's alpha.
const TAIL_START: f32 = 6.0;
/// In radians. Larger blocks would blur the edge of the hemisphere.
const LARGEST_CORE_BLOCK: f32 = 0.2;

/// Its columns are a panorama's. Its first and last rows lie on the poles, so that nothing is pinched there.
pub struct FilteredLevel {
    pub rows: Vec<Vec<Vec3>>,
}

pub fn prefilter(panorama: &Panorama) -> Vec<FilteredLevel> {
    let widths = if panorama.width() > LEVEL_WIDTHS[0] { LEVEL_WIDTHS } else { SMALL_LEVEL_WIDTHS };
    let mut source = panorama.resized(widths[0]);
    let mut levels = Vec::new();
    for (index, width) in widths.into_iter().enumerate() {
        source = source.resized(width);
        let roughness = (index + 1) as f32 / LEVEL_WIDTHS.len() as f32;
        let filter = Filter { width, alpha: roughness * roughness, bands: block_sums(&source) };
        levels.push(FilteredLevel { rows: (0..=width / 2).into_par_iter().map(|y| filter.row(y)).collect() });
    }
    levels
}

/// A row of square blocks, one starting at each column.
struct Band {
    /// Radiance times solid angle.
    sums: Vec<Vec3A>,
    /// Of each block.
    solid_angle: f32,
    /// The sine and cosine of the angle from the top to its middle.
    sine: f32,
    cosine: f32,
}

impl Band {
    fn new(sums: Vec<Vec3A>, solid_angle: f32, v: f32) -> Self {
        Self { sums, solid_angle, sine: (v * PI).sin(), cosine: (v * PI).cos() }
    }
}

/// The bands of blocks that are 1, 2, 4 and more texels across.
fn block_sums(source: &Panorama) -> Vec<Vec<Band>> {
    let width = source.width();
    let mut finest = Vec::new();
    for y in 0..source.height() {
        let solid_angle = source.solid_angle(y);
        let sums = source.row(y).iter().map(|&texel| Vec3A::from(texel) * solid_angle).collect();
        finest.push(Band::new(sums, solid_angle, source.polar_angle(y) / PI));
    }
    let mut all = vec![finest];
    for depth in 0..(width / BLOCKS_AROUND).ilog2() as usize {
        let finer = &all[depth];
        let mut coarser = Vec::new();
        for (y, [upper, lower]) in finer.as_chunks().0.iter().enumerate() {
            let column = |x: usize| upper.sums[x % width] + lower.sums[x % width];
            let sums = (0..width).map(|x| column(x) + column(x + (1 << depth))).collect();
            let v = (2 * y + 1) as f32 / finer.len() as f32;
            coarser.push(Band::new(sums, 2.0 * (upper.solid_angle + lower.solid_angle), v));
        }
        all.push(coarser);
    }
    all
}

struct Block {
    /// It is 2 to this power texels across.
    depth: usize,
    band: usize,
    /// Columns from the texel that is being filtered to its left edge.
    shift: usize,
}

struct Filter {
    width: usize,
    alpha: f32,
    bands: Vec<Vec<Band>>,
}

impl Filter {
    fn row(&self, y: usize) -> Vec<Vec3> {
        let texel_angle = TAU / self.width as f32;
        let (sine, cosine) = (y as f32 * texel_angle).sin_cos();
        let columns = ((self.width as f32 * sine) as usize).next_power_of_two().max(FEWEST_COLUMNS);
        let mut sums = vec![[0.0; 4]; columns];
        let mut total_weight = 0.0;
        let mut pending = self.largest_blocks();
        while let Some(block) = pending.pop() {
            let band = &self.bands[block.depth][block.band];
            let side = 1 << block.depth;
            let azimuth = (block.shift as f32 + (side - 1) as f32 / 2.0) * texel_angle;
            let n_dot_l = (cosine * band.cosine + sine * band.sine * azimuth.cos()).min(1.0);
            let size = side as f32 * texel_angle;
            if block.depth > 0 && n_dot_l > -size && size > self.largest_block_at(n_dot_l) {
                for quarter in 0..4 {
                    let shift = block.shift + quarter % 2 * side / 2;
                    pending.push(Block { depth: block.depth - 1, band: block.band * 2 + quarter / 2, shift });
                }
            } else if n_dot_l > 0.0 {
                let weight = self.lobe(n_dot_l);
                add_shifted(&mut sums, &band.sums, block.shift, weight);
                total_weight += weight * band.solid_angle;
            }
        }
        let stride = self.width / columns;
        let filtered = |column: usize| Vec3::from_slice(&sums[column % columns]) / total_weight;
        let between =
            |x: usize| filtered(x / stride).lerp(filtered(x / stride + 1), (x % stride) as f32 / stride as f32);
        (0..self.width).map(between).collect()
    }

    fn largest_blocks(&self) -> Vec<Block> {
        let depth = self.bands.len() - 1;
        let block =
            |index: usize| Block { depth, band: index / BLOCKS_AROUND, shift: (index % BLOCKS_AROUND) << depth };
        (0..BLOCKS_AROUND * BLOCKS_AROUND / 2).map(block).collect()
    }

    fn largest_block_at(&self, n_dot_l: f32) -> f32 {
        let chord = (2.0 - 2.0 * n_dot_l).sqrt();
        if chord > TAIL_START * self.alpha {
            return chord * TAIL_BLOCK_SIZE;
        }
        (chord.max(2.0 * self.alpha) * CORE_BLOCK_SIZE).min(LARGEST_CORE_BLOCK)
    }

    /// GGX's distribution times the cosine, with the eye along the normal. It is not normalised.
    fn lobe(&self, n_dot_l: f32) -> f32 {
        let alpha_squared = self.alpha * self.alpha;
        let ratio = alpha_squared / ((1.0 - n_dot_l) + alpha_squared * (1.0 + n_dot_l));
        ratio * ratio * n_dot_l
    }
}

/// Adds evenly spaced values, from `shift` on and round the end. It is plain arithmetic, to be quick in debug builds too.
fn add_shifted(sums: &mut [[f32; 4]], values: &[Vec3A], shift: usize, weight: f32) {
    let values: &[[f32; 4]] = bytemuck::cast_slice(values);
    let stride = values.len() / sums.len();
    let mask = values.len() - 1;
    let mut column = 0;
    while column < sums.len() {
        let [red, green, blue, spare] = values[(shift + column * stride) & mask];
        let sum = &mut sums[column];
        *sum = [sum[0] + red * weight, sum[1] + green * weight, sum[2] + blue * weight, sum[3] + spare * weight];
        column += 1;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_uniform_panorama_stays_uniform() {
        for level in prefilter(&Panorama::new(3, vec![Vec3::splat(0.7); 15])) {
            assert!(level.rows.iter().flatten().all(|texel| texel.abs_diff_eq(Vec3::splat(0.7), 1e-3)));
        }
    }

    #[test]
    fn the_roughest_level_is_the_irradiance() {
        let levels = prefilter(&Panorama::from_fn(512, |direction| Vec3::splat(f32::from(direction.y > 0.0))));
        let rows = &levels[levels.len() - 1].rows;
        for (y, row) in rows.iter().enumerate() {
            let expected = (1.0 + (y as f32 / (rows.len() - 1) as f32 * PI).cos()) / 2.0;
            assert!(row.iter().all(|texel| (texel.x - expected).abs() < 0.005), "row {y}");
        }
    }
}
