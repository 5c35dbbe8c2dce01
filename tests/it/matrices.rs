//! `--view-matrix` and `--projection-matrix`: drawing through them, reading them, and naming their slips.

use glam::{DMat4, DVec3, DVec4, dvec3, dvec4};
use serde_json::Value;

use crate::support::*;

const EYE: DVec3 = dvec3(3.0, 2.0, 9.0);
const TRACE: &str = "trace m.obj --point 0.5,0.25,1";

fn folder() -> Folder {
    Folder::with(cube(DVec3::ZERO, 1.0))
}

fn from_rows(rows: [DVec4; 4]) -> DMat4 {
    DMat4::from_cols(rows[0], rows[1], rows[2], rows[3]).transpose()
}

fn view() -> DMat4 {
    let back = EYE.normalize();
    let right = DVec3::Y.cross(back).normalize();
    let row = |axis: DVec3| axis.extend(-axis.dot(EYE));
    from_rows([row(right), row(back.cross(right)), row(back), DVec4::W])
}

/// `depth` is the end of the third row.
fn perspective(fov_radians: f64, depth: [f64; 2]) -> DMat4 {
    let focal = 1.0 / (fov_radians / 2.0).tan();
    from_rows([DVec4::X * focal / 1.5, DVec4::Y * focal, dvec4(0.0, 0.0, depth[0], depth[1]), DVec4::NEG_Z])
}

/// Near 2, far 22, webgpu.
fn projection() -> DMat4 {
    perspective(60f64.to_radians(), [-1.1, -2.2])
}

fn rows(matrix: DMat4) -> String {
    matrix.transpose().to_cols_array().map(|entry| format!("{entry:.5e}")).join(",")
}

fn flags(view: DMat4, projection: DMat4) -> String {
    format!("--view-matrix={} --projection-matrix={}", rows(view), rows(projection))
}

fn traced(trace: &Value, name: &str) -> DMat4 {
    DMat4::from_cols_array_2d(&serde_json::from_value(trace["matrices"][name].clone()).unwrap()).transpose()
}

#[test]
fn the_matrices_of_any_camera_give_its_depth_map_again() {
    let folder = folder();
    for (camera, range) in [
        ("--roll 20", "webgpu"),
        ("--frustum -0.2,0.4,-0.3,0.5", "opengl"),
        ("--intrinsics 70,50,30,20", "reversed"),
        ("--projection two-point", "opengl"),
        ("--projection orthographic --near -3", "reversed"),
        ("--projection cavalier --oblique-angle 33", "webgpu"),
        ("--projection cabinet --oblique-angle 200 --oblique-scale 0.3", "opengl"),
    ] {
        let common = format!("m.obj --size 64x48 --depth-range {range}");
        let trace = folder.json(&format!("trace --point 0,0,0 {common} {camera}"));
        let matrices = flags(traced(&trace, "view_from_world"), traced(&trace, "clip_from_view"));
        let expected = folder.depth(&format!("{common} {camera}")).concat();
        let found = folder.depth(&format!("{common} {matrices}")).concat();
        assert!(expected.iter().filter(|&&depth| depth > 0.0).count() > 200, "{camera}");
        assert!(expected.iter().zip(found).all(|(a, b)| *a == b || (a - b).abs() < 1e-3), "{camera}");
    }
}

#[test]
fn points_land_where_the_product_puts_them_at_any_size_and_with_infinite_planes() {
    for (depth, range) in [([-1.1, -2.2], "webgpu"), ([-1.0, -0.2], "opengl"), ([0.0, 0.1], "reversed")] {
        let projection = perspective(1.0, depth);
        let ndc = (projection * view()).project_point3(dvec3(0.5, 0.25, 1.0));
        let trace =
            folder().json(&format!("{TRACE} --size 100x400 --depth-range {range} {}", flags(view(), projection)));
        let window = [&trace["window"][0], &trace["window"][1]].map(Value::clone);
        assert_numbers(&window.into_iter().collect(), &[(ndc.x + 1.0) * 50.0, (1.0 - ndc.y) * 200.0], 1e-2);
    }
    let text = folder().ok(&format!("{TRACE} --depth-range reversed {}", flags(view(), perspective(1.0, [0.0, 0.1]))));
    assert!(["3, 2, 9", "57.3°", "0.1, infinite"].iter().all(|fact| text.contains(fact)), "{text}");
}

#[test]
fn either_may_be_given_alone_and_contradictions_are_refused() {
    let folder = folder();
    let view_flag = format!("--view-matrix {}", rows(view()));
    let projection_flag = format!("--projection-matrix {}", rows(projection()));
    let trace = folder.json(&format!("{TRACE} {view_flag} --fov 50"));
    assert!(traced(&trace, "view_from_world").abs_diff_eq(view(), 1e-4));
    let trace = folder.json(&format!("{TRACE} {projection_flag} --azimuth 10"));
    assert!(traced(&trace, "clip_from_view").abs_diff_eq(projection(), 1e-4));
    folder.run(&format!("{TRACE} {view_flag} --eye 1,2,3")).fails(2, &["--view-matrix contradicts --eye"]);
    folder.run(&format!("{TRACE} {projection_flag} --near 1")).fails(2, &["--projection-matrix contradicts --near"]);
    folder.run(&format!("{TRACE} --view-matrix 1,2,3")).fails(2, &["16 numbers, not 3"]);
    folder.run(&format!("{TRACE} --view-matrix nan,2,3")).fails(2, &["holds nan"]);
}

#[test]
fn a_scene_keeps_its_matrices_and_flags_change_one_part() {
    let folder = folder();
    let camera = format!("view-matrix = [{}]\nprojection-matrix = '{}'", rows(view()), rows(projection()));
    folder.write("s.toml", format!("version = 1\n[camera]\n{camera}\n[[node]]\nmodel = 'm.obj'\n"));
    let trace = folder.json("trace s.toml --point 0,0,0");
    assert!(traced(&trace, "clip_from_model").abs_diff_eq(projection() * view(), 1e-3));
    let trace = folder.json("trace s.toml --point 0,0,0 --far 50");
    assert!(traced(&trace, "view_from_world").abs_diff_eq(view(), 1e-4));
    assert_eq!(trace["far"], 50.0);
}

#[test]
fn matrices_are_read_as_their_libraries_print_them() {
    let folder = folder();
    for text in [
        "mat4x4((1.000000, 0.0, 0.0, 0.0), (0.0, 1.0, 0.0, 0.0), (0.0, 0.0, 1.0, 0.0), (0.5, 0.0, -7.0, 1.0))",
        "glm::mat4(1.f, 0.f, 0.f, 0.f, 0.f, 1.f, 0.f, 0.f, 0.f, 0.f, 1.f, 0.f, .5f, 0.f, -7.f, 1.f); // 4 by 4",
        "Mat4 { x_axis: Vec4(1.0, 0.0, 0.0, 0.0), y_axis: Vec4(0.0, 1.0, 0.0, 0.0),\n\
         z_axis: Vec4(0.0, 0.0, 1.0, 0.0), w_axis: Vec4(0.5, 0.0, -7.0, 1.0) }",
        "array([[ 1.e+00, 0., 0., 5.0e-01],\n [0., 1., 0., 0.],\n [0., 0., 1., -7.],\n [0., 0., 0., 1.]], dtype=float32)",
        "[[1. 0. 0. 0.5]\n [0. 1. 0. 0.]\n [0. 0. 1. -7.]\n [0. 0. 0. 1.]]",
        "Matrix4 {elements: (16) [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0.5, 0, -7, 1]}",
        "(glm::mat<4, 4, float>) $1 = 0x7ffe10 { [0] = (x = 1, r = 1, y = 0, z = 0, w = 0) \
         [1] = (x = 0, y = 1, z = 0, w = 0) [2] = (x = 0, y = 0, z = 1, w = 0) [3] = (x = 0.5, y = 0, z = -7, w = 1) }",
    ] {
        let ran = Ran::from(folder.command(TRACE).args(["--json", "--view-matrix", text]).output().unwrap());
        ran.fails(0, &[]);
        assert_numbers(&serde_json::from_str::<Value>(&ran.out).unwrap()["view"], &[1.0, 0.25, -6.0], 1e-9);
    }
}

#[test]
fn each_slip_is_named_first_and_its_mend_gives_the_camera_that_was_meant() {
    let folder = folder();
    let scale = |x, y, z| DMat4::from_scale(dvec3(x, y, z));
    let opencv = scale(1.0, -1.0, -1.0);
    let mirror = scale(1.0, 1.0, -1.0);
    let fov = 60f64.to_radians();
    for (view_given, projection_given, status, slip) in [
        (view().transpose(), projection(), 2, "the view matrix is transposed"),
        (view(), projection().transpose(), 2, "the projection matrix is transposed"),
        (view().transpose(), projection().transpose(), 2, "both matrices are transposed"),
        (projection(), view(), 2, "the view and projection matrices are swapped"),
        (view().inverse(), projection(), 0, "the view matrix is camera-to-world"),
        (
            view().inverse().transpose(),
            projection(),
            2,
            "the view matrix is transposed; and the view matrix is camera-to",
        ),
        (opencv * view(), projection(), 0, "the camera has OpenCV axes"),
        (opencv * view(), projection() * opencv, 2, "the camera has OpenCV axes"),
        (scale(-1.0, 1.0, -1.0) * view(), projection(), 0, "the camera is left-handed"),
        (mirror * view(), projection() * mirror, 2, "the camera is left-handed"),
        (view(), perspective(fov, [0.1, 2.2]), 2, "the projection is for the reversed depth range"),
        (view(), perspective(60.0, [-1.1, -2.2]), 2, "the field of view was given in degrees"),
        (view(), scale(1.0, -1.0, 1.0) * projection(), 2, "the projection flips Y"),
    ] {
        let given = flags(view_given, projection_given);
        let ran = folder.run(&format!("{TRACE} {given}"));
        ran.fails(status, &[if status == 0 { "warning: " } else { "is no camera" }, &format!("Likely: {slip}")]);

        let mend = ran.err.split("Try ").nth(1).unwrap().split_whitespace().take_while(|word| word.starts_with("--"));
        let mut words: Vec<&str> = mend.collect();
        for flag in given.split(' ') {
            if !words.iter().any(|word| word.split('=').next() == flag.split('=').next()) {
                words.push(flag);
            }
        }
        let ndc = &folder.json(&format!("{TRACE} {}", words.join(" ")))["ndc"];
        let meant = (projection() * view()).project_point3(dvec3(0.5, 0.25, 1.0));
        assert_numbers(&[ndc[0].clone(), ndc[1].clone()].into_iter().collect(), &[meant.x, meant.y], 1e-4);
    }
}

#[test]
fn a_camera_that_shows_nothing_is_drawn_as_given() {
    let folder = folder();
    // OpenGL's box from 0 to 40, of which the other range keeps only the far half.
    let orthographic = from_rows([DVec4::X / 2.0, DVec4::Y / 2.0, dvec4(0.0, 0.0, -0.05, -1.0), DVec4::W]);
    let line = format!("m.obj --size 32x32 {}", flags(view(), orthographic));
    let ran = folder.run(&format!("render {line} -o out.png"));
    ran.fails(0, &["nearer than the near plane", "--depth-range=opengl"]);
    let is_seen = |depth: &f32| depth.is_finite() && *depth > 0.0;
    assert!(!folder.depth(&line).concat().iter().any(is_seen));
    assert!(folder.depth(&format!("{line} --depth-range=opengl")).concat().iter().any(is_seen));
    let ran = folder.run(&format!("{TRACE} {}", flags(view(), projection())));
    assert_eq!(ran.err, "");
}

#[test]
fn a_narrow_view_and_a_matrix_under_the_wrong_flag_are_explained() {
    let aside = DMat4::from_translation(DVec3::X * 3.0) * view();
    let narrow = perspective(60f64.to_radians().to_radians(), [-1.1, -2.2]);
    folder().run(&format!("{TRACE} {}", flags(aside, narrow))).fails(0, &["right of the picture", "given in radians"]);
    let ran = folder().run(&format!("{TRACE} --view-matrix {}", rows(projection())));
    ran.fails(2, &["swapped", "without --view-matrix"]);
}
