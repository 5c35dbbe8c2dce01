//! A glTF file of flat panes, each with a material of its own, to be seen with `FACING`.

use image::RgbaImage;
use serde_json::{Value, json};

use crate::support::{FACING, Folder};

/// A square from -1 to 1 at this z.
pub fn pane(z: f64, material: Value) -> Value {
    json!({"translation": [0.0, 0.0, z], "extras": material})
}

/// A black material that reflects nothing, and gives off this much white light.
pub fn glow(strength: f64) -> Value {
    json!({
        "pbrMetallicRoughness": {"baseColorFactor": [0, 0, 0, 1], "metallicFactor": 0},
        "emissiveFactor": [1, 1, 1],
        "extensions": {
            "KHR_materials_specular": {"specularFactor": 0},
            "KHR_materials_emissive_strength": {"emissiveStrength": strength},
        },
    })
}

/// `m.gltf` holds the panes. Each is a node, whose extras are its material.
pub fn folder_of_panes(panes: &[Value]) -> Folder {
    let positions: [f32; 12] = [-1.0, -1.0, 0.0, 1.0, -1.0, 0.0, 1.0, 1.0, 0.0, -1.0, 1.0, 0.0];
    let mut nodes = panes.to_vec();
    let mut meshes = Vec::new();
    let mut materials = Vec::new();
    for (index, node) in nodes.iter_mut().enumerate() {
        node["mesh"] = json!(index);
        meshes.push(json!({"primitives": [{"attributes": {"POSITION": 0}, "mode": 6, "material": index}]}));
        materials.push(node["extras"].take());
    }
    let document = json!({
        "asset": {"version": "2.0"},
        "scenes": [{"nodes": Vec::from_iter(0..nodes.len())}],
        "nodes": nodes,
        "meshes": meshes,
        "materials": materials,
        "buffers": [{"uri": "m.bin", "byteLength": 48}],
        "bufferViews": [{"buffer": 0, "byteLength": 48}],
        "accessors": [{"bufferView": 0, "componentType": 5126, "count": 4, "type": "VEC3"}],
    });
    let folder = Folder::new();
    folder.write("m.bin", bytemuck::cast_slice::<f32, u8>(&positions));
    folder.write("m.gltf", document.to_string());
    folder
}

#[track_caller]
pub fn render_panes(panes: &[Value], flags: &str) -> RgbaImage {
    let facing = if flags.contains("--background") { FACING.replace("--background 000000", "") } else { FACING.into() };
    folder_of_panes(panes).render(&format!("m.gltf {facing} {flags}"))
}
