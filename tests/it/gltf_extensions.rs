//! The glTF extensions that go beyond meshes and plain materials.

use serde_json::json;

use crate::gltf_files::{Gltf, SQUARE_UVS, unlit};
use crate::support::{FACING, assert_colour};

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
