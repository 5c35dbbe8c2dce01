//! Sound files that will surprise their makers.

use glam::DVec3;
use image::{Rgba, RgbaImage};
use serde_json::json;

use crate::gltf_files::{Gltf, SQUARE_UVS};
use crate::support::{FACING, Folder, assert_colour, cube};

/// A box with no lid, whose faces turn inward.
fn room() -> String {
    let turned = |line: &str| match line.strip_prefix("f ") {
        Some(corners) => format!("f {}\n", corners.rsplit(' ').collect::<Vec<_>>().join(" ")),
        None => format!("{line}\n"),
    };
    cube(DVec3::ZERO, 1.0).lines().filter(|&line| line != "f -6 -2 -1 -5").map(turned).collect()
}

#[test]
fn a_hint_is_told_until_it_is_heeded_and_never_fails_strict() {
    let folder = Folder::with(room());
    folder.assert_hint("m.obj", &["inward", "--cull back"]);
    folder.run("render m.obj -o out.png --size 8 --strict").fails(0, &["hint: m.obj: its faces turn inward"]);
    assert_eq!(folder.run("render m.obj -o out.png --size 8 --cull back").err, "");

    folder.write("scene.toml", "version = 1\n[[node]]\nmodel = 'm.obj'");
    let loaded = frusta::load(folder.path("scene.toml")).unwrap();
    assert_eq!((loaded.warnings.len(), loaded.hints.len()), (0, 1));
}

#[test]
fn a_solid_or_a_corner_of_a_room_hides_nothing_worth_a_hint() {
    assert_eq!(Folder::with(cube(DVec3::ZERO, 1.0)).hints("m.obj"), [""; 0]);
    let corner = "v 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 1\nf 1 2 3\nf 1 3 4\nf 1 4 2\n";
    assert_eq!(Folder::with(corner).hints("m.obj"), [""; 0]);
}

#[test]
fn trimeshs_colours_are_drawn_as_linear_until_the_flag_says_srgb() {
    let mut file = Gltf::square();
    file.attribute("COLOR_0", "VEC4", &[200u8, 140, 40, 255].repeat(4));
    assert_eq!(file.in_folder().hints("m.glb"), [""; 0]);
    file.json["asset"]["generator"] = json!("https://github.com/mikedh/trimesh");
    let folder = file.in_folder();
    folder.assert_hint("m.glb", &["COLOR_0", "--colour-space srgb"]);
    for (flags, expected) in [("", [229, 195, 110]), ("--colour-space srgb", [200, 140, 40])] {
        assert_colour(&folder.render(&format!("m.glb {FACING} --shading unlit {flags}")), [32, 32], expected);
    }
}

#[test]
fn dark_materials_get_a_hint_whose_flags_brighten_them() {
    let dark_metal =
        |_| json!({"pbrMetallicRoughness": {"baseColorFactor": [0.4, 0.4, 0.4, 1], "roughnessFactor": 0.903602}});
    let occluded =
        |texture| json!({"pbrMetallicRoughness": {"metallicFactor": 0}, "occlusionTexture": {"index": texture}});
    let cases = [
        (dark_metal as fn(usize) -> _, "metal", "--shading phong --exposure 1.3"),
        (occluded, "occlusion", "--shading phong"),
    ];
    for (material, word, flags) in cases {
        let mut file = Gltf::square();
        file.attribute("TEXCOORD_0", "VEC2", &SQUARE_UVS);
        let black = file.texture(&RgbaImage::from_pixel(4, 4, Rgba([0, 200, 0, 255])));
        file.paint(material(black));
        let folder = file.in_folder();
        folder.assert_hint("m.glb", &[word, flags]);
        let [before, after] =
            ["", flags].map(|flags| folder.render(&format!("m.glb {FACING} {flags}")).get_pixel(32, 32)[0]);
        assert!(after > before + 25, "{word}: {before} and {after}");
    }
}
