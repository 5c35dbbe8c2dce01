//! The glTF extensions that go beyond meshes and plain materials.

use image::{Rgba, RgbaImage};
use serde_json::json;

use crate::gltf_files::{Gltf, SQUARE_UVS, unlit};
use crate::support::{FACING, assert_colour, assert_numbers, count};

const RED: [f32; 4] = [1.0, 0.0, 0.0, 1.0];
const WHITE: [f32; 4] = [1.0; 4];

#[track_caller]
fn assert_middle(file: &Gltf, flags: &str, expected: [u8; 3]) {
    assert_colour(&file.in_folder().render(&format!("m.glb {FACING} {flags}")), [32, 32], expected);
}

/// A square whose only image is offered by an extension that the file requires.
fn with_image_of(extension: &str, image: &[u8]) -> Gltf {
    let mut file = Gltf::square();
    file.requires(extension);
    file.attribute("TEXCOORD_0", "VEC2", &SQUARE_UVS);
    let view = file.view(image);
    file.add("images", json!({"bufferView": view}));
    file.add("textures", json!({"extensions": {extension: {"source": 0}}}));
    file.paint(unlit(WHITE));
    file.json["materials"][0]["pbrMetallicRoughness"]["baseColorTexture"] = json!({"index": 0});
    file
}

#[test]
fn a_dds_texture_is_read() {
    // A header for 4 by 4 texels of BC1, and one block of pure green.
    let mut words = [0u32; 34];
    words[..5].copy_from_slice(&[u32::from_le_bytes(*b"DDS "), 124, 0x1007, 4, 4]);
    words[19..22].copy_from_slice(&[32, 4, u32::from_le_bytes(*b"DXT1")]);
    words[32] = 0x07e0;
    assert_middle(&with_image_of("MSFT_texture_dds", &words.map(u32::to_le_bytes).concat()), "--strict", [0, 255, 0]);
}

#[test]
fn a_required_kind_of_texture_costs_only_the_texture() {
    let file = with_image_of("EXT_texture_avif", b"avif");
    assert_middle(&file, "", [255; 3]);
    file.in_folder().run("info m.glb --strict").fails(1, &["warning", "EXT_texture_avif"]);
}

#[test]
fn metadata_gives_no_warning() {
    let mut file = Gltf::square();
    file.paint(unlit(RED));
    file.uses("KHR_xmp_json_ld");
    file.requires("EXT_structural_metadata");
    assert_middle(&file, "--strict", [255, 0, 0]);
}

#[test]
fn a_hidden_node_hides_what_is_under_it_and_keeps_its_room_in_a_clip() {
    let mut file = Gltf::square();
    file.requires("KHR_node_visibility");
    file.paint(unlit(RED));
    let child = file.add("nodes", json!({"mesh": 0, "translation": [4, 0, 0]}));
    let parent = file.root(json!({"children": [child], "extensions": {"KHR_node_visibility": {"visible": false}}}));
    let pointer = format!("/nodes/{parent}/extensions/KHR_node_visibility/visible");
    file.animate_pointer(&pointer, "STEP", &[0.0, 1.0], "SCALAR", &[0u8, 1]);
    let folder = file.in_folder();
    for (flags, width) in [("", 2.0), ("--time 0.9", 2.0), ("--time 1", 6.0)] {
        assert_numbers(&folder.json(&format!("info m.glb --strict {flags}"))["size"], &[width, 2.0, 0.0], 1e-9);
    }
    let red =
        |flags: &str| count(&folder.render(&format!("m.glb --size 96 --view front {flags}")), |pixel| pixel[0] == 255);
    assert_eq!(red("--time 0") * 2, red("--time 1"));
    assert!(red("") > red("--time 0") * 4);
}

#[test]
fn pointers_animate_nodes_and_base_colours() {
    let mut file = Gltf::square();
    file.paint(unlit(WHITE));
    file.json["materials"][0]["alphaMode"] = json!("BLEND");
    let colours = [RED, [0.0, 0.0, 1.0, 1.0], [0.0, 0.0, 1.0, 0.0]].concat();
    file.animate_pointer(
        "/materials/0/pbrMetallicRoughness/baseColorFactor",
        "LINEAR",
        &[0.0, 1.0, 2.0],
        "VEC4",
        &colours,
    );
    file.animate_pointer("/nodes/0/translation", "STEP", &[0.0], "VEC3", &[0.0f32, 7.0, 0.0]);
    for (flags, expected) in [("--strict", [255; 3]), ("--time 0.5", [188, 0, 188]), ("--time 1.5", [0, 0, 188])] {
        assert_middle(&file, flags, expected);
    }
    let folder = file.in_folder();
    folder.ok(&format!("render m.glb {FACING} -o f.png --animation 1 --frames 2"));
    assert_colour(&folder.image("f-0001.png"), [32, 32], [0, 0, 255]);
    assert_numbers(&folder.json("info m.glb --animation 2")["bounds"]["max"], &[1.0, 8.0, 0.0], 1e-9);

    file.animate_pointer("/materials/0/alphaCutoff", "STEP", &[0.0], "SCALAR", &[0.5f32]);
    file.animate_pointer("/materials/9/alphaCutoff", "STEP", &[0.0], "SCALAR", &[0.5f32]);
    file.in_folder()
        .run("info m.glb")
        .fails(0, &["\"/materials/0/alphaCutoff\" is not supported", "materials[9] does not"]);
}

#[test]
fn a_variant_replaces_the_materials_that_it_maps() {
    let mut file = Gltf::square();
    file.uses("KHR_materials_variants");
    file.attribute("TEXCOORD_0", "VEC2", &SQUARE_UVS);
    file.paint(unlit(RED));
    let green = file.texture(&RgbaImage::from_pixel(600, 600, Rgba([0, 255, 0, 255])));
    let textured = file.add("materials", unlit(WHITE));
    file.json["materials"][textured]["pbrMetallicRoughness"]["baseColorTexture"] = json!({"index": green});
    file.json["extensions"] = json!({"KHR_materials_variants": {"variants": [{"name": "plain"}, {"name": "green"}]}});
    file.primitive()["extensions"] =
        json!({"KHR_materials_variants": {"mappings": [{"material": textured, "variants": [1]}]}});
    for (flags, expected) in [
        ("--strict", [255, 0, 0]),
        ("--variant plain", [255, 0, 0]),
        ("--variant green", [0, 255, 0]),
        ("--variant 2", [0, 255, 0]),
    ] {
        assert_middle(&file, flags, expected);
    }
    let folder = file.in_folder();
    let report = folder.json("info m.glb --variant green");
    assert_eq!(json!([report["variants"], report["materials"][1]["triangles"]]), json!([["plain", "green"], 2]));
    folder.run("render m.glb -o out.png --variant blue").fails(2, &["--variant \"blue\"", "2 \"green\""]);

    file.primitive()["extensions"]["KHR_materials_variants"]["mappings"][0]["variants"] = json!([7]);
    file.in_folder().run("info m.glb").fails(0, &["primitives[0]", "variants[7] does not exist"]);
}

#[test]
fn a_tile_is_unwrapped_and_moved_to_its_centre() {
    let centre = json!([4e6, 1e6, 4.8e6]);
    let features = json!({"BATCH_LENGTH": 0, "RTC_CENTER": centre}).to_string();
    let header = [1, 0, features.len() as u32, 0, 2, 0].map(u32::to_le_bytes).concat();
    let glb = Gltf::square().glb();
    let mut file = Gltf::square();
    file.requires("CESIUM_RTC");
    file.json["extensions"] = json!({"CESIUM_RTC": {"center": centre}});
    let folder = file.in_folder();
    folder.write("tiles/a.b3dm", [&b"b3dm"[..], &header, features.as_bytes(), b"{}", &glb].concat());
    folder.write("early.b3dm", [&b"b3dm"[..], &[0; 16], &glb].concat());
    for model in ["m.glb", "tiles"] {
        let report = folder.json(&format!("info {model} --strict"));
        assert_numbers(&report["bounds"]["max"], &[4e6 + 1.0, 4.8e6 + 1.0, -1e6], 1e-9);
    }
    assert_eq!(folder.json("info early.b3dm")["triangles"], 2);

    // A script that ran over this folder's other models goes on working.
    folder.write("empty.b3dm", "b3dm");
    folder.run("info .").fails(0, &["empty.b3dm: this b3dm tile holds no glTF", "passed over"]);
}

#[test]
fn an_avatar_faces_the_camera_without_its_vertex_colours() {
    let mut file = Gltf::square();
    file.attribute("COLOR_0", "VEC3", &[0.0f32; 12]);
    file.paint(unlit(RED));
    assert_middle(&file, "", [0; 3]);

    let mut old = file.clone();
    old.uses("VRM");
    old.json["nodes"][0]["rotation"] = json!([0, 1, 0, 0]);
    old.json["extensions"] = json!({"VRM": {"materialProperties": [{"shader": "VRM/MToon"}]}});
    assert_middle(&old, "--strict", [255, 0, 0]);
    old.json["extensions"]["VRM"]["materialProperties"][0]["shader"] = json!("VRM_USE_GLTFSHADER");
    assert_middle(&old, "", [0; 3]);

    file.uses("VRMC_vrm");
    file.json["materials"][0]["extensions"]["VRMC_materials_mtoon"] = json!({});
    assert_middle(&file, "--strict", [255, 0, 0]);
}

#[test]
fn a_film_reflects_the_wavelengths_that_its_thickness_favours() {
    let reflected = |nanometres: f32| {
        let mut file = Gltf::square();
        file.requires("KHR_materials_iridescence");
        let film = json!({"iridescenceFactor": 1, "iridescenceIor": 2, "iridescenceThicknessMaximum": nanometres});
        let base = json!({"baseColorFactor": [0, 0, 0, 1], "metallicFactor": 0, "roughnessFactor": 0.5});
        file.paint(json!({"pbrMetallicRoughness": base, "extensions": {"KHR_materials_iridescence": film}}));
        let lamp = "--environment none --tone-map none --light direction=[0,0,1],intensity=0.5";
        file.in_folder().render(&format!("m.glb {FACING} {lamp} --strict")).get_pixel(32, 32).0.map(i32::from)
    };
    // A film that is denser than its base reflects least where twice its optical thickness is a whole wavelength.
    let [red, green, blue, _] = reflected(540.0 / 4.0);
    assert!(green + 15 < red.min(blue), "{red} {green} {blue}");
    let [red, green, blue, _] = reflected(540.0 / 4.0 * 2.5);
    assert!(green > red.max(blue) + 15, "{red} {green} {blue}");
}

#[test]
fn anisotropy_stretches_a_highlight_along_the_turned_tangent() {
    let highlight = |turn: f64, texel: Option<[u8; 4]>| {
        let mut file = Gltf::square();
        file.requires("KHR_materials_anisotropy");
        file.attribute("TEXCOORD_0", "VEC2", &SQUARE_UVS);
        let mut brushing = json!({"anisotropyStrength": 0.6, "anisotropyRotation": turn.to_radians()});
        if let Some(texel) = texel {
            brushing["anisotropyTexture"] = json!({"index": file.texture(&RgbaImage::from_pixel(1, 1, Rgba(texel)))});
        }
        let metal = json!({"roughnessFactor": 0.25});
        file.paint(json!({"pbrMetallicRoughness": metal, "extensions": {"KHR_materials_anisotropy": brushing}}));
        let flags =
            "--size 64 --eye 0,0,2 --target 0,0,0 --fov 53 --environment none --light direction=[0,0,1],intensity=0.1";
        let picture = file.in_folder().render(&format!("m.glb {flags} --strict"));
        // Right, up and to the right, up, and up and to the left.
        let around = [[56, 32], [49, 15], [32, 8], [15, 15]].map(|[x, y]| picture.get_pixel(x, y)[0]);
        (0..4).max_by_key(|&index| around[index]).unwrap()
    };
    assert_eq!([0.0, 45.0, 90.0].map(|turn| highlight(turn, None)), [0, 1, 2]);
    assert_eq!(highlight(45.0, Some([128, 255, 255, 255])), 3);
}
