//! Building small glTF files.

use base64::Engine;
use image::RgbaImage;
use serde_json::{Value, json};

use crate::support::Folder;

pub const TRIANGLE: [f32; 9] = [0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0, 0.0];
/// The corners of a square of side 2 that faces +Z, anticlockwise.
pub const SQUARE: [f32; 12] = [-1.0, -1.0, 0.0, 1.0, -1.0, 0.0, 1.0, 1.0, 0.0, -1.0, 1.0, 0.0];
pub const SQUARE_UVS: [f32; 8] = [0.0, 1.0, 1.0, 1.0, 1.0, 0.0, 0.0, 0.0];
pub const SQUARE_INDICES: [u16; 6] = [0, 1, 2, 0, 2, 3];

pub trait Component: bytemuck::Pod {
    const CODE: u32;
}

macro_rules! components {
    ($($type:ty = $code:literal),*) => {
        $(impl Component for $type { const CODE: u32 = $code; })*
    };
}
components!(i8 = 5120, u8 = 5121, i16 = 5122, u16 = 5123, u32 = 5125, f32 = 5126);

/// A file with one buffer and one scene. Each method that adds an object returns its index.
#[derive(Clone)]
pub struct Gltf {
    pub json: Value,
    pub buffer: Vec<u8>,
}

impl Gltf {
    pub fn new() -> Self {
        let json = json!({"asset": {"version": "2.0"}, "scene": 0, "scenes": [{"nodes": []}], "buffers": [{}]});
        Self { json, buffer: Vec::new() }
    }

    /// Node 0 shows mesh 0, which is [`SQUARE`] with its positions in accessor 0 and its indices in accessor 1.
    pub fn square() -> Self {
        let mut file = Self::new();
        let positions = file.accessor("VEC3", &SQUARE);
        let indices = file.accessor("SCALAR", &SQUARE_INDICES);
        file.show(json!({"attributes": {"POSITION": positions}, "indices": indices}));
        file
    }

    /// Appends to a top-level array, such as `materials`.
    pub fn add(&mut self, list: &str, object: Value) -> usize {
        push(&mut self.json[list], object)
    }

    pub fn view(&mut self, bytes: &[u8]) -> usize {
        let offset = self.buffer.len();
        self.buffer.extend(bytes);
        self.buffer.resize(self.buffer.len().next_multiple_of(4), 0);
        self.add("bufferViews", json!({"buffer": 0, "byteOffset": offset, "byteLength": bytes.len()}))
    }

    /// `shape` is SCALAR, VEC2, VEC3, VEC4 or MAT4.
    pub fn accessor<T: Component>(&mut self, shape: &str, values: &[T]) -> usize {
        let components = match shape {
            "SCALAR" => 1,
            "MAT4" => 16,
            _ => shape["VEC".len()..].parse().unwrap(),
        };
        let view = self.view(bytemuck::cast_slice(values));
        let count = values.len() / components;
        self.add("accessors", json!({"bufferView": view, "componentType": T::CODE, "type": shape, "count": count}))
    }

    /// Gives the first primitive of the first mesh an attribute.
    pub fn attribute<T: Component>(&mut self, name: &str, shape: &str, values: &[T]) -> usize {
        let accessor = self.accessor(shape, values);
        self.primitive()["attributes"][name] = json!(accessor);
        accessor
    }

    /// The first primitive of the first mesh.
    pub fn primitive(&mut self) -> &mut Value {
        &mut self.json["meshes"][0]["primitives"][0]
    }

    /// Adds a node at the top of the scene.
    pub fn root(&mut self, node: Value) -> usize {
        let node = self.add("nodes", node);
        push(&mut self.json["scenes"][0]["nodes"], json!(node));
        node
    }

    /// Adds a mesh of one primitive, and a node at the top of the scene that shows it.
    pub fn show(&mut self, primitive: Value) -> usize {
        let mesh = self.add("meshes", json!({"primitives": [primitive]}));
        self.root(json!({"mesh": mesh}))
    }

    /// Adds an animation of one channel.
    pub fn animate(&mut self, node: usize, path: &str, interpolation: &str, times: &[f32], values: &[f32]) -> usize {
        let shape = match path {
            "weights" => "SCALAR",
            "rotation" => "VEC4",
            _ => "VEC3",
        };
        let input = self.accessor("SCALAR", times);
        let output = self.accessor(shape, values);
        let sampler = json!({"input": input, "output": output, "interpolation": interpolation});
        let channel = json!({"sampler": 0, "target": {"node": node, "path": path}});
        self.add("animations", json!({"samplers": [sampler], "channels": [channel]}))
    }

    /// The same, by KHR_animation_pointer.
    pub fn animate_pointer<T: Component>(
        &mut self,
        pointer: &str,
        interpolation: &str,
        times: &[f32],
        shape: &str,
        values: &[T],
    ) {
        self.uses("KHR_animation_pointer");
        let input = self.accessor("SCALAR", times);
        let output = self.accessor(shape, values);
        let sampler = json!({"input": input, "output": output, "interpolation": interpolation});
        let target = json!({"path": "pointer", "extensions": {"KHR_animation_pointer": {"pointer": pointer}}});
        self.add("animations", json!({"samplers": [sampler], "channels": [{"sampler": 0, "target": target}]}));
    }

    pub fn uses(&mut self, extension: &str) {
        self.add("extensionsUsed", json!(extension));
    }

    pub fn requires(&mut self, extension: &str) {
        self.uses(extension);
        self.add("extensionsRequired", json!(extension));
    }

    /// Gives the first primitive a new material.
    pub fn paint(&mut self, material: Value) -> usize {
        let material = self.add("materials", material);
        self.primitive()["material"] = json!(material);
        material
    }

    /// Adds a PNG image, and a texture of it.
    pub fn texture(&mut self, image: &RgbaImage) -> usize {
        let mut png = std::io::Cursor::new(Vec::new());
        image.write_to(&mut png, image::ImageFormat::Png).unwrap();
        let view = self.view(png.get_ref());
        let source = self.add("images", json!({"bufferView": view, "mimeType": "image/png"}));
        self.add("textures", json!({"source": source}))
    }

    /// A folder that holds it as `m.glb`.
    pub fn in_folder(&self) -> Folder {
        let folder = Folder::new();
        folder.write("m.glb", self.glb());
        folder
    }

    /// As JSON, with the buffer in a data URI.
    pub fn embedded(&self) -> Vec<u8> {
        let data = base64::engine::general_purpose::STANDARD.encode(&self.buffer);
        self.naming(&format!("data:application/octet-stream;base64,{data}"))
    }

    /// As JSON, with this URI for the buffer.
    pub fn naming(&self, uri: &str) -> Vec<u8> {
        let mut json = self.finished_json();
        json["buffers"][0]["uri"] = json!(uri);
        serde_json::to_vec_pretty(&json).unwrap()
    }

    pub fn glb(&self) -> Vec<u8> {
        let mut json = serde_json::to_vec(&self.finished_json()).unwrap();
        json.resize(json.len().next_multiple_of(4), b' ');
        let number = |value: usize| (value as u32).to_le_bytes().to_vec();
        let chunk = |kind: &[u8], data: &[u8]| [&number(data.len()), kind, data].concat();
        let chunks = [chunk(b"JSON", &json), chunk(b"BIN\0", &self.buffer)].concat();
        [b"glTF".to_vec(), number(2), number(12 + chunks.len()), chunks].concat()
    }

    fn finished_json(&self) -> Value {
        let mut json = self.json.clone();
        json["buffers"][0]["byteLength"] = json!(self.buffer.len());
        json
    }
}

/// A material that shows this linear colour whatever the light.
pub fn unlit(colour: [f32; 4]) -> Value {
    json!({"pbrMetallicRoughness": {"baseColorFactor": colour}, "extensions": {"KHR_materials_unlit": {}}})
}

fn push(array: &mut Value, item: Value) -> usize {
    if array.is_null() {
        *array = json!([]);
    }
    let items = array.as_array_mut().unwrap();
    items.push(item);
    items.len() - 1
}
