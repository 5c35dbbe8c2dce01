//! `frusta trace`, and the slides of `--stage`.

use glam::{DMat4, DVec3, dvec3};
use serde_json::json;

use crate::support::*;

const WORKED: &str = "--eye 3,2,4 --target 0,0,0 --up 0,1,0 --fov 60 --near 1 --far 10 --size 800x600";

#[test]
fn the_worked_values() {
    let trace = Folder::new().json(&format!("trace --point 1,1,1 {WORKED} --depth-range opengl"));
    assert_numbers(&trace["view"], &[0.2, 0.408530, -3.713907], 1e-6);
    assert_numbers(&trace["clip"], &[0.259808, 0.707594, 2.316997, 3.713907], 1e-6);
    assert_numbers(&trace["ndc"], &[0.069955, 0.190526, 0.623871], 1e-6);
    assert_numbers(&trace["window"], &[427.9821, 242.8423, 0.811935], 1e-4);
    assert_eq!(trace["outcode"], json!([]));
    for (range, depth) in [("webgpu", 0.811935), ("reversed", 0.188065)] {
        let trace = Folder::new().json(&format!("trace --point 1,1,1 {WORKED} --depth-range {range}"));
        assert_numbers(&trace["ndc"], &[0.069955, 0.190526, depth], 1e-6);
    }
    assert!(Folder::new().ok(&format!("trace --point 1,1,1 {WORKED}")).contains("427.982"));
}

#[test]
fn the_printed_matrices_multiply_out() {
    for lens in ["--frustum -1,2,-1,0.5", "--projection cabinet", "--projection two-point"] {
        let trace = Folder::new()
            .json(&format!("trace --point 1,2,3 --rotate 10,20,30 --translate -1,0,2 --azimuth 20 {lens}"));
        let matrix = |name: &str| {
            DMat4::from_cols_array_2d(&serde_json::from_value(trace["matrices"][name].clone()).unwrap()).transpose()
        };
        let product = matrix("clip_from_view") * matrix("view_from_world") * matrix("world_from_model");
        assert!(product.abs_diff_eq(matrix("clip_from_model"), 1e-9));
        assert!((matrix("world_from_view") * matrix("view_from_world")).abs_diff_eq(DMat4::IDENTITY, 1e-9));
        assert_numbers(&trace["clip"], &(product * dvec3(1.0, 2.0, 3.0).extend(1.0)).to_array(), 1e-9);
    }
}

#[test]
fn it_says_why_something_is_not_seen() {
    let folder =
        Folder::with(format!("g wall\n{}g pebble\n{}", cube(DVec3::ZERO, 1.0), cube(dvec3(0.0, 0.0, -3.0), 0.1)));
    let trace = |probe: &str| {
        folder.json(&format!("trace m.obj --eye 0,0,5 --target 0,0,0 --fov 40 --near 1 --far 20 {probe}"))
    };
    for (probe, reason) in [
        ("--point 0,0,9", "behind the eye"),
        ("--point -30,0,0", "left"),
        ("--point 0,3,-40", "far"),
        ("--vertex 13", "\"wall\""),
        ("--face 1 --cull back", "away"),
    ] {
        let trace = trace(probe);
        assert!(trace["seen"] == false && trace["verdict"].as_str().unwrap().contains(reason), "{}", trace["verdict"]);
    }
    assert!(trace("--vertex 8")["seen"] == true && trace("--face 2")["seen"] == true);
    let behind = trace("--point 0,0,9");
    assert!(behind["ndc"].is_null() && behind["window"].is_null());
    folder.run("trace m.obj --vertex 17").fails(2, &["--vertex", "16"]);
    folder.run("trace m.obj --face 0").fails(2, &["--face"]);
}

#[test]
fn a_face_gives_its_intervals_and_new_corners() {
    let trace = Folder::with("v 0 0 0\nv 2 0 0\nv 0 1 0\nf 1 2 3\n").json(&format!("trace m.obj --face 1 {FACING}"));
    assert_eq!((&trace["front_facing"], &trace["corners"][1]["outcode"]), (&json!(true), &json!(["right"])));
    assert_numbers(&trace["edges"][0]["interval"], &[0.0, 0.5], 1e-9);
    assert_numbers(&trace["edges"][1]["interval"], &[0.5, 1.0], 1e-9);
    let made: Vec<_> =
        trace["clipped"].as_array().unwrap().iter().filter(|corner| corner["vertex"].is_null()).collect();
    assert_eq!(made.len(), 2);
    assert_numbers(&made[0]["model"], &[1.0, 0.0, 0.0], 1e-9);
    assert_numbers(&made[1]["model"], &[1.0, 0.5, 0.0], 1e-9);
}

#[test]
fn each_stage_has_a_slide_of_its_own() {
    let stages = ["model", "world", "view", "clip", "ndc", "window"];
    let slides = stages
        .map(|stage| Folder::new().render(&format!("--stage {stage} --size 480x270 --samples 1 --rotate 0,40,0")));
    for pair in slides.windows(2) {
        assert!(difference(&pair[0], &pair[1]) > 0.02);
    }
}
