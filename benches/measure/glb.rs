//! Writing binary glTF.

use std::io::{self, Write};

use frusta::glam::Vec3;
use serde_json::{Value, json};

use crate::extras::Extras;
use crate::mesh::{Mesh, float_bytes};
use crate::noise::vertex_colour;

const VERSION: u32 = 2;
const UNSIGNED_BYTE: u32 = 5121;
const UNSIGNED_INT: u32 = 5125;
const FLOAT: u32 = 5126;
/// The file's header, and those of its two chunks.
const HEADER_BYTES: usize = 12 + 8 + 8;

#[derive(Default)]
pub struct Buffer {
    bytes: Vec<u8>,
    views: Vec<Value>,
    accessors: Vec<Value>,
}

impl Buffer {
    /// Gives the accessor a view of its own, and returns its index.
    fn add(&mut self, mut accessor: Value, bytes: impl Iterator<Item = u8>) -> usize {
        let index = self.accessors.len();
        let start = self.bytes.len();
        self.bytes.extend(bytes);
        self.views.push(json!({"buffer": 0, "byteOffset": start, "byteLength": self.bytes.len() - start}));
        accessor["bufferView"] = index.into();
        self.accessors.push(accessor);
        index
    }

    pub fn add_primitive(&mut self, mesh: &Mesh, extras: Extras) -> Value {
        let attributes = add_attributes(self, mesh, extras);
        let corners = mesh.triangles.as_flattened();
        let accessor = json!({"componentType": UNSIGNED_INT, "type": "SCALAR", "count": corners.len()});
        let indices = self.add(accessor, corners.iter().flat_map(|&corner| (corner as u32).to_le_bytes()));
        json!({"attributes": attributes, "indices": indices})
    }

    /// `document` holds the scenes, nodes, meshes and materials.
    pub fn write(self, out: &mut impl Write, mut document: Value) -> io::Result<()> {
        document["asset"] = json!({"version": "2.0"});
        document["scene"] = 0.into();
        document["accessors"] = self.accessors.into();
        document["bufferViews"] = self.views.into();
        document["buffers"] = json!([{"byteLength": self.bytes.len()}]);
        let mut text = document.to_string().into_bytes();
        text.resize(text.len().next_multiple_of(4), b' ');

        out.write_all(b"glTF")?;
        out.write_all(&VERSION.to_le_bytes())?;
        out.write_all(&((HEADER_BYTES + text.len() + self.bytes.len()) as u32).to_le_bytes())?;
        for (kind, bytes) in [(b"JSON", &text), (b"BIN\0", &self.bytes)] {
            out.write_all(&(bytes.len() as u32).to_le_bytes())?;
            out.write_all(kind)?;
            out.write_all(bytes)?;
        }
        Ok(())
    }
}

/// One primitive, with no material.
pub fn write(out: &mut impl Write, mesh: &Mesh, extras: Extras) -> io::Result<()> {
    let mut buffer = Buffer::default();
    let primitive = buffer.add_primitive(mesh, extras);
    buffer.write(
        out,
        json!({"scenes": [{"nodes": [0]}], "nodes": [{"mesh": 0}], "meshes": [{"primitives": [primitive]}]}),
    )
}

fn add_attributes(buffer: &mut Buffer, mesh: &Mesh, extras: Extras) -> Value {
    let count = mesh.positions.len();
    let points = mesh.positions.iter().copied();
    let min = points.clone().fold(Vec3::MAX, |min, point| min.min(point.as_vec3()));
    let max = points.clone().fold(Vec3::MIN, |max, point| max.max(point.as_vec3()));
    let accessor = json!({"componentType": FLOAT, "type": "VEC3", "count": count, "min": min, "max": max});
    let mut attributes = json!({"POSITION": buffer.add(accessor, points.clone().flat_map(float_bytes))});
    if extras.normals {
        let accessor = json!({"componentType": FLOAT, "type": "VEC3", "count": count});
        attributes["NORMAL"] = buffer.add(accessor, mesh.vertex_normals().into_iter().flat_map(float_bytes)).into();
    }
    if extras.colours {
        let accessor = json!({"componentType": UNSIGNED_BYTE, "normalized": true, "type": "VEC4", "count": count});
        let bytes = points.map(vertex_colour).flat_map(|[red, green, blue]| [red, green, blue, u8::MAX]);
        attributes["COLOR_0"] = buffer.add(accessor, bytes).into();
    }
    attributes
}
