//! Which extensions are read, and what becomes of a file that names others.

use std::collections::BTreeSet;

use gltf::json;

use super::faults::Faults;
use super::materials;
use crate::load::WarningKind;
use crate::load::warning::quote;

pub const DRACO: &str = "KHR_draco_mesh_compression";
pub const MESHOPT: [&str; 2] = ["KHR_meshopt_compression", "EXT_meshopt_compression"];
const OTHERS: [&str; 4] = [DRACO, "EXT_mesh_gpu_instancing", "KHR_lights_punctual", "KHR_mesh_quantization"];

/// Refuses a file that requires an unsupported extension, and warns of each optional one.
pub fn check(root: &json::Root, faults: &mut Faults) -> Result<(), String> {
    let required = unsupported(&root.extensions_required);
    if !required.is_empty() {
        let what = if required.len() == 1 { "an extension that is" } else { "extensions that are" };
        return Err(format!("the file requires {what} not supported: {}", Vec::from_iter(required).join(", ")));
    }
    for name in unsupported(&root.extensions_used) {
        let message = format!("the extension {name} is not supported; the model is shown without it");
        faults.add_of_kind(WarningKind::UnsupportedExtension, message);
    }
    Ok(())
}

/// Quoted, and each only once.
fn unsupported(names: &[String]) -> BTreeSet<String> {
    names.iter().filter(|name| !is_supported(name)).map(|name| quote(name.as_bytes())).collect()
}

fn is_supported(name: &str) -> bool {
    MESHOPT.contains(&name) || OTHERS.contains(&name) || materials::EXTENSIONS.contains(&name)
}
