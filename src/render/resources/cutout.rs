//! Turning a cut-out's alpha into the share of each texel that is there, which mipmaps can average.

use rayon::prelude::*;

use super::padding::Texels;
use super::texel_mask::TexelMask;

/// Even areas become 0 or 255. Edges keep their place within the texel, and pass through a half whatever the cutoff.
pub fn alpha_as_cover(image: Texels<'_>, cutoff: u8, used: Option<&TexelMask>) -> Vec<[u8; 4]> {
    let width = image.size.x as usize;
    let height = image.size.y as usize;
    let edge = f32::from(cutoff) - 0.5;
    let mut texels = image.values.to_vec();
    texels.par_chunks_mut(width).enumerate().for_each(|(y, row)| {
        for (x, [.., alpha]) in row.iter_mut().enumerate() {
            let mut least = *alpha;
            let mut most = *alpha;
            for [x, y] in [[x.wrapping_sub(1), y], [x + 1, y], [x, y.wrapping_sub(1)], [x, y + 1]] {
                if x < width && y < height && used.is_none_or(|used| used.contains(x, y)) {
                    let [.., neighbour] = image.row(y)[x];
                    least = least.min(neighbour);
                    most = most.max(neighbour);
                }
            }
            *alpha = if least >= cutoff {
                u8::MAX
            } else if most < cutoff {
                0
            } else {
                let cover = (f32::from(*alpha) - edge) / f32::from(most - least) + 0.5;
                (cover * 255.0).round() as u8
            };
        }
    });
    texels
}
