//! An equirectangular image of radiance. Its top is +Y, its middle is +X, and u grows toward +Z.

use std::f32::consts::{PI, TAU};

use glam::{DVec3, UVec2, Vec3, vec3};
use rayon::prelude::*;

/// Far past any real light, and still safe to sum in f32.
const BRIGHTEST: f32 = 1e15;

pub fn luminance(colour: Vec3) -> f32 {
    colour.dot(vec3(0.2126, 0.7152, 0.0722))
}

/// The share of the sphere's area that lies above `v`.
fn area_above(v: f64) -> f64 {
    (1.0 - (v * std::f64::consts::PI).cos()) / 2.0
}

#[derive(Clone)]
pub struct Panorama {
    width: usize,
    height: usize,
    /// Finite, and never negative.
    texels: Vec<Vec3>,
}

impl Panorama {
    /// NaN and negative values become 0. Infinite ones, as where a sun has overflowed, become the largest finite one.
    pub fn new(width: usize, mut texels: Vec<Vec3>) -> Self {
        let values: &mut [f32] = bytemuck::cast_slice_mut(&mut texels);
        let largest = values.iter().copied().filter(|value| value.is_finite()).fold(0.0, f32::max).min(BRIGHTEST);
        for value in values {
            *value = if *value > 0.0 { value.min(largest) } else { 0.0 };
        }
        Self { width, height: texels.len() / width, texels }
    }

    /// Twice as wide as high, with the radiance that a function gives for each direction.
    pub fn from_fn(width: usize, radiance: impl Fn(Vec3) -> Vec3 + Sync) -> Self {
        let shape = Self { width, height: width / 2, texels: Vec::new() };
        let texel = |index: usize| radiance(shape.direction(index % width, index / width));
        Self::new(width, (0..width * shape.height).into_par_iter().map(texel).collect())
    }

    pub fn width(&self) -> usize {
        self.width
    }

    pub fn height(&self) -> usize {
        self.height
    }

    pub fn size(&self) -> UVec2 {
        UVec2::new(self.width as u32, self.height as u32)
    }

    pub fn row(&self, y: usize) -> &[Vec3] {
        &self.texels[y * self.width..][..self.width]
    }

    /// Multiplies a texel by a share from 0 to 1.
    pub fn dim(&mut self, x: usize, y: usize, share: f32) {
        self.texels[y * self.width + x] *= share;
    }

    /// The angle from the top to the middle of a row.
    pub fn polar_angle(&self, y: usize) -> f32 {
        (y as f32 + 0.5) / self.height as f32 * PI
    }

    /// Toward the middle of a texel.
    pub fn direction(&self, x: usize, y: usize) -> Vec3 {
        let azimuth = ((x as f32 + 0.5) / self.width as f32 - 0.5) * TAU;
        let polar = self.polar_angle(y);
        vec3(polar.sin() * azimuth.cos(), polar.cos(), polar.sin() * azimuth.sin())
    }

    /// Of each texel in a row.
    pub fn solid_angle(&self, y: usize) -> f32 {
        let height = self.height as f64;
        let share = area_above((y + 1) as f64 / height) - area_above(y as f64 / height);
        (share / self.width as f64) as f32 * 2.0 * TAU
    }

    /// Over the whole sphere.
    pub fn mean(&self) -> Vec3 {
        let mut sum = DVec3::ZERO;
        for y in 0..self.height {
            sum += (self.row(y).iter().sum::<Vec3>() * self.solid_angle(y)).as_dvec3();
        }
        sum.as_vec3() / (2.0 * TAU)
    }

    /// Twice as wide as high. Each texel is the mean over the part of the sphere that it covers, so energy is kept.
    pub fn resized(&self, width: usize) -> Self {
        let height = width / 2;
        if width == self.width && height == self.height {
            return self.clone();
        }
        let columns = overlaps(self.width, width, |u| u);
        let rows = overlaps(self.height, height, area_above);
        let resize_row = |sources: &Vec<Overlap>| {
            let mut blended = vec![Vec3::ZERO; self.width];
            for source in sources {
                for (sum, &texel) in blended.iter_mut().zip(self.row(source.index)) {
                    *sum += texel * source.weight;
                }
            }
            columns.iter().map(move |sources| sources.iter().map(|source| blended[source.index] * source.weight).sum())
        };
        Self { width, height, texels: rows.par_iter().flat_map_iter(resize_row).collect::<Vec<Vec3>>() }
    }
}

struct Overlap {
    index: usize,
    weight: f32,
}

/// For each of `new_count` cells from 0 to 1, the old cells in it. `measure` gives the area up to a place.
fn overlaps(old_count: usize, new_count: usize, measure: fn(f64) -> f64) -> Vec<Vec<Overlap>> {
    let old_edge = |index: usize| measure(index as f64 / old_count as f64);
    let mut all = Vec::new();
    for cell in 0..new_count {
        let start = measure(cell as f64 / new_count as f64);
        let end = measure((cell + 1) as f64 / new_count as f64);
        let mut within = Vec::new();
        for index in cell * old_count / new_count..((cell + 1) * old_count).div_ceil(new_count) {
            let shared = old_edge(index + 1).min(end) - old_edge(index).max(start);
            within.push(Overlap { index, weight: (shared / (end - start)) as f32 });
        }
        all.push(within);
    }
    all
}
