//! `frusta trace`, and the slides of `--stage`.

use glam::{DMat4, DVec2, DVec3, dvec2, dvec3};
use image::RgbaImage;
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

/// The width of an upright rectangle of one colour in a slide's main picture, and the height of its sides.
fn rectangle_size(slide: &RgbaImage, colour: [u8; 3]) -> DVec2 {
    let is_painted = |x: u32, y: u32| slide.get_pixel(x, y).0.iter().zip(colour).all(|(a, b)| a.abs_diff(b) < 70);
    let mut heights = Vec::new();
    for x in 0..900 {
        let rows: Vec<u32> = (122..720).filter(|&y| is_painted(x, y)).collect();
        if let [top, .., bottom] = rows[..] {
            heights.push(bottom - top + 1);
        }
    }
    assert!(!heights.is_empty(), "nothing is {colour:?}");
    heights.sort();
    // The observer stands 44 degrees round and 20 up, which foreshortens both.
    let foreshortening = dvec2(44f64.to_radians().cos(), 20f64.to_radians().cos());
    dvec2(heights.len() as f64, heights[heights.len() / 2].into()) / foreshortening
}

/// Two equal squares, one three times as far off as the other, are changed in a way of its own by each stage.
#[test]
fn each_slide_shows_the_shapes_that_its_stage_gives() {
    let square = |name: &str, z: f64| {
        format!("usemtl {name}\nv -.4 -.4 {z}\nv .4 -.4 {z}\nv .4 .4 {z}\nv -.4 .4 {z}\nf -4 -3 -2 -1\n")
    };
    let folder = Folder::with(format!("mtllib m.mtl\n{}{}", square("near", 1.0), square("far", -3.0)));
    folder.write("m.mtl", "newmtl near\nKd 1 0 1\nnewmtl far\nKd 0 1 1\n");
    let flags = "--scale 2,1,1 --eye 0,0,3 --target 0,0,0 --roll 90 --fov 60 --near 1.5 --far 7 --shading unlit";
    let squeezed = 0.5 * 720.0 / 1280.0;
    let mut last_marker = 0.0;
    for (stage, aspect, far_over_near) in [
        ("model", 1.0, 1.0),
        // The model matrix doubles x, and the camera's roll then swaps x and y.
        ("world", 2.0, 1.0),
        ("view", 0.5, 1.0),
        // The projection squeezes the wide picture into a square, and the divide shrinks what is far.
        ("clip", squeezed, 1.0),
        ("ndc", squeezed, 1.0 / 3.0),
        // The viewport undoes the squeeze.
        ("window", 0.5, 1.0 / 3.0),
    ] {
        let slide = folder.render(&format!("m.obj {flags} --stage {stage} --size 1280x720 --samples 1"));
        let near = rectangle_size(&slide, [255, 0, 255]);
        let far = rectangle_size(&slide, [0, 255, 255]);
        // The slack is for the observer's own perspective.
        let is_close = |found: f64, expected: f64| (0.7..1.3).contains(&(found / expected));
        assert!(is_close(near.x / near.y, aspect), "{stage}: the near square is {near}");
        assert!(is_close(far.y / near.y, far_over_near), "{stage}: the squares are {near} and {far}");

        let header = image::imageops::crop_imm(&slide, 0, 0, 1280, 80).to_image();
        let marker = centroid(&header, |_, pixel| f64::from(pixel == [0xf0, 0xa0, 0x30, 255])).x;
        assert!(marker > last_marker + 40.0, "{stage}: the header marks the stage at {marker}");
        last_marker = marker;
        assert_colour(&slide, [1084, 256], [255, 0, 255]);
    }
}

#[test]
fn a_faces_verdict_names_the_point_that_it_means() {
    let folder = Folder::with("v 0 0 0\nv .5 0 0\nv 0 .5 0\nv 9 0 0\nf 1 2 3\nf 2 4 3\n");
    let verdict = |face: u32| folder.json(&format!("trace m.obj --face {face} {FACING}"))["verdict"].clone();
    assert_eq!(verdict(1), "Seen at pixel 37, 26 (the middle of the face).");
    assert!(verdict(2).as_str().unwrap().contains("what clipping leaves of the face"));
}

#[test]
fn the_raster_slide_magnifies_a_triangle_and_survives_without_one() {
    let covered = |model: &str, size: &str| {
        let slide = Folder::with(model).render(&format!("m.obj --view front --stage raster --size {size}"));
        let grid = image::imageops::crop_imm(&slide, 0, 0, slide.width() * 2 / 3, slide.height()).to_image();
        count(&grid, |pixel| pixel == [0x3d, 0xdc, 0x97, 255])
    };
    let triangle = "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n";
    assert!(covered(triangle, "1280x720") > 100);
    assert_eq!(covered(triangle, "2x1"), 0);
    assert_eq!(covered("v 0 0 0\nv 1 1 0\nl 1 2\n", "1280x720"), 0);
}
