//! In OBJ and PLY a texture repeats by default, but one that is laid on just once is not meant to meet its other edge.

use std::sync::Arc;

use crate::scene::{Model, UvBounds, Wrap};

/// Clamps each map along the axes in which its material's faces stay within the image.
pub fn clamp_untiled_maps(model: &mut Model) {
    if model.materials.iter().all(|entry| entry.material.maps.iter().all(Option::is_none)) {
        return;
    }
    let mut uv_bounds = vec![UvBounds::EMPTY; model.materials.len()];
    model.extend_uv_bounds(&mut uv_bounds);
    for (entry, bounds) in Arc::make_mut(&mut model.materials).iter_mut().zip(uv_bounds) {
        for map in entry.material.maps.iter_mut().flatten() {
            for (wrap, fitting) in map.sampler.wrap.iter_mut().zip(bounds.wrap(map.image_from_uv)) {
                if *wrap == Wrap::Repeat {
                    *wrap = fitting;
                }
            }
        }
    }
}
