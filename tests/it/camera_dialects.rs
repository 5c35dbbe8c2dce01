//! What Instant NGP and COLMAP mean by the rarer keys of their cameras.

use serde_json::Value;

use crate::support::{Folder, TRIANGLE};

/// What is said on reading these keys of a file and of its frame, and the camera that is then written out.
fn read(file_keys: &str, frame_keys: &str) -> (String, Value) {
    let folder = Folder::with(TRIANGLE);
    let pose = "[[1,0,0,0],[0,1,0,0],[0,0,1,5],[0,0,0,1]]";
    let frame = format!(r#"{{{frame_keys} "file_path": "a//b/*\"", "transform_matrix": {pose}}}"#);
    folder.write("in.json", format!(r#"{{"w": 20, "h": 10, {file_keys} "frames": [{frame}]}}"#));
    let ran = folder.run("render m.obj -o out.png --cameras in.json --camera-out out.json --strict");
    ran.fails(0, &[]);
    (ran.err, serde_json::from_slice(&folder.read("out.json")).unwrap())
}

fn focal_lengths(camera: &Value) -> [f64; 2] {
    ["fl_x", "fl_y"].map(|key| (camera[key].as_f64().unwrap() * 1e6).round() / 1e6)
}

#[test]
fn focal_lengths_are_read_as_instant_ngp_reads_them() {
    let with_comments = "// \"fl_x\": 1,\n\"x_fov\": /* in ** degrees **/ 90,";
    assert_eq!(focal_lengths(&read(with_comments, "").1), [10.0, 10.0]);
    assert_eq!(focal_lengths(&read(r#""fl_x": 7, "fl_y": 8,"#, r#""fl_x": 30,"#).1), [30.0, 30.0]);
}

#[test]
fn other_lenses_are_not_drawn_as_pinholes_in_silence() {
    for (key, word) in [
        (r#""latlong": true,"#, "latlong"),
        (r#""equirectangular": true,"#, "equirect"),
        (r#""ftheta_p0": 0,"#, "f-theta"),
    ] {
        for (file, frame) in [(key, ""), ("", key)] {
            let (said, _) = read(&format!(r#""fl_x": 9, {file}"#), frame);
            assert!(said.starts_with("hint: in.json") && said.contains(word), "{said}");
        }
    }
    assert_eq!(read(r#""fl_x": 9, "latlong": false, "orthographic": false,"#, "").0, "");

    let (said, camera) = read(r#""fl_x": 8, "orthographic": true, "scale": 0.5,"#, "");
    assert_eq!((camera["camera_model"].as_str(), focal_lengths(&camera)), (Some("ORTHOPHOTO"), [4.0, 4.0]));
    assert!(said.contains("--auto-scale-poses False"), "{said}");
}

#[test]
fn eucm_has_no_distortion_where_alpha_is_0() {
    let folder = Folder::with(TRIANGLE);
    folder.write("set/images.txt", "1 1 0 0 0 0 0 5 1 a.png\n\n");
    for (alpha, status) in [(0.0, 0), (0.5, 1)] {
        folder.write("set/cameras.txt", format!("1 EUCM 20 10 9 9 10 5 {alpha} 1.1\n"));
        folder.run("render m.obj -o out.png --cameras set --strict").fails(status, &[]);
    }
}
