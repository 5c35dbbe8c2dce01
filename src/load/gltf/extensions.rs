//! Which extensions are read, and what becomes of a file that names others.

use std::collections::BTreeSet;

use gltf::json;

use super::faults::Faults;
use super::materials;
use crate::load::WarningKind;
use crate::load::warning::quote;

pub const DRACO: &str = "KHR_draco_mesh_compression";
pub const MESHOPT: [&str; 2] = ["KHR_meshopt_compression", "EXT_meshopt_compression"];
pub const ANIMATION_POINTER: &str = "KHR_animation_pointer";
pub const VARIANTS: &str = "KHR_materials_variants";
const OTHERS: &[&str] = &[
    ANIMATION_POINTER,
    DRACO,
    VARIANTS,
    "CESIUM_RTC",
    "EXT_mesh_gpu_instancing",
    "KHR_lights_punctual",
    "KHR_mesh_quantization",
    "KHR_node_visibility",
    "VRM",
    "VRMC_materials_mtoon",
    "VRMC_node_constraint",
    "VRMC_springBone",
    "VRMC_springBone_extended_collider",
    "VRMC_vrm",
];
/// These change no picture, nor do those that end in `_metadata`.
const METADATA: &[&str] = &[
    "EXT_instance_features",
    "EXT_manifold",
    "EXT_mesh_features",
    "KHR_node_hoverability",
    "KHR_node_selectability",
    "KHR_xmp",
    "KHR_xmp_json_ld",
];

/// Refuses a file that requires an unsupported extension for more than its textures, and warns of each other one.
pub fn check(root: &json::Root, faults: &mut Faults) -> Result<(), String> {
    let required = unsupported(root.extensions_required.iter().filter(|name| !concerns_textures(name)));
    if !required.is_empty() {
        let what = if required.len() == 1 { "an extension that is" } else { "extensions that are" };
        return Err(format!("the file requires {what} not supported: {}", Vec::from_iter(required).join(", ")));
    }
    for name in unsupported(root.extensions_used.iter().chain(&root.extensions_required)) {
        let message = format!("the extension {name} is not supported; the model is shown without it");
        faults.add_of_kind(WarningKind::UnsupportedExtension, message);
    }
    Ok(())
}

/// Quoted, and each only once.
fn unsupported<'a>(names: impl Iterator<Item = &'a String>) -> BTreeSet<String> {
    names.filter(|name| !is_supported(name)).map(|name| quote(name.as_bytes())).collect()
}

fn is_supported(name: &str) -> bool {
    [&MESHOPT[..], OTHERS, METADATA, materials::EXTENSIONS].iter().any(|names| names.contains(&name))
        || name.ends_with("_metadata")
}

fn concerns_textures(name: &str) -> bool {
    name.contains("_texture_") || name.starts_with("MSFT_packing_")
}
