//! One fixture for each kind of OBJ file. They are made here, since editors and Git would tidy them on disk.

use std::io::Write;

use serde_json::{Value, json};

use crate::support::*;

/// Two by three, so its area is 6.
const PLATE: &str = "v 0 0 0\nv 2 0 0\nv 2 3 0\nv 0 3 0\ng plaque é\nf 1 2 3 4\n";
const CORNERS: &str = "v 0 0 0\nv 2 0 0\nv 2 3 0\nv 0 3 0\n";

fn info(model: impl AsRef<[u8]>) -> Value {
    Folder::with(model).json("info m.obj")
}

fn names(list: &Value) -> Vec<&str> {
    list.as_array().unwrap().iter().map(|item| item["name"].as_str().unwrap()).collect()
}

#[track_caller]
fn assert_plate(model: impl AsRef<[u8]>) -> Value {
    let (info, text) = (info(&model), model.as_ref().escape_ascii());
    assert_eq!((&info["area"], &info["triangles"], &info["warnings"]), (&json!(6.0), &json!(2), &json!([])), "{text}");
    assert_eq!(info["bounds"], json!({"min": [0.0, 0.0, 0.0], "max": [2.0, 3.0, 0.0]}), "{text}");
    info
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::default());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

#[test]
fn every_encoding_and_line_ending_reads_alike() {
    let marked = format!("\u{feff}{PLATE}");
    let forms: [Vec<u8>; 11] = [
        marked.clone().into(),
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        PLATE.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.chars().flat_map(|character| u32::from(character).to_le_bytes()).collect(),
        PLATE.chars().map(|character| character as u8).collect(),
        PLATE.replace('\n', "\r\n").into(),
        PLATE.replace('\n', "\r").into(),
        PLATE.replace('\n', " # note\n\n  ").into(),
        PLATE.trim_end().into(),
        gzip(PLATE.as_bytes()),
    ];
    for form in forms {
        assert_eq!(names(&assert_plate(form)["parts"]), ["plaque é"]);
    }
}

#[test]
fn spacing_continuation_and_every_spelling_of_a_number() {
    for text in [
        PLATE.replace(' ', "\t"),
        PLATE.replace("f 1 2", "f 1 \\\n 2 \\\r\n"),
        PLATE.replace("v 2 3 0", "v +2. .3E+1 -0e0"),
        PLATE.replace("v 2 3 0", "v 2,0 3,000 0,0"),
        PLATE.replace("v 2 3 0", "v 2.000000000000000000000 0.3e+001 0 0.5"),
        PLATE.replace("v 2 0 0", "v 2 0 0 \\").replace("é", "C:\\models\\"),
        PLATE.replace("3 4", "3 4 // a quad"),
        PLATE.replace("v ", "V ").replace("f ", "F "),
    ] {
        assert_plate(text);
    }
}

#[test]
fn every_form_of_index() {
    for faces in [
        "f -4 -3 -2 -1",
        "vt 0 0\nvn 0 0 1\nf 1/1 2//1 3/1/1 4",
        "f 1/ 2// 3/ 4//",
        "f 1/ 2/ 3/ 4",
        "vn 0 0 1\nf   1//   1   2//   1   3//   1   4//   1",
        "vt 0 0\nvn 0 0 1\nf 1/ 1/ 1 2/ 1/ 1 3/ 1/ 1 4/ 1/ 1",
        "vn 0 0 1\nf 1/0/1 2/0/1 3/0/0 4/0/1",
        "s 4\nf 1 2 3\ns off\nf 1 3 4",
    ] {
        assert_plate(format!("{CORNERS}{faces}\n"));
    }
    assert_plate(format!("f 1 2 3 4\n{CORNERS}"));
}

#[test]
fn a_vertex_that_is_not_a_number_keeps_its_index() {
    for spelling in ["nan", "-nan(ind)", "1.#QNAN0", "-1.#IND00", "1.#INF", "inf"] {
        let info = info(format!("v {spelling} 0 0\n{CORNERS}f 2 3 4 5\nf 1 2 3\n"));
        assert_eq!((&info["vertices"], &info["faces"], &info["area"]), (&json!(5), &json!(1), &json!(6.0)));
        assert_eq!((&info["warnings"][0]["line"], &info["warnings"][1]["line"]), (&json!(1), &json!(7)));
    }
}

#[test]
fn survey_coordinates_keep_their_millimetres() {
    let far = glam::dvec3(4_512_345.678, 312.5, 5_678_901.234);
    let folder = Folder::with(cube(far, 0.002));
    assert_numbers(&folder.json("info m.obj")["bounds"]["max"], &(far + 0.002).to_array(), 1e-9);
    folder.write("near.obj", cube(glam::DVec3::ZERO, 1.0));
    let [far, near] = ["m.obj", "near.obj"].map(|name| folder.render(&format!("{name} --size 160x120")));
    assert!(difference(&far, &near) < 0.002);
}

#[test]
fn a_stray_face_at_the_origin_does_not_coarsen_a_survey() {
    let survey = cube(glam::dvec3(500_000.3, 5_400_000.3, 100.0), 0.4);
    let camera = "m.obj --target 500000.3,5400000.3,100 --distance 3 --near 1 --far 5 --size 160x120";
    let [alone, with_stray] =
        [survey.clone(), format!("{TRIANGLE}{survey}")].map(|text| Folder::with(text).render(camera));
    assert!(difference(&alone, &with_stray) < 0.002);
}

#[test]
fn statements_that_run_together_are_never_taken_silently() {
    for line in ["v 1 0 0 v 1 1 0", "v 0 1 0 f 1 2 3", "f 1 2 3f 1 3 4"] {
        Folder::with(format!("{PLATE}{line}\n")).run("info m.obj --strict").fails(1, &["m.obj:7"]);
    }
}

#[test]
fn concave_and_keyhole_polygons_have_their_true_area() {
    let outline = |points: &[(i32, i32)], face: &str| {
        info(points.iter().map(|(x, y)| format!("v {x} 1 {y}\n")).collect::<String>() + face)["area"].clone()
    };
    assert_eq!(outline(&[(2, 1), (1, 1), (1, 2), (0, 2), (0, 0), (2, 0)], "f 1 2 3 4 5 6"), 3.0);
    assert_eq!(outline(&[(0, 0), (2, 1), (4, 0), (2, 3)], "f 1 2 3 4"), 4.0);
    let frame = [(0, 0), (3, 0), (3, 3), (0, 3), (1, 1), (1, 2), (2, 2), (2, 1)];
    assert_eq!(outline(&frame, "f 1 2 3 4 1 5 6 7 8 5"), 8.0);
}

#[test]
fn lines_points_and_clouds_are_counted_and_drawn() {
    for (elements, lines, points) in [("l 1 2 3\nl 3 4\n", 3, 0), ("p 1 3\n", 0, 2), ("", 0, 4)] {
        let folder = Folder::with(format!("{CORNERS}{elements}"));
        let info = folder.json("info m.obj");
        assert_eq!((&info["lines"], &info["points"], &info["warnings"]), (&json!(lines), &json!(points), &json!([])));
        let drawn = count(&folder.render("m.obj --size 200x200 --background transparent"), |pixel| pixel[3] > 0);
        assert!((lines * 50 + points..4000).contains(&drawn), "{drawn} pixels for {elements:?}");
    }
}

#[test]
fn vertex_colours_in_every_convention() {
    let painted = |colour: &str| SQUARE.replace(" 0\nv", &format!(" 0 {colour}\nv")).replace("vt 0 0 ", "vt 0 0\n#");
    let polypaint = format!("{SQUARE}#MRGB {}\n", "ffff8000".repeat(4));
    for text in [
        painted("1 0.5 0"),
        painted("255 128 0"),
        painted("65535 32896 0"),
        painted("1 0.5 0 1"),
        painted("255 128 0 255"),
        polypaint,
    ] {
        assert_colour(&Folder::with(text).render(&format!("m.obj {FACING} --shading unlit")), [32, 32], [255, 128, 0]);
    }
    let some = format!("v 5 5 5 1 0 0\n{}", SQUARE.replace("f 1/1 2/2 3/3 4/4", "f 2 3 4 5"));
    let [some, none] = [&some, SQUARE].map(|text| Folder::with(text).render(&format!("m.obj {FACING}")));
    assert!(difference(&some, &none) == 0.0);
}

#[test]
fn parts_take_any_name_or_none_and_it_stays_text() {
    let face = "f 1 2 3\n";
    let folder = Folder::with(format!("{CORNERS}{face}o a \"b\" \\c\n{face}g a\x1b[2Jx\u{9b}\n{face}o\ng\n{face}"));
    assert_eq!(names(&folder.json("info m.obj")["parts"]), ["default", "a \"b\" \\c", "a\x1b[2Jx\u{9b}"]);
    for line in ["info m.obj", "info m.obj --json", "trace m.obj --face 3"] {
        assert!(!folder.ok(line).contains(['\x1b', '\u{9b}']), "{line}");
    }
}

#[test]
fn damage_is_shown_with_one_warning_for_each_cause() {
    let folder = Folder::with(format!("{PLATE}{}f 1 2\n", "f 1 2 99\n".repeat(500)));
    let info = folder.json("info m.obj");
    let told = |warning: &Value| (warning["file"].clone(), warning["line"].clone(), warning["count"].clone());
    let warnings: Vec<_> = info["warnings"].as_array().unwrap().iter().map(told).collect();
    assert_eq!(warnings, [(json!("m.obj"), json!(7), json!(500)), (json!("m.obj"), json!(507), json!(1))]);
    assert_eq!(info["area"], 6.0);
    folder.run("info m.obj --strict").fails(1, &["m.obj:7", "vertex 99"]);
    folder.run("render m.obj --strict -o out.png").fails(1, &["--strict"]);
    assert_eq!(folder.list(""), ["m.obj"]);
}

#[test]
fn a_file_with_nothing_to_draw_is_refused_by_what_it_is() {
    let cases: [(&[u8], &str); 8] = [
        (b"", "empty"),
        (b"# only a comment\n", "empty"),
        (b"<!DOCTYPE html>\n<html><body>Sign in</body></html>", "HTML"),
        (b"version https://git-lfs.github.com/spec/v1\noid sha256:00\nsize 9\n", "Git LFS"),
        (b"\x64\x86\x05\x00\x00\x00\x00\x00.text\x00", "object file"),
        (b"ply\nformat ascii 1.0\n", "PLY"),
        (b"solid a\nfacet normal 0 0 1\n", "STL"),
        (b"v 0 0 0\nv 1 0 0\ncstype bspline\ndeg 1 1\nsurf 0 1 0 1 1 2\nend\n", "free-form"),
    ];
    for (contents, verdict) in cases {
        Folder::with(contents).run("info m.obj").fails(1, &["m.obj", verdict]);
    }
    Folder::new().run("info gone.obj").fails(1, &["gone.obj"]);
}

#[test]
fn files_past_a_limit_are_refused() {
    Folder::with(format!("{CORNERS}f{}", " 1".repeat(2_000_001))).run("info m.obj").fails(1, &["m.obj:5", "limit"]);
    Folder::with(format!("{PLATE}g {}", "x".repeat(65 << 20))).run("info m.obj").fails(1, &["m.obj:7", "limit"]);
    let bomb = gzip(("#".repeat(1023) + "\n").repeat(1024).as_bytes()).repeat(400);
    Folder::with(bomb).run("info m.obj").fails(1, &["m.obj", "unpacked size"]);
}

#[test]
fn standard_input_and_folders_with_any_case_of_extension() {
    let folder = Folder::new();
    folder.write("in/a.OBJ", PLATE);
    folder.write("in/b.Obj.GZ", gzip(PLATE.as_bytes()));
    folder.write("in/notes.txt", PLATE);
    folder.write("in/._a.obj", b"\0\x05\x16\x07");
    assert_eq!(folder.ok("info in --json").matches("\"area\":6.0").count(), 2);
    let piped =
        folder.command("info - --json").stdin(std::fs::File::open(folder.path("in/b.Obj.GZ")).unwrap()).output();
    assert!(Ran::from(piped.unwrap()).out.contains("\"area\":6.0"));
}

#[test]
fn topology_is_worked_out_on_request() {
    let closed = cube(glam::DVec3::splat(1e6), 1.0);
    let facts = |text: &str| {
        let info = Folder::with(text).json("info m.obj --topology");
        ["volume", "boundary_edges", "non_manifold_edges", "degenerate_faces"].map(|field| info[field].clone())
    };
    assert_eq!(facts(&closed), [json!(8.0), json!(0), json!(0), json!(0)]);
    assert_eq!(facts(&closed[..closed.rfind('f').unwrap()]), [Value::Null, json!(4), json!(0), json!(0)]);
    assert_eq!(facts(&format!("{closed}v 0 0 0\nf 1 2 9\n")), [Value::Null, json!(2), json!(1), json!(0)]);
    assert_eq!(facts("v 0 0 0\nv 1 1 1\nv 2 2 2\nf 1 2 3\n")[3], 1);
    assert!(info(closed).get("volume").is_none());
}
