//! Animations as exporters write them.

use serde_json::json;

use crate::gltf_files::Gltf;
use crate::support::{Folder, assert_numbers};

const STILL: &str = "--size 24 --samples 1";

#[track_caller]
fn assert_top_corner(folder: &Folder, flags: &str, expected: [f64; 3]) {
    assert_numbers(&folder.json(&format!("info m.glb {flags}"))["bounds"]["max"], &expected, 1e-6);
}

#[test]
fn a_clip_for_each_object_gets_a_hint_and_all_plays_them_together() {
    let mut file = Gltf::square();
    let second = file.root(json!({"mesh": 0}));
    file.animate(0, "translation", "LINEAR", &[0.0, 1.0], &[0.0, 0.0, 0.0, 2.0, 0.0, 0.0]);
    file.animate(second, "translation", "LINEAR", &[0.0, 2.0], &[0.0, 0.0, 0.0, 0.0, 4.0, 0.0]);
    let folder = file.in_folder();
    folder.assert_hint("m.glb", &["2 animations", "--animation all"]);
    assert_top_corner(&folder, "--time 1", [3.0, 1.0, 0.0]);
    assert_top_corner(&folder, "--animation all --time 1.5", [3.0, 4.0, 0.0]);
    folder.ok(&format!("render m.glb -o f.png --frames 4 --animation all {STILL}"));
    assert_eq!(folder.image("f-0003.png"), folder.render(&format!("m.glb --animation all --time 1.5 {STILL}")));

    // A clip of that name keeps it, and clips that move the same thing are alternatives.
    let named = file.animate(0, "translation", "STEP", &[0.0], &[0.0, 0.0, 5.0]);
    file.json["animations"][named]["name"] = json!("all");
    let folder = file.in_folder();
    assert_top_corner(&folder, "--animation all --time 2", [1.0, 1.0, 5.0]);
    assert_eq!(folder.hints("m.glb"), [""; 0]);
}

#[test]
fn a_late_clip_loops_over_its_keyframes() {
    let mut file = Gltf::square();
    file.animate(0, "translation", "LINEAR", &[8.0, 9.0], &[0.0, 0.0, 0.0, 4.0, 0.0, 0.0]);
    let folder = file.in_folder();
    assert_eq!(folder.json("info m.glb")["animations"], json!([{"name": "", "start": 8.0, "duration": 9.0}]));
    folder.ok(&format!("render m.glb -o f.png --frames 4 --animation 1 --time 8.5 {STILL}"));
    for (frame, time) in [(1, 8.75), (3, 8.25)] {
        assert_eq!(folder.image(&format!("f-000{frame}.png")), folder.render(&format!("m.glb --time {time} {STILL}")));
    }
}

#[test]
fn info_lists_the_clips_of_a_skeleton_that_cannot_be_drawn() {
    let mut file = Gltf::new();
    let bone = file.root(json!({"name": "hip"}));
    file.add("skins", json!({"joints": [bone]}));
    file.animate(bone, "translation", "LINEAR", &[0.0, 2.0], &[0.0; 6]);
    let folder = file.in_folder();
    let report = folder.json("info m.glb --strict --topology --time 1");
    assert_eq!(
        json!([report["animations"][0]["duration"], report["triangles"], report["size"]]),
        json!([2.0, 0, null])
    );
    assert!(folder.ok("info m.glb").contains("1. unnamed (2 s)"));
    folder.run("render m.glb -o out.png").fails(1, &["m.glb", "no meshes", "frusta info"]);
    assert!(frusta::load_from(&file.glb()[..], "m.glb").is_err());
}

#[test]
fn a_rest_pose_of_no_size_is_shown_at_its_largest() {
    let mut file = Gltf::square();
    let parent = file.add("nodes", json!({"children": [0], "scale": [0, 0, 0]}));
    file.json["scenes"][0]["nodes"] = json!([parent]);
    assert_top_corner(&file.in_folder(), "", [1.0, 1.0, 0.0]);

    file.animate(parent, "scale", "LINEAR", &[0.0, 1.0, 2.0], &[0.0, 0.0, 0.0, 3.0, 2.0, 1.0, 0.0, 0.0, 0.0]);
    let folder = file.in_folder();
    folder.assert_hint("m.glb", &["scale of 0", "--time"]);
    assert_top_corner(&folder, "", [3.0, 2.0, 0.0]);
    assert_top_corner(&folder, "--time 0.5", [1.5, 1.0, 0.0]);

    // Beside something that can be seen, it is drawn as it is written.
    file.root(json!({"mesh": 0}));
    assert_top_corner(&file.in_folder(), "", [1.0, 1.0, 0.0]);
}

#[test]
fn an_animated_scale_that_overflows_is_ignored() {
    let mut file = Gltf::square();
    let parent = file.add("nodes", json!({"children": [0], "scale": [1e10, 1e10, 1e10]}));
    file.json["scenes"][0]["nodes"] = json!([parent]);
    file.animate(0, "scale", "STEP", &[0.0, 1.0], &[1.0, 1.0, 1.0, 1e35, 1e35, 1e35]);
    let folder = file.in_folder();
    folder.assert_hint("m.glb", &["too large"]);
    assert_top_corner(&folder, "--time 1", [1e10, 1e10, 0.0]);
    assert_eq!(folder.render(&format!("m.glb --time 1 {STILL}")), folder.render(&format!("m.glb {STILL}")));
}
