//! glTF files with faults: all that can be shown, and a warning with the place and the cause.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngAlgorithm, TestRng, TestRunner};
use serde_json::{Value, json};

use crate::gltf::{draco_square, meshopt_square, rigged_square};
use crate::gltf_files::{Gltf, SQUARE, TRIANGLE};
use crate::support::Folder;

const MESHOPT: &str = "EXT_meshopt_compression";

#[track_caller]
fn assert_warns(bytes: Vec<u8>, triangles: usize, words: &[&str]) {
    let folder = Folder::new();
    folder.write("m.glb", bytes);
    let info = folder.json("info m.glb");
    let warnings = info["warnings"].to_string();
    assert!(words.iter().chain(&["m.glb"]).all(|word| warnings.contains(word)), "not {words:?}: {warnings}");
    assert_eq!(info["triangles"], triangles, "{warnings}");
}

#[track_caller]
fn assert_refused(bytes: impl AsRef<[u8]>, words: &[&str]) {
    let folder = Folder::new();
    folder.write("m.gltf", bytes);
    folder.run("info m.gltf").fails(1, words);
}

/// `pointer` names a member, whose object must exist.
fn with(mut file: Gltf, pointer: &str, value: Value) -> Gltf {
    let (object, member) = pointer.rsplit_once('/').unwrap();
    file.json.pointer_mut(object).unwrap()[member] = value;
    file
}

/// With a second mesh of one triangle, whose data comes last.
fn square_and_triangle() -> Gltf {
    let mut file = Gltf::square();
    let positions = file.accessor("VEC3", &TRIANGLE);
    file.show(json!({"attributes": {"POSITION": positions}}));
    file
}

#[test]
fn what_is_not_gltf_2_is_refused_with_the_reason() {
    assert_refused(r#"{"asset": {"version": "1.0"}, "meshes": {"a": {}}}"#, &["glTF 1.0", "only glTF 2.0"]);
    assert_refused(r#"{"accessors": {}, "meshes": {"a": {}}}"#, &["glTF 1.0"]);
    assert_refused(b"glTF\x01\0\0\0\x14\0\0\0\0\0\0\0\0\0\0\0", &["glTF 1.0"]);
    assert_refused(r#"{"name": "a package"}"#, &["a JSON document"]);
    assert_refused("{\"asset\":\n{},\n\"nodes\": [}\n}", &["m.gltf:3:", "malformed"]);
    assert_refused("{\"asset\":\n{", &["m.gltf:2:", "cut off"]);
    assert_refused(&Gltf::square().glb()[..60], &["cut off", "JSON chunk"]);
    assert_refused(r#"{"asset": {"version": "2.0"}}"#, &["nothing to draw", "no meshes"]);
}

#[test]
fn an_unsupported_extension_is_refused_if_required_and_otherwise_warned_of_once() {
    let used = with(Gltf::square(), "/extensionsUsed", json!(["X_odd", "KHR_mesh_quantization", "X_odd"]));
    let warnings = frusta::load_from(&used.glb()[..], "m.glb").unwrap().warnings;
    assert_eq!(warnings.len(), 1);
    assert!(warnings[0].message.contains("X_odd") && warnings[0].count == 1);
    assert_refused(with(used, "/extensionsRequired", json!(["X_odd"])).glb(), &["requires", "X_odd"]);
}

#[test]
fn scales_that_multiply_past_single_precision_are_ignored() {
    let mut nodes: Vec<Value> =
        (1..=10).map(|child| json!({"scale": [1e30, 1e30, 1e30], "children": [child]})).collect();
    nodes.push(json!({"mesh": 0}));
    let folder = Folder::new();
    folder.write("plain.glb", Gltf::square().glb());
    folder.write("m.glb", with(Gltf::square(), "/nodes", nodes.into()).glb());
    let info = folder.json("info m.glb");
    assert!(info["warnings"].to_string().contains("nodes[1]: its transform is ignored"), "{info}");
    let growth = info["area"].as_f64().unwrap() / folder.json("info plain.glb")["area"].as_f64().unwrap();
    assert!((growth / 1e60 - 1.0).abs() < 1e-9, "{info}");
}

#[test]
fn a_name_in_a_legacy_code_page_is_read() {
    const PLACEHOLDER: &str = "a name of any length";
    let file = with(Gltf::square(), "/nodes/0/name", json!(PLACEHOLDER)).glb();
    let start = file.windows(PLACEHOLDER.len()).position(|bytes| bytes == PLACEHOLDER.as_bytes()).unwrap();
    // In Shift JIS, the first of these characters ends in a backslash.
    for (name, encoding) in [("Café", encoding_rs::WINDOWS_1252), ("ソファーのあし", encoding_rs::SHIFT_JIS)] {
        let mut written = encoding.encode(name).0.into_owned();
        written.push(b'"');
        written.resize(PLACEHOLDER.len() + 1, b' ');
        let mut file = file.clone();
        file[start..][..written.len()].copy_from_slice(&written);
        assert_eq!(frusta::load_from(&file[..], "m.glb").unwrap().scene.parts()[0].name, name);
    }
}

#[test]
fn a_cut_off_file_shows_what_came_before_the_cut() {
    let whole = square_and_triangle().glb();
    assert_warns(whole[..whole.len() - 20].to_vec(), 2, &["cut off", "accessors[2]", "1 of its 3"]);
}

#[test]
fn a_buffer_must_be_a_regular_local_file_of_the_model() {
    let file = Gltf::square();
    assert_refused(file.naming("gone.bin"), &["buffers[0]", "gone.bin", "not found"]);
    assert_refused(file.naming("https://example.invalid/m.bin"), &["buffers[0]", "nothing is fetched"]);
    assert_refused(file.naming("."), &["buffers[0]", "regular local file"]);
    assert_refused(file.naming("data:;base64,!!!"), &["buffers[0]", "base64"]);

    let folder = Folder::new();
    folder.write("m.gltf", file.naming("scene.bin"));
    folder.write("another/scene.bin", [1; 500]);
    folder.run("info m.gltf").fails(1, &["scene.bin", "another length"]);
}

#[test]
fn a_bad_object_costs_only_itself() {
    let cases = [
        ("/meshes/0/primitives/0/indices", json!(9), 1, "meshes[0].primitives[0]: accessors[9] does not exist"),
        ("/meshes/0/primitives/0/mode", json!(9), 1, "meshes[0].primitives[0]: its mode is unknown"),
        ("/meshes/0/primitives/0/material", json!(0), 3, "materials[0] does not exist"),
        ("/meshes/0/primitives/0/attributes/NORMAL", json!(1), 3, "NORMAL is ignored: accessors[1] is not of the type"),
        ("/meshes/0/primitives/0/attributes/NORMAL", json!(2), 3, "NORMAL covers only 3 of its 4"),
        ("/meshes/0/primitives", json!("none"), 1, "meshes[0]: invalid type"),
        ("/accessors/0/count", json!(3), 2, "meshes[0].primitives[0]: vertex 3 does not exist"),
        ("/accessors/0/count", json!(u64::MAX), 3, "accessors[0]: its data holds only 4"),
        ("/accessors/0/byteOffset", json!(u64::MAX), 1, "holds only 0"),
        ("/accessors/0/componentType", json!(1), 1, "unknown component type"),
        ("/accessors/1/count", json!(5), 2, "the last 2 of its 5 indices"),
        ("/bufferViews/0/buffer", json!(4), 1, "buffers[4] does not exist"),
        ("/bufferViews/0/byteStride", json!(4), 1, "a stride of 4"),
        ("/nodes/0/mesh", json!(7), 1, "nodes[0]: its mesh is ignored"),
        ("/nodes/0/camera", json!(7), 3, "cameras[7] does not exist"),
        ("/nodes/0/skin", json!(7), 3, "skins[7] does not exist"),
        ("/nodes/0/scale", json!([1e300, 1, 1]), 3, "nodes[0]: its transform is ignored"),
        ("/nodes/0/children", json!([7]), 3, "nodes[0].children: nodes[7] does not exist"),
        ("/nodes/0/children", json!([0]), 3, "nodes[0]: it is its own ancestor"),
        ("/scenes/0/nodes", json!([0, 7]), 2, "scenes[0]: nodes[7] does not exist"),
        ("/scene", json!(7), 3, "scenes[0] is shown instead"),
    ];
    for (pointer, value, triangles, words) in cases {
        assert_warns(with(square_and_triangle(), pointer, value).glb(), triangles, &[words]);
    }
}

#[test]
fn a_position_that_is_not_finite_costs_its_triangles() {
    let mut file = Gltf::square();
    let mut positions = SQUARE;
    positions[3] = f32::NAN;
    file.attribute("POSITION", "VEC3", &positions);
    assert_warns(file.glb(), 1, &["meshes[0].primitives[0]", "not finite"]);
}

#[test]
fn a_stray_is_warned_of_unless_it_lies_among_other_meshes() {
    let mut positions = TRIANGLE.repeat(500);
    positions.extend(TRIANGLE.map(|coordinate| coordinate + 1000.0));
    let mut file = Gltf::new();
    let positions = file.accessor("VEC3", &positions);
    let node = file.show(json!({"attributes": {"POSITION": positions}}));
    file.json["nodes"][node]["name"] = json!("rock");
    assert_warns(file.glb(), 501, &["rock", "face 501 lies far"]);

    let ground = file.accessor("VEC3", &[0f32, 0.0, 0.0, 2000.0, 0.0, 0.0, 0.0, 2000.0, 2000.0]);
    file.show(json!({"attributes": {"POSITION": ground}}));
    assert_eq!(frusta::load_from(&file.glb()[..], "m.glb").unwrap().warnings, []);
}

#[test]
fn cycles_and_second_parents_are_cut() {
    let mut file = Gltf::square();
    file.json["nodes"] = json!([{"children": [1], "mesh": 0}, {"children": [0]}]);
    file.json["scenes"][0]["nodes"] = json!([1]);
    assert_warns(file.glb(), 2, &["nodes[1]", "cycle"]);
    file.json["nodes"] = json!([{"mesh": 0}, {"children": [0, 2]}, {"children": [0]}]);
    assert_warns(file.glb(), 2, &["nodes[2].children", "already a child of nodes[1]"]);
}

#[test]
fn bad_skins_and_channels_leave_the_mesh_at_rest() {
    let cases = [
        ("/skins/0/joints", json!([1, 9]), "skins[0]: nodes[9] does not exist"),
        ("/skins/0/joints", json!([0, 1, 2]), "3 joints, but 2 inverse bind matrices"),
        ("/animations/0/channels/0/sampler", json!(3), "animations[0].channels[0]: samplers[3] does not exist"),
        ("/animations/0/channels/0/target/node", json!(9), "nodes[9] does not exist"),
        ("/animations/0/samplers/0/interpolation", json!("CUBICSPLINE"), "need 18 numbers, but it has 6"),
        ("/cameras/0/perspective/yfov", json!(60), "its camera is ignored: yfov is 60"),
    ];
    for (pointer, value, words) in cases {
        assert_warns(with(rigged_square(), pointer, value).glb(), 2, &[words]);
    }
    let mut file = Gltf::square();
    file.animate(0, "scale", "STEP", &[1.0, 0.0], &[1.0; 6]);
    file.animate(0, "scale", "STEP", &[f32::NAN], &[1.0; 3]);
    assert_warns(file.glb(), 2, &["times go backwards", "animations[1].channels[0]", "not finite"]);
}

#[test]
fn counts_with_no_data_behind_them_allocate_nothing() {
    let huge = json!({"componentType": 5126, "type": "VEC3", "count": 4_000_000_000u32});
    let mut sparse = square_and_triangle();
    sparse.json["accessors"][0] = huge.clone();
    sparse.json["accessors"][0]["sparse"] =
        json!({"count": 1, "indices": {"bufferView": 1, "componentType": 5123}, "values": {"bufferView": 0}});
    assert_warns(sparse.glb(), 1, &["meshes[0].primitives[0]", "limit of 256 MiB"]);

    let mut copied = Gltf::square();
    let translations = copied.add("accessors", huge);
    copied.json["nodes"][0]["extensions"] =
        json!({"EXT_mesh_gpu_instancing": {"attributes": {"TRANSLATION": translations}}});
    assert_warns(copied.glb(), 2, &["nodes[0]", "4000000000 instances"]);
}

#[test]
fn showing_a_mesh_many_times_counts_against_the_limits() {
    let copied = |mut file: Gltf| {
        let scales = file.add("accessors", json!({"componentType": 5126, "type": "VEC3", "count": 100_000}));
        file.json["nodes"][0]["extensions"] = json!({"EXT_mesh_gpu_instancing": {"attributes": {"SCALE": scales}}});
        file.glb()
    };
    let mut many_parts = square_and_triangle();
    many_parts.json["meshes"][0]["primitives"] = json!(vec![many_parts.primitive().clone(); 100]);
    assert_warns(copied(many_parts), 1, &["nodes[0]: its mesh is ignored", "limit"]);

    let mut many_triangles = square_and_triangle();
    many_triangles.primitive()["indices"] = json!(many_triangles.accessor("SCALAR", &[0u8, 1, 2].repeat(30_000)));
    assert_warns(copied(many_triangles), 1, &["nodes[0]", "more than 2,000,000,000 triangles"]);
}

#[test]
fn compressed_data_is_checked_before_it_is_decoded() {
    let cases = [
        (0, "count", json!(1u64 << 40), "cannot hold"),
        (0, "byteStride", json!(6), "stride of 6"),
        (0, "filter", json!("QUATERNION"), "stride of 12"),
        (0, "byteLength", json!(9), "cut off or damaged"),
        (1, "count", json!(5), "whole triangles"),
        (1, "byteStride", json!(1), "stride of 1"),
    ];
    for (view, member, value, words) in cases {
        let file = with(meshopt_square(MESHOPT), &format!("/bufferViews/{view}/extensions/{MESHOPT}/{member}"), value);
        assert_refused(file.glb(), &[&format!("bufferViews[{view}]"), words]);
    }
    assert_refused(with(draco_square(), "/bufferViews/0/byteLength", json!(30)).glb(), &["primitives[0]", "Draco"]);
}

fn number_pointers(value: &Value, pointer: &str, found: &mut Vec<String>) {
    match value {
        Value::Number(_) => found.push(pointer.to_owned()),
        Value::Array(items) => {
            for (index, item) in items.iter().enumerate() {
                number_pointers(item, &format!("{pointer}/{index}"), found);
            }
        }
        Value::Object(members) => {
            for (key, member) in members {
                number_pointers(member, &format!("{pointer}/{key}"), found);
            }
        }
        _ => {}
    }
}

#[test]
fn mutated_files_load_with_finite_bounds_or_are_refused() {
    let numbers = [0, 1, 2, 3, 5, 8, 255, 5121, 5126, 1 << 31, u32::MAX.into(), u64::MAX];
    for sound in [rigged_square(), meshopt_square(MESHOPT), draco_square(), square_and_triangle()] {
        let mut pointers = Vec::new();
        number_pointers(&sound.json, "", &mut pointers);
        let number_edits = prop::collection::vec((0..pointers.len(), 0..numbers.len()), 0..3);
        let byte_edits = prop::collection::vec((0..sound.buffer.len(), any::<u8>()), 0..3);
        let config = Config { cases: 600, failure_persistence: None, ..Config::default() };
        let mut runner = TestRunner::new_with_rng(config, TestRng::deterministic_rng(RngAlgorithm::ChaCha));
        let outcome = runner.run(&(number_edits, byte_edits), |(number_edits, byte_edits)| {
            let mut file = sound.clone();
            for (pointer, number) in number_edits {
                *file.json.pointer_mut(&pointers[pointer]).unwrap() = json!(numbers[number]);
            }
            for (offset, byte) in byte_edits {
                file.buffer[offset] = byte;
            }
            match frusta::load_from(&file.glb()[..], "m.glb") {
                Ok(loaded) => prop_assert!(loaded.scene.bounds().is_none_or(|bounds| bounds.size().is_finite())),
                Err(error) => prop_assert!(error.message.starts_with("nothing to draw: "), "{error}"),
            }
            Ok(())
        });
        outcome.unwrap();
    }
}
