//! Which side of a surface is lit, in what colour, and which of two is seen.

use glam::DVec3;
use serde_json::json;

use crate::gltf_files::{Gltf, unlit};
use crate::support::{self, FACING, Folder, assert_colour, assert_numbers, count};

const SLANTED: &str = "--size 64 --samples 1 --background 000000 --elevation 10";

/// The one colour that a model has under normal shading, which `trace` must agree with.
#[track_caller]
fn assert_normal(folder: &Folder, line: &str, expected: [f64; 3]) {
    let picture = folder.render(&format!("{line} {SLANTED} --shading normals"));
    let is_right =
        |pixel: [u8; 4]| (0..3).all(|axis| (f64::from(pixel[axis]) / 127.5 - 1.0 - expected[axis]).abs() < 0.02);
    let shown = count(&picture, |pixel| pixel != [0, 0, 0, 255]);
    assert!(shown > 500 && count(&picture, is_right) == shown, "{line}");
    let traced = folder.json(&format!("trace {line} {SLANTED} --pixel 30,33"));
    assert_numbers(&traced["fragments"][0]["normal"], &expected, 0.01);
}

#[test]
fn a_gltf_normal_is_turned_only_on_a_back_face() {
    let mut file = Gltf::square();
    file.attribute("NORMAL", "VEC3", &[0.0f32, 0.6, -0.8].repeat(4));
    file.paint(json!({"doubleSided": true}));
    let folder = file.in_folder();
    assert_normal(&folder, "m.glb --azimuth 25", [0.0, 0.6, -0.8]);
    assert_normal(&folder, "m.glb --azimuth 25 --scale -1,1,1", [0.0, 0.6, -0.8]);
    assert_normal(&folder, "m.glb --azimuth 205", [0.0, -0.6, 0.8]);
}

#[test]
fn another_formats_normal_is_turned_only_where_it_clearly_points_inward() {
    let with_normal = |normal: &str| {
        Folder::with(format!("v -1 -1 0\nv 1 -1 0\nv 1 1 0\nv -1 1 0\nvn {normal}\nf 1//1 2//1 3//1 4//1\n"))
    };
    for azimuth in [25, 205] {
        assert_normal(&with_normal("0 1 0"), &format!("m.obj --azimuth {azimuth}"), [0.0, 1.0, 0.0]);
    }
    assert_normal(&with_normal("0 0.6 -0.8"), "m.obj --azimuth 25", [0.0, -0.6, 0.8]);
}

#[test]
fn a_primitive_with_no_material_gets_the_plain_one() {
    let mut file = Gltf::square();
    let folder = file.in_folder();
    folder.write("m.obj", support::SQUARE);
    for azimuth in [25, 205] {
        let [gltf, obj] =
            ["m.glb", "m.obj"].map(|model| folder.render(&format!("{model} {SLANTED} --azimuth {azimuth}")));
        assert_eq!(gltf, obj);
    }

    // Its colours take the place of the grey, which stays on a primitive beside it that has none.
    let bare = file.primitive().clone();
    file.attribute("POSITION", "VEC3", &[0.0f32, -1.0, 0.1, 1.0, -1.0, 0.1, 1.0, 1.0, 0.1, 0.0, 1.0, 0.1]);
    file.attribute("COLOR_0", "VEC4", &[1.0f32, 0.0, 0.0, 0.5].repeat(4));
    file.json["meshes"][0]["primitives"].as_array_mut().unwrap().push(bare);
    let picture = file.in_folder().render(&format!("m.glb {FACING} --shading unlit"));
    assert_colour(&picture, [48, 32], [255, 0, 0]);
    assert_colour(&picture, [16, 32], [196; 3]);
}

#[test]
fn lines_and_points_keep_their_emissive_colour() {
    for mode in [0, 3] {
        let mut file = Gltf::square();
        file.primitive()["mode"] = json!(mode);
        file.paint(json!({"pbrMetallicRoughness": {"baseColorFactor": [0, 0, 1, 1]}, "emissiveFactor": [0.5, 0, 0]}));
        let picture = file.in_folder().render(&format!("m.glb {SLANTED}"));
        let shown = count(&picture, |pixel| pixel != [0, 0, 0, 255]);
        assert!(
            shown > 0 && count(&picture, |pixel| matches!(pixel, [187 | 188, 0, 255, 255])) == shown,
            "mode {mode}"
        );
    }
}

#[test]
fn the_later_of_two_surfaces_in_one_plane_wins_from_every_angle() {
    // A red box, with a green picture on its front and a blue badge on that; as nodes, and as one mesh.
    let mut file = Gltf::square();
    let square = file.primitive().clone();
    file.paint(unlit([1.0, 0.0, 0.0, 1.0]));
    let mut obj = format!("mtllib m.mtl\nusemtl 1\n{}", support::cube(DVec3::NEG_Z, 1.0));
    for (material, size, colour) in [(2, 0.7, [0.0, 1.0, 0.0, 1.0]), (3, 0.3, [0.0, 0.0, 1.0, 1.0])] {
        let mut layer = square.clone();
        layer["material"] = json!(file.add("materials", unlit(colour)));
        let node = file.show(layer);
        file.json["nodes"][node]["scale"] = json!([size, size, 1]);
        obj += &format!("v -{size} -{size} 0\nv {size} -{size} 0\nv {size} {size} 0\nv -{size} {size} 0\n");
        obj += &format!("usemtl {material}\nf -4 -3 -2 -1\n");
    }
    let folder = file.in_folder();
    folder.write("m.obj", obj);
    folder.write("m.mtl", "newmtl 3\nKd 0 0 1\nnewmtl 2\nKd 0 1 0\nnewmtl 1\nKd 1 0 0\n");

    let mut renderer = frusta::Renderer::new().unwrap();
    for model in ["m.glb", "m.obj"] {
        let frusta::Loaded { scene, mut settings, .. } = frusta::load(folder.path(model)).unwrap();
        settings.size = [48, 48];
        settings.picture.shading = frusta::Shading::Unlit;
        settings.transform.rotate.z = 7.0;
        settings.camera.target = Some(DVec3::ZERO);
        settings.camera.distance = Some(4.0);
        for angle in (-60..=60).step_by(5).map(f64::from) {
            settings.camera.azimuth = Some(angle);
            settings.camera.elevation = Some(angle * 0.37 + 3.0);
            let picture = renderer.render(&scene, &settings).unwrap();
            let seen = [[24, 24], [23, 22], [24, 14], [23, 33]].map(|[x, y]| picture.pixel(x, y));
            assert_eq!(
                seen,
                [[0, 0, 255, 255], [0, 0, 255, 255], [0, 255, 0, 255], [0, 255, 0, 255]],
                "{model} {angle}"
            );
        }
    }
}
