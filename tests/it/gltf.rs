//! Reading sound glTF files. Those with faults are in `gltf_faults`.

use std::io::{Cursor, Write};

use serde_json::{Value, json};

use crate::gltf_files::{Gltf, SQUARE, SQUARE_INDICES, TRIANGLE};
use crate::support::{FACING, Folder, assert_colour, assert_numbers, difference};

fn folder_with(file: &Gltf) -> Folder {
    let folder = Folder::new();
    folder.write("m.glb", file.glb());
    folder
}

/// Of a file that must give no warning.
#[track_caller]
fn info(file: &Gltf) -> Value {
    let info = folder_with(file).json("info m.glb --topology");
    assert_eq!(info["warnings"], json!([]));
    info
}

#[track_caller]
fn assert_is_square(info: &Value) {
    assert_eq!(info["warnings"], json!([]));
    assert_eq!(info["area"], 4.0);
    assert_numbers(&info["size"], &[2.0, 2.0, 0.0], 0.0);
}

#[test]
fn every_container_gives_the_same_model() {
    let file = Gltf::square();
    let mut gzipped = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    gzipped.write_all(&file.glb()).unwrap();
    let mut zipped = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in [("in/m.gltf", file.naming("data/m.bin")), ("in/data/m.bin", file.buffer.clone())] {
        zipped.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
        zipped.write_all(&bytes).unwrap();
    }
    let mut wrong_length = file.glb();
    wrong_length[8..12].copy_from_slice(&7u32.to_le_bytes());

    let folder = Folder::new();
    folder.write("a b#é.bin", &file.buffer);
    let forms = [
        ("binary.glb", file.glb()),
        ("misnamed.obj", file.glb()),
        ("wrong-length.glb", wrong_length),
        ("embedded.gltf", file.embedded()),
        ("marked.gltf", ["\u{feff}\n".as_bytes(), &file.embedded(), b"\0\0"].concat()),
        ("escaped.gltf", file.naming("a%20b%23%C3%A9.bin")),
        ("unescaped.gltf", file.naming("a b#é.bin")),
        ("packed.glb.gz", gzipped.finish().unwrap()),
        ("packed.zip", zipped.finish().unwrap().into_inner()),
    ];
    for (name, bytes) in forms {
        folder.write(name, bytes);
        assert_is_square(&folder.json(&format!("info {name}")));
    }
    let stdin = std::fs::File::open(folder.path("binary.glb")).unwrap();
    let piped = folder.command("info - --json").stdin(stdin).output().unwrap();
    assert_is_square(&serde_json::from_slice(&piped.stdout).unwrap());
}

#[test]
fn the_slips_of_exporters_are_mended() {
    let mut file = Gltf::square();
    file.primitive()["material"] = json!(-1);
    file.json["accessors"][0]["count"] = json!(4.0);
    file.json["accessors"][0]["min"] = json!(["not a number"]);
    file.json["bufferViews"][0]["byteStride"] = json!(0);
    file.json["nodes"][0]["children"] = Value::Null;
    file.json["nodes"][0]["rotation"] = json!([0, 0, 0, 0]);
    file.json["nodes"][0]["name"] = json!("\"NaN\" #1");
    let folder = Folder::new();
    folder.write("m.gltf", String::from_utf8(file.embedded()).unwrap().replace("\"not a number\"", "NaN"));
    let info = folder.json("info m.gltf");
    assert_is_square(&info);
    assert!(info["parts"][0]["name"].as_str().unwrap().contains("\"NaN\" #1"), "{info}");
}

#[test]
fn every_primitive_mode_is_read() {
    let modes = [("points", 4), ("lines", 2), ("lines", 4), ("lines", 3), ("triangles", 2)];
    for (mode, (kind, count)) in modes.into_iter().enumerate() {
        let mut file = Gltf::square();
        file.primitive()["mode"] = json!(mode);
        if kind != "triangles" {
            file.primitive()["indices"] = Value::Null;
        }
        assert_eq!(info(&file)[kind], count, "mode {mode}");
    }
    for (mode, indices) in [(5, [0u8, 1, 3, 2]), (6, [0, 1, 2, 3])] {
        let mut file = Gltf::square();
        let indices = file.accessor("SCALAR", &indices);
        file.primitive()["indices"] = json!(indices);
        file.primitive()["mode"] = json!(mode);
        assert_is_square(&info(&file));
        // This material is single-sided, so a triangle that was wound wrongly would be missing.
        file.add("materials", json!({}));
        file.primitive()["material"] = json!(0);
        let picture = folder_with(&file).render(&format!("m.glb {FACING} --shading unlit --tone-map none"));
        assert_colour(&picture, [8, 24], [255; 3]);
        assert_colour(&picture, [56, 40], [255; 3]);
    }
}

#[test]
fn positions_may_have_any_component_type() {
    let size_of = |normalised: bool, add: &dyn Fn(&mut Gltf) -> usize| {
        let mut file = Gltf::new();
        let positions = add(&mut file);
        file.json["accessors"][positions]["normalized"] = json!(normalised);
        file.show(json!({"attributes": {"POSITION": positions}}));
        info(&file)["size"].clone()
    };
    let signed_bytes = |file: &mut Gltf| file.accessor("VEC3", &[-128i8, 0, 0, 127, 0, 0, 0, 127, 0]);
    assert_numbers(&size_of(false, &signed_bytes), &[255.0, 127.0, 0.0], 0.0);
    assert_numbers(&size_of(true, &signed_bytes), &[2.0, 1.0, 0.0], 0.0);
    let bytes = |file: &mut Gltf| file.accessor("VEC3", &[0u8, 0, 0, 255, 0, 0, 0, 51, 0]);
    assert_numbers(&size_of(true, &bytes), &[1.0, 0.2, 0.0], 1e-6);
    let signed_shorts = |file: &mut Gltf| file.accessor("VEC3", &[i16::MIN, 0, 0, i16::MAX, 0, 0, 0, i16::MAX, 0]);
    assert_numbers(&size_of(true, &signed_shorts), &[2.0, 1.0, 0.0], 0.0);
    let shorts = |file: &mut Gltf| file.accessor("VEC3", &[0u16, 0, 0, 65535, 0, 0, 0, 13107, 0]);
    assert_numbers(&size_of(false, &shorts), &[65535.0, 13107.0, 0.0], 0.0);
    assert_numbers(&size_of(true, &shorts), &[1.0, 0.2, 0.0], 1e-6);
}

#[test]
fn accessors_may_be_interleaved() {
    let mut file = Gltf::square();
    let interleaved: Vec<f32> = SQUARE.chunks(3).flat_map(|position| [&[9.0, 9.0], position].concat()).collect();
    let view = file.view(bytemuck::cast_slice(&interleaved));
    file.json["bufferViews"][view]["byteStride"] = json!(20);
    file.json["accessors"][0]["bufferView"] = json!(view);
    file.json["accessors"][0]["byteOffset"] = json!(8);
    assert_is_square(&info(&file));
}

#[test]
fn sparse_accessors_replace_elements_of_a_view_or_of_zeros() {
    let mut file = Gltf::square();
    let indices = file.view(&[1, 2]);
    let values = file.view(bytemuck::cast_slice(&[3f32, 0.0, 0.0, 3.0, 5.0, 0.0]));
    file.json["accessors"][0]["sparse"] = json!({"count": 2, "indices": {"bufferView": indices, "componentType": 5121}, "values": {"bufferView": values}});
    assert_numbers(&info(&file)["size"], &[4.0, 6.0, 0.0], 0.0);
    file.json["accessors"][0]["bufferView"] = Value::Null;
    assert_numbers(&info(&file)["size"], &[3.0, 5.0, 0.0], 0.0);
}

#[test]
fn primitives_take_only_what_they_use_of_a_shared_accessor() {
    let mut file = Gltf::new();
    let row: Vec<f32> = (0..300).flat_map(|index| [(index / 2) as f32, (index % 2) as f32, 0.0]).collect();
    let positions = file.accessor("VEC3", &row);
    for corners in [[10u32, 12, 11], [0, 298, 1]] {
        let indices = file.accessor("SCALAR", &corners);
        file.show(json!({"attributes": {"POSITION": positions}, "indices": indices}));
    }
    let apart = info(&file);
    assert_eq!(apart["vertices"], 6);
    assert_eq!(apart["area"], 0.5 + 74.5);

    let primitives = [0, 1].map(|mesh| file.json["meshes"][mesh]["primitives"][0].clone());
    file.json["meshes"] = json!([{"primitives": primitives}]);
    file.json["nodes"][1] = json!({});
    let together = info(&file);
    assert_eq!(together["vertices"], 300);
    assert_eq!(together["area"], apart["area"]);
    assert_eq!(together["parts"].as_array().unwrap().len(), 2);
}

/// Every face has vertices of its own, and is a primitive of its own.
fn split_tetrahedron() -> Gltf {
    let corners = [[0f32, 0.0, 0.0], [3.0, 0.0, 0.0], [0.0, 3.0, 0.0], [0.0, 0.0, 3.0]];
    let mut file = Gltf::new();
    let primitives = [[0, 2, 1], [0, 1, 3], [0, 3, 2], [1, 2, 3]].map(|face| {
        let positions = file.accessor("VEC3", face.map(|corner: usize| corners[corner]).as_flattened());
        json!({"attributes": {"POSITION": positions}})
    });
    let mesh = file.add("meshes", json!({"primitives": primitives}));
    file.root(json!({"mesh": mesh}));
    file
}

#[test]
fn a_mesh_that_is_split_at_seams_is_still_closed() {
    let info = info(&split_tetrahedron());
    assert_eq!(info["boundary_edges"], 0);
    assert!((info["volume"].as_f64().unwrap() - 4.5).abs() < 1e-9, "{info}");
}

#[test]
fn sections_of_a_mesh_that_is_split_at_seams_are_capped() {
    let folder = folder_with(&split_tetrahedron());
    let depths = folder.depth("m.glb --eye 0,0,10 --target 0,0,0 --height 2 --size 64x64 --section 0,0,1,1");
    assert!((depths[28][36] - 9.0).abs() < 1e-3, "{}", depths[28][36]);
}

#[test]
fn missing_normals_are_flat() {
    // The fold is gentle enough to be smoothed in other formats.
    let mut file = Gltf::square();
    let mut folded = SQUARE;
    folded[5] = 0.5;
    file.attribute("POSITION", "VEC3", &folded);
    let picture = folder_with(&file).render(&format!("m.glb {FACING} --shading normals"));
    assert_eq!(picture.get_pixel(4, 4), picture.get_pixel(28, 28));
    assert_ne!(picture.get_pixel(28, 28), picture.get_pixel(36, 36));

    file.attribute("NORMAL", "VEC3", &[0f32, 0.0, 1.0].repeat(4));
    let given = folder_with(&file).render(&format!("m.glb {FACING} --shading normals"));
    assert_eq!(given.get_pixel(36, 36), picture.get_pixel(28, 28));
}

#[test]
fn vertex_colours_are_linear() {
    let unlit = format!("m.glb {FACING} --shading unlit --tone-map none");
    let mut floats = Gltf::square();
    floats.attribute("COLOR_0", "VEC3", &[1f32, 0.2, 0.0].repeat(4));
    let picture = folder_with(&floats).render(&unlit);
    assert_colour(&picture, [32, 32], [255, 124, 0]);
    let mut bytes = Gltf::square();
    bytes.attribute("COLOR_0", "VEC4", &[255u8, 51, 0, 255].repeat(4));
    assert_eq!(difference(&picture, &folder_with(&bytes).render(&unlit)), 0.0);
}

#[test]
fn transforms_compose_whatever_the_order_of_the_nodes() {
    let mut file = Gltf::square();
    let half = 0.5f64.sqrt();
    file.json["nodes"] = json!([
        {"mesh": 0, "scale": [2, 1, 1], "rotation": [0, 0, half, half]},
        {"children": [0], "matrix": [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 6_000_000.25, 0, 0, 1]},
    ]);
    file.json["scenes"][0]["nodes"] = json!([1, 0, 1]);
    let info = info(&file);
    assert_eq!(info["triangles"], 2);
    assert_numbers(&info["bounds"]["max"], &[6_000_001.25, 2.0, 0.0], 1e-6);
}

#[test]
fn a_very_deep_chain_of_nodes_is_read() {
    const DEPTH: usize = 30_000;
    let mut file = Gltf::square();
    for child in 0..DEPTH {
        file.add("nodes", json!({"children": [child], "translation": [1, 0, 0]}));
    }
    file.json["scenes"][0]["nodes"] = json!([DEPTH]);
    assert_numbers(&info(&file)["bounds"]["max"], &[DEPTH as f64 + 1.0, 1.0, 0.0], 0.0);
}

#[test]
fn the_default_scene_is_shown_or_else_all_there_is() {
    let mut file = Gltf::square();
    let positions = file.accessor("VEC3", &TRIANGLE);
    file.show(json!({"attributes": {"POSITION": positions}}));
    file.json["scenes"] = json!([{"nodes": [0]}, {"nodes": [1]}, {}]);
    file.json["scene"] = json!(1);
    assert_eq!(info(&file)["area"], 0.5);
    for (member, area) in [("scene", 4.0), ("scenes", 4.5), ("nodes", 4.5)] {
        file.json.as_object_mut().unwrap().remove(member);
        assert_eq!(info(&file)["area"], area, "without {member}");
    }
}

#[test]
fn instancing_places_copies_within_the_node() {
    let mut file = Gltf::square();
    let translations = file.accessor("VEC3", &[0f32, 0.0, 0.0, 10.0, 0.0, 0.0]);
    let scales = file.accessor("VEC3", &[1f32, 1.0, 1.0, 2.0, 2.0, 2.0]);
    let attributes = json!({"TRANSLATION": translations, "SCALE": scales});
    file.json["nodes"][0]["extensions"] = json!({"EXT_mesh_gpu_instancing": {"attributes": attributes}});
    file.json["nodes"][0]["scale"] = json!([2, 1, 1]);
    let info = info(&file);
    assert_eq!(info["area"], 40.0);
    assert_numbers(&info["bounds"]["max"], &[24.0, 2.0, 0.0], 0.0);
}

/// The square, with its positions and indices compressed. The positions go through the exponential filter.
pub fn meshopt_square(extension: &str) -> Gltf {
    // A mantissa of 24 bits, and above it an exponent of -1.
    let filtered: Vec<[u32; 3]> =
        SQUARE.map(|value| ((value * 2.0) as i32 as u32 & 0xff_ffff) | 0xff00_0000).as_chunks().0.to_vec();
    let vertices = meshopt::encode_vertex_buffer(&filtered).unwrap();
    let indices = meshopt::encode_index_buffer(&SQUARE_INDICES.map(u32::from), 4).unwrap();
    let mut file = Gltf::square();
    file.json["extensionsUsed"] = json!([extension]);
    file.json["extensionsRequired"] = json!([extension]);
    let fallback = file.add("buffers", json!({"byteLength": 60, "extensions": {extension: {"fallback": true}}}));
    let compressions = [
        json!({"byteLength": vertices.len(), "byteStride": 12, "count": 4, "mode": "ATTRIBUTES", "filter": "EXPONENTIAL"}),
        json!({"byteOffset": vertices.len(), "byteLength": indices.len(), "byteStride": 2, "count": 6, "mode": "TRIANGLES"}),
    ];
    for (view, mut compression) in compressions.into_iter().enumerate() {
        compression["buffer"] = json!(0);
        file.json["bufferViews"][view]["buffer"] = json!(fallback);
        file.json["bufferViews"][view]["extensions"] = json!({extension: compression});
    }
    file.buffer = [vertices, indices].concat();
    file
}

#[test]
fn meshopt_compression_is_decoded() {
    for extension in ["EXT_meshopt_compression", "KHR_meshopt_compression"] {
        assert_is_square(&info(&meshopt_square(extension)));
    }
}

/// The square in Draco's simplest form: sequential, with plain indices and plain floats.
pub fn draco_square() -> Gltf {
    // Version 2.2, a mesh, sequential, no flags; two faces, four points, indices not compressed.
    let header = b"DRACO\x02\x02\x01\x00\x00\x00\x02\x04\x01";
    // One decoder, with one attribute: a position of three floats, with the id 7, stored as it is.
    let attributes = [1, 1, 0, 9, 3, 0, 7, 0];
    let data = [header, &SQUARE_INDICES.map(|index| index as u8)[..], &attributes, bytemuck::cast_slice(&SQUARE)];
    let mut file = Gltf::square();
    file.buffer.clear();
    file.json["bufferViews"] = json!([]);
    let view = file.view(&data.concat());
    file.json["accessors"][0]["bufferView"] = Value::Null;
    file.json["accessors"][1]["bufferView"] = Value::Null;
    file.json["extensionsRequired"] = json!(["KHR_draco_mesh_compression"]);
    file.primitive()["extensions"] =
        json!({"KHR_draco_mesh_compression": {"bufferView": view, "attributes": {"POSITION": 7}}});
    file
}

#[test]
fn draco_compression_is_decoded() {
    assert_is_square(&info(&draco_square()));
}

/// A skinned and morphed square with a clip, a camera and a light.
pub fn rigged_square() -> Gltf {
    let mut file = Gltf::square();
    file.attribute("JOINTS_0", "VEC4", &[0u8; 16]);
    file.attribute("WEIGHTS_0", "VEC4", &[51u8, 0, 0, 0].repeat(4));
    file.attribute("JOINTS_1", "VEC4", &[1u16; 16]);
    file.attribute("WEIGHTS_1", "VEC4", &[0.8f32, 0.0, 0.0, 0.0].repeat(4));
    let offsets = file.accessor("VEC3", &[0f32, 2.0, 0.0].repeat(4));
    file.primitive()["targets"] = json!([{"POSITION": offsets}]);
    file.json["meshes"][0]["weights"] = json!([0.5]);

    let camera = file.add("cameras", json!({"type": "perspective", "perspective": {"yfov": 1, "znear": 0.1}}));
    file.json["extensions"] = json!({"KHR_lights_punctual": {"lights": [{"type": "spot", "spot": {}}]}});
    let still = file.root(json!({"camera": camera, "extensions": {"KHR_lights_punctual": {"light": 0}}}));
    let moving = file.root(json!({}));
    let matrices = file.accessor("MAT4", &frusta::glam::Mat4::IDENTITY.to_cols_array().repeat(2));
    file.json["nodes"][0]["skin"] = json!(0);
    file.add("skins", json!({"joints": [still, moving], "inverseBindMatrices": matrices}));
    file.animate(moving, "translation", "LINEAR", &[0.0, 2.0], &[0.0, 0.0, 0.0, 10.0, 0.0, 0.0]);
    file
}

#[test]
fn skins_morph_targets_and_clips_are_read() {
    assert_eq!(info(&rigged_square())["triangles"], 2);
}
