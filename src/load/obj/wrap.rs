//! MTL repeats every texture unless told not to, but one that is laid on just once is not meant to meet its other edge.

use crate::scene::{Model, Wrap};

/// Clamps each map along the axes in which its material's faces stay within the image.
pub fn clamp_untiled_maps(model: &mut Model) {
    for index in 0..model.materials.len() {
        if model.material(index as u32).maps.iter().all(Option::is_none) {
            continue;
        }
        let bounds = model.uv_bounds(index as u32);
        let material = &mut model.materials[index].material;
        for map in material.maps.iter_mut().flatten() {
            for (wrap, fitting) in map.sampler.wrap.iter_mut().zip(bounds.wrap(map.image_from_uv)) {
                if *wrap == Wrap::Repeat {
                    *wrap = fitting;
                }
            }
        }
    }
}
