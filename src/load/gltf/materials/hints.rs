//! Materials that are sound, and far darker than their makers think.

use std::path::Path;

use glam::Vec3;

use super::means::MapMeans;
use crate::load::warning::{Warnings, quote};
use crate::load::{Remedy, Warning, WarningKind};
use crate::scene::{Material, MaterialEntry, TextureSlot};

/// What trimesh writes for a texture that was given no material.
const TRIMESH_FACTOR: f32 = 0.4;
const TRIMESH_ROUGHNESS: f32 = 0.9036;
/// JPEG leaves some noise in black.
const BLACK: f32 = 0.01;

/// One hint stands for all the materials with one fault.
pub fn hint_of_materials(entries: &[MaterialEntry], means: &MapMeans, path: &Path) -> Vec<Warning> {
    let mut of_metal = Warnings::default();
    let mut of_occlusion = Warnings::default();
    for MaterialEntry { name, material, .. } in entries {
        let name = quote(name.as_bytes());
        if has_trimesh_defaults(material) {
            of_metal.add(WarningKind::Hint(Remedy::Shading), 0, || {
                format!(
                    "material {name} is full metal at 0.4 of its colour, as trimesh writes by default, so it is dark; \
                     --shading phong --exposure 1.3 makes up for that"
                )
            });
        }
        if material.as_physical().occlusion_strength > 0.5 && means.get(material, TextureSlot::Occlusion).x < BLACK {
            of_occlusion.add(WarningKind::Hint(Remedy::Shading), 0, || {
                format!(
                    "material {name} has an all-black occlusion map, which shuts out the light from all around; \
                     --shading phong lights it by lamps"
                )
            });
        }
    }
    [of_metal.finish(path), of_occlusion.finish(path)].concat()
}

fn has_trimesh_defaults(material: &Material) -> bool {
    let Some(physical) = &material.physical else { return false };
    let is_full_metal = physical.metallic == 1.0 && material.map(TextureSlot::MetallicRoughness).is_none();
    let is_matt = (physical.roughness - TRIMESH_ROUGHNESS).abs() < 1e-3 || physical.roughness == 1.0;
    is_full_metal && is_matt && material.base_colour.abs_diff_eq(Vec3::splat(TRIMESH_FACTOR), 1e-3)
}
