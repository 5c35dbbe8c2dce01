//! Making mipmaps on the CPU.

use std::borrow::Cow;
use std::ops::Range;

use glam::{UVec2, Vec4};
use rayon::prelude::*;

use crate::settings::{LINEAR_OF_BYTE, byte_of_linear};

/// Keeps the colour of texels that are all transparent from being lost in a division by zero.
const LEAST_WEIGHT: f32 = 0.01;

pub struct MipLevel<'a> {
    pub texels: Cow<'a, [[u8; 4]]>,
    pub size: UVec2,
}

impl<'a> MipLevel<'a> {
    pub fn of(image: &'a image::RgbaImage) -> Self {
        Self { texels: Cow::Borrowed(image.as_raw().as_chunks().0), size: image.dimensions().into() }
    }

    /// The next level. Colours are averaged in linear light, and by alpha, so hidden texels do not darken a cut edge.
    pub fn halved(&self, srgb: bool) -> Self {
        let size = (self.size / 2).max(UVec2::ONE);
        let decode: [f32; 256] = if srgb { *LINEAR_OF_BYTE } else { std::array::from_fn(|byte| byte as f32 / 255.0) };
        let encode = |value: f32| if srgb { byte_of_linear(value) } else { (value * 255.0 + 0.5) as u8 };
        let mut texels = vec![[0; 4]; size.element_product() as usize];
        texels.par_chunks_mut(size.x as usize).with_min_len(32).enumerate().for_each(|(y, row)| {
            let rows = footprint(y, self.size.y, size.y);
            for (x, out) in row.iter_mut().enumerate() {
                let columns = footprint(x, self.size.x, size.x);
                let mut sum = Vec4::ZERO;
                for source_row in rows.clone() {
                    for &[red, green, blue, alpha] in &self.texels[source_row * self.size.x as usize..][columns.clone()]
                    {
                        let [red, green, blue] = [red, green, blue].map(|byte| decode[usize::from(byte)]);
                        sum += Vec4::new(red, green, blue, 1.0) * (f32::from(alpha) + LEAST_WEIGHT);
                    }
                }
                let colour = sum / sum.w;
                let alpha = sum.w / (rows.len() * columns.len()) as f32;
                *out = [encode(colour.x), encode(colour.y), encode(colour.z), (alpha + 0.5) as u8];
            }
        });
        Self { texels: texels.into(), size }
    }
}

/// The rows or columns that one of the next level covers. At an odd size some take three, so that none is dropped.
fn footprint(index: usize, from: u32, to: u32) -> Range<usize> {
    let edge = |index: usize| index * from as usize / to as usize;
    edge(index)..edge(index + 1)
}
