//! An assembly as a CAD program exports one: many nodes that share small meshes and a few materials, in binary glTF.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::Path;

use frusta::glam::{DQuat, DVec3};
use serde_json::{Value, json};

use crate::extras::Extras;
use crate::glb::Buffer;
use crate::shapes::pebble;

const NODES: usize = 10_000;
const MESHES: usize = 2_000;
const MATERIALS: usize = 40;
/// Nodes along each side of the block that they fill.
const ACROSS: usize = 22;

/// Three numbers in 0..1 that look unrelated to those of the next index.
fn scatter(index: usize) -> DVec3 {
    (DVec3::new(0.819_173, 0.671_044, 0.549_700) * (index + 1) as f64).fract()
}

pub fn write(path: &Path) -> io::Result<()> {
    let mut buffer = Buffer::default();
    let mut meshes = Vec::new();
    for index in 0..MESHES {
        let mut mesh = pebble();
        for position in &mut mesh.positions {
            *position *= 0.4 + scatter(index);
        }
        let mut primitive = buffer.add_primitive(&mesh, Extras { normals: true, ..Extras::default() });
        primitive["material"] = (index % MATERIALS).into();
        meshes.push(json!({"primitives": [primitive]}));
    }
    let material = |index: usize| json!({"pbrMetallicRoughness": {"baseColorFactor": scatter(index).extend(1.0), "metallicFactor": 0}});
    let node = |index: usize| {
        let cell = [index % ACROSS, index / ACROSS / ACROSS, index / ACROSS % ACROSS];
        json!({"mesh": index * 7 % MESHES, "translation": cell.map(|step| step * 3), "rotation": DQuat::from_rotation_y(index as f64)})
    };
    let document = json!({
        "scenes": [{"nodes": (0..NODES).collect::<Vec<_>>()}],
        "nodes": (0..NODES).map(node).collect::<Value>(),
        "meshes": meshes,
        "materials": (0..MATERIALS).map(material).collect::<Value>(),
    });
    let mut out = BufWriter::new(File::create(path)?);
    buffer.write(&mut out, document)?;
    out.flush()
}
