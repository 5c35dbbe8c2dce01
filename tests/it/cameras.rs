//! Cameras in and out: `--cameras`, `--camera-out`, and the library's matrices.

use serde_json::{Value, json};

use crate::support::*;

/// A wall at x = 0 from y = 0 to 1 and z = -2 to 0, before a large one at x = -1.
const WALLS: &str = "v 0 0 0\nv 0 0 -2\nv 0 1 -2\nv 0 1 0\nf 1 2 3 4\n\
    v -1 -9 9\nv -1 -9 -9\nv -1 9 -9\nv -1 9 9\nf 5 6 7 8\n";
/// From 4,0,0 down -X. Its right is -Z, and its focal length is 16 pixels.
const CAMERA: &str = "m.obj --eye 4,0,0 --target 0,0,0 --fov 90 --size 48x32";
const POSE: [[f64; 4]; 4] = [[0.0, 0.0, 1.0, 4.0], [0.0, 1.0, 0.0, 0.0], [-1.0, 0.0, 0.0, 0.0], [0.0, 0.0, 0.0, 1.0]];
/// The same pose for COLMAP: half a turn about 1,0,-1, with the origin 4 ahead.
const COLMAP_POSE: [f64; 7] =
    [0.0, std::f64::consts::FRAC_1_SQRT_2, 0.0, -std::f64::consts::FRAC_1_SQRT_2, 0.0, 0.0, 4.0];

fn read_json(folder: &Folder, name: &str) -> Value {
    serde_json::from_slice(&folder.read(name)).unwrap()
}

fn distances(folder: &Folder, name: &str) -> Vec<f32> {
    let bytes = folder.read(name);
    let start = 10 + usize::from(u16::from_le_bytes([bytes[8], bytes[9]]));
    bytes[start..].as_chunks().0.iter().map(|bytes| f32::from_le_bytes(*bytes)).collect()
}

/// The depth map of the first camera.
#[track_caller]
fn depth_through(folder: &Folder, flags: &str) -> Vec<f32> {
    folder.ok(&format!("render m.obj --cameras {flags} -o p.png --depth-out d.npy"));
    distances(folder, "d-0000.npy")
}

#[track_caller]
fn assert_same_depth(found: &[f32], expected: &[f32]) {
    assert_eq!(found.len(), expected.len());
    let unlike = found.iter().zip(expected).position(|(a, b)| (a - b).abs() > 1e-3);
    assert_eq!(unlike, None);
}

/// Worked by hand: the near wall covers 8 by 4 pixels, right of and above the principal point.
fn walls_seen(cx: usize, cy: usize) -> Vec<f32> {
    let is_near = |x: usize, y: usize| (cx..cx + 8).contains(&x) && (cy - 4..cy).contains(&y);
    (0..48 * 32).map(|pixel| if is_near(pixel % 48, pixel / 48) { 4.0 } else { 5.0 }).collect()
}

fn colmap_line(id: u32, camera: u32, name: &str) -> String {
    format!("{id} {} {camera} {name}\n", COLMAP_POSE.map(|value| value.to_string()).join(" "))
}

fn write_binary_model(folder: &Folder, points: u64) {
    let mut cameras = [&1u64.to_le_bytes()[..], &7u32.to_le_bytes(), &1u32.to_le_bytes()].concat();
    cameras.extend([48u64, 32].iter().flat_map(|side| side.to_le_bytes()));
    cameras.extend([16f64, 16.0, 24.0, 16.0].iter().flat_map(|value| value.to_le_bytes()));
    folder.write("binary/sparse/0/cameras.bin", cameras);
    let mut images = [&1u64.to_le_bytes()[..], &3u32.to_le_bytes()].concat();
    images.extend(COLMAP_POSE.iter().flat_map(|value| value.to_le_bytes()));
    images.extend([&7u32.to_le_bytes()[..], b"a b.png\0", &points.to_le_bytes(), &[0; 48]].concat());
    folder.write("binary/sparse/0/images.bin", images);
}

#[test]
fn one_camera_gives_one_depth_map_in_every_format() {
    let folder = Folder::with(WALLS);
    let expected = walls_seen(24, 16);
    assert_same_depth(&folder.depth(&format!("{CAMERA} --camera-out own.json")).concat(), &expected);

    let own = read_json(&folder, "own.json");
    assert_numbers(&json!([own["fl_x"], own["fl_y"], own["cx"], own["cy"]]), &[16.0, 16.0, 24.0, 16.0], 1e-9);
    assert_eq!(own["frames"][0]["transform_matrix"], json!(POSE));
    assert_eq!(own["frames"][0]["matrices"], folder.json(&format!("trace {CAMERA} --vertex 1"))["matrices"]);

    // The size comes from the picture just made.
    let frames = json!([{"file_path": "./out", "transform_matrix": POSE}]);
    folder.write("nerf.json", json!({"camera_angle_x": 2.0 * 1.5f64.atan(), "frames": frames}).to_string());
    folder.write("text/cameras.txt", "# A comment\n7 SIMPLE_PINHOLE 48 32 16 24 16\n");
    folder.write("text/images.txt", colmap_line(3, 7, "a b.png") + "\n");
    write_binary_model(&folder, 2);
    for source in ["own.json", "nerf.json", "text", "binary"] {
        assert_same_depth(&depth_through(&folder, source), &expected);
    }
    let matrices = &own["frames"][0]["matrices"];
    let flags =
        format!("--view-matrix {} --projection-matrix {}", matrices["view_from_world"], matrices["clip_from_view"]);
    assert_same_depth(&folder.depth(&format!("m.obj --size 48x32 {flags}")).concat(), &expected);
}

#[test]
fn frames_have_their_own_intrinsics_and_a_size_scales_them() {
    let folder = Folder::with(WALLS);
    let own = json!({"transform_matrix": POSE, "w": 96, "h": 64, "fl_x": 32, "fl_y": 32, "cx": 40, "cy": 24});
    let frames = json!([own, {"transform_matrix": POSE}]);
    // A quarter of a pixel to each side of the centre: half a pixel's slip either way would show.
    let file = json!({"w": 48.0, "h": 32.0, "fl_x": 16, "fl_y": 16, "cx": 24.25, "cy": 15.75, "frames": frames});
    folder.write("t.json", file.to_string());
    depth_through(&folder, "t.json");
    assert_eq!(folder.image("p-0000.png").dimensions(), (96, 64));
    assert_same_depth(&distances(&folder, "d-0001.npy"), &walls_seen(24, 16));
    assert_same_depth(&depth_through(&folder, "t.json --size 48x32"), &walls_seen(20, 12));
    folder.run("render m.obj --cameras t.json -o p.gif").fails(2, &["--size"]);
}

#[test]
fn colmap_images_go_by_name_and_distortion_is_told_once() {
    let folder = Folder::with(WALLS);
    folder.write("c/cameras.txt", "1 SIMPLE_RADIAL 48 32 16 24 16 0.1\r\n2 OPENCV 24 16 8 8 12 8 0 0 0 0\r\n");
    let lines = [colmap_line(1, 1, "c.png"), colmap_line(2, 1, "b 1 2.png"), colmap_line(3, 2, "a.png")];
    folder.write("c/images.txt", format!("{}\n{}1.5 2.5 -1 3 4 7\n{}", lines[0], lines[1], lines[2]));
    let ran = folder.run("render m.obj --cameras c -o p/");
    ran.fails(0, &["cameras.txt", "2 of 3"]);
    assert_eq!(ran.err.matches("distortion").count(), 1);
    assert_eq!(folder.list("p"), ["m-0000.png", "m-0001.png", "m-0002.png"]);
    assert_eq!(folder.image("p/m-0000.png").dimensions(), (24, 16));
    folder.run("render m.obj --cameras c -o p/ --strict").fails(1, &["--strict"]);
}

#[test]
fn turntables_and_other_projections_come_back_the_same() {
    let folder = Folder::with(cube(glam::DVec3::ONE, 1.0));
    for flags in ["--roll 20", "--projection orthographic", "--projection two-point", "--distance 6 --near 5"] {
        folder.ok(&format!(
            "render m.obj {flags} --size 41x30 --frames 3 -o a/p.png --depth-out a.npy --camera-out c/t.json"
        ));
        assert_eq!(read_json(&folder, "c/t.json")["frames"][2]["file_path"], "../a/p-0002.png");
        depth_through(&folder, "c/t.json");
        let expected = distances(&folder, "a-0002.npy");
        assert!(expected.iter().any(|&distance| distance > 0.0));
        assert_same_depth(&distances(&folder, "d-0002.npy"), &expected);
    }
}

#[test]
fn a_batch_writes_a_file_for_each_model_and_none_over_an_input() {
    let folder = Folder::with(WALLS);
    folder.write("n.obj", TRIANGLE);
    folder.ok("render m.obj n.obj --size 8x8 -o p/ --camera-out {name}.json");
    assert_eq!(read_json(&folder, "n.json")["frames"][0]["file_path"], "p/n.png");
    folder.run("render m.obj n.obj -o p/ --camera-out t.json").fails(2, &["--camera-out", "{name}"]);
    folder.run("render m.obj -o x.png --camera-out m.obj").fails(2, &["never written over"]);
    folder.run("render m.obj -o x.png --cameras m.json --camera-out ./m.json").fails(2, &["never written over"]);
    folder.run("render m.obj -o x.png --cameras m.json --fov 40").fails(2, &["--cameras", "--fov"]);
    for flags in ["--stereo anaglyph", "--layout quad", "--projection cabinet"] {
        folder.run(&format!("render m.obj -o x.png --camera-out x.json {flags}")).fails(2, &["--camera-out"]);
    }
    assert!(!folder.path("x.png").exists() && !folder.path("x.json").exists());
}

#[test]
fn bad_camera_files_are_refused_with_place_and_cause() {
    let folder = Folder::with(WALLS);
    let refused = |source: &str, words: &[&str]| {
        folder.run(&format!("render m.obj --cameras {source} -o p.png")).fails(1, words);
    };
    refused("none.json", &["none.json", "no such file"]);
    refused(".", &["sparse/0"]);
    folder.write("t.json", "{\"frames\": [\n{\"transform_matrix\": [[1,0,0,0],[0,1,0,0],[0,0,-1,0]]}]}");
    refused("t.json", &["t.json:2", "mirrored"]);
    folder.write("t.json", json!({"camera_angle_x": 40, "frames": [{"transform_matrix": POSE}]}).to_string());
    refused("t.json", &["frame 1", "radians"]);
    folder.write("c/cameras.txt", "\n1 PINHOLE 48 32 16 24 16\n");
    folder.write("c/images.txt", colmap_line(1, 2, "a.png"));
    refused("c", &["cameras.txt:2", "4 parameters"]);
    folder.write("c/cameras.txt", "1 PINHOLE 48 32 16 16 24 16\n");
    refused("c", &["images.txt:1", "camera 2"]);
    write_binary_model(&folder, u64::MAX);
    refused("binary", &["images.bin", "image 1 of 1", "ends too soon"]);
}

#[test]
fn the_library_gives_the_matrices_that_are_written() {
    let folder = Folder::with(WALLS);
    folder.render("m.obj --size 48x32 --camera-out t.json");
    let mut settings = frusta::Settings::default();
    settings.size = [48, 32];
    let own = frusta::CameraMatrices::new(&frusta::load(folder.path("m.obj")).unwrap().scene, &settings).unwrap();
    let written = &read_json(&folder, "t.json")["frames"][0]["matrices"];
    for (name, matrix) in [("view_from_world", own.view_from_world), ("clip_from_view", own.clip_from_view)] {
        for row in 0..4 {
            assert_numbers(&written[name][row], &matrix.row(row).to_array(), 1e-9);
        }
    }
}
