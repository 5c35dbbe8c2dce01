//! STL files, binary and ASCII.

use std::fmt::Write as _;

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use serde_json::Value;

use crate::archives::{gzip, zip};
use crate::support::{FACING, Folder, SQUARE, assert_colour, difference};

type Triangle = [[f32; 3]; 3];

/// The upper left and the lower right half of a picture taken with `FACING`.
const HALVES: [Triangle; 2] =
    [[[-1.0, -1.0, 0.0], [1.0, 1.0, 0.0], [-1.0, 1.0, 0.0]], [[-1.0, -1.0, 0.0], [1.0, -1.0, 0.0], [1.0, 1.0, 0.0]]];
const IN_HALVES: [[u32; 2]; 2] = [[16, 16], [48, 48]];

fn cube(side: f32) -> Vec<Triangle> {
    let corner = |index: usize| [1, 2, 4].map(|bit| if index & bit == 0 { 0.0 } else { side });
    let quads = [[0, 2, 3, 1], [4, 5, 7, 6], [0, 1, 5, 4], [2, 6, 7, 3], [0, 4, 6, 2], [1, 3, 7, 5]];
    quads.iter().flat_map(|&[a, b, c, d]| [[a, b, c].map(corner), [a, c, d].map(corner)]).collect()
}

/// A square of side `cells`, in two triangles for each cell.
fn grid(cells: u16) -> Vec<Triangle> {
    let mut triangles = Vec::new();
    for y in (0..cells).map(f32::from) {
        for x in (0..cells).map(f32::from) {
            triangles.push([[x, y, 0.0], [x + 1.0, y, 0.0], [x + 1.0, y + 1.0, -0.0]]);
            triangles.push([[x, y, -0.0], [x + 1.0, y + 1.0, 0.0], [x, y + 1.0, 0.0]]);
        }
    }
    triangles
}

fn binary_with(header: &[u8], triangles: &[Triangle], normal: [f32; 3], attributes: &[u16]) -> Vec<u8> {
    let mut bytes = header.to_vec();
    bytes.resize(80, b' ');
    bytes.extend((triangles.len() as u32).to_le_bytes());
    for (index, triangle) in triangles.iter().enumerate() {
        bytes.extend(normal.iter().chain(triangle.as_flattened()).flat_map(|value| value.to_le_bytes()));
        bytes.extend(attributes.get(index).unwrap_or(&0).to_le_bytes());
    }
    bytes
}

fn binary(triangles: &[Triangle]) -> Vec<u8> {
    binary_with(b"made by a test", triangles, [0.0; 3], &[])
}

pub fn binary_cube() -> Vec<u8> {
    binary(&cube(2.0))
}

fn with_count(mut bytes: Vec<u8>, count: u32) -> Vec<u8> {
    bytes[80..84].copy_from_slice(&count.to_le_bytes());
    bytes
}

fn text(name: &str, triangles: &[Triangle]) -> String {
    let mut text = format!("solid {name}\n");
    for triangle in triangles {
        text += "facet normal 0 0 0\n  outer loop\n";
        for [x, y, z] in triangle {
            writeln!(text, "    vertex {x:e} {y} {z:.3}").unwrap();
        }
        text += "  endloop\nendfacet\n";
    }
    text + &format!("endsolid {name}\n")
}

#[track_caller]
pub fn info(name: &str, bytes: impl AsRef<[u8]>) -> Value {
    let folder = Folder::new();
    folder.write(name, bytes);
    folder.json(&format!("info {name} --topology"))
}

/// Each warning is given by its line and some of its words.
#[track_caller]
pub fn assert_read(info: &Value, area: f64, warnings: &[(u64, &str)]) {
    assert!((info["area"].as_f64().unwrap() - area).abs() < 1e-6, "{info}");
    let found = info["warnings"].as_array().unwrap();
    assert_eq!(found.len(), warnings.len(), "{found:?}");
    for (warning, (line, words)) in found.iter().zip(warnings) {
        assert!(warning["line"] == *line && warning["message"].as_str().unwrap().contains(words), "{found:?}");
    }
}

#[test]
fn equal_corners_are_joined_in_both_forms() {
    for bytes in [binary_cube(), text("cube", &cube(2.0)).into_bytes()] {
        let info = info("m.stl", bytes);
        assert_read(&info, 24.0, &[]);
        assert_eq!(info["vertices"], 8);
        assert_eq!(info["volume"], 8.0);
    }
    // These span many blocks, and have zeros of both signs.
    for bytes in [binary(&grid(70)), text("", &grid(70)).into_bytes()] {
        let info = info("m.stl", bytes);
        assert_read(&info, 4900.0, &[]);
        assert_eq!(info["vertices"], 71 * 71);
    }
}

#[test]
fn binary_is_known_by_content_whatever_its_header_normals_count_and_packing() {
    let wide: Vec<u8> = "v 1 2 3\n".encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert_read(&info("m.dat", gzip(&binary_with(&wide, &grid(6), [0.0, 0.0, 1.0], &[]))), 36.0, &[]);
    for header in [&b"solid part\n"[..], b"solid facet normal", &[0; 80]] {
        for normal in [[0.0; 3], [f32::NAN; 3], [0.0, 0.6, 0.8], [3.0, 40.0, 5.0]] {
            let bytes = binary_with(header, &grid(6), normal, &[]);
            for packed in [bytes.clone(), gzip(&bytes), zip(&[("m.stl", &bytes)])] {
                assert_eq!(frusta::load_from(&packed[..], "-").unwrap().warnings, []);
            }
            let loaded = frusta::load_from(&with_count(bytes, 0)[..], "-").unwrap();
            assert!(loaded.warnings[0].message.contains("holds 72"), "{:?}", loaded.warnings);
        }
    }
}

#[test]
fn an_obj_file_is_not_taken_for_stl() {
    let padded = [SQUARE.as_bytes(), &[0; 3000]].concat();
    let wide: Vec<u8> = SQUARE.repeat(9).encode_utf16().flat_map(u16::to_be_bytes).collect();
    for name in ["m.obj", "m.stl"] {
        assert_read(&info(name, &padded), 4.0, &[]);
        assert_read(&info(name, &wide), 36.0, &[]);
        assert_read(&info(name, format!("solid\n{SQUARE}")), 4.0, &[(1, "solid")]);
    }
}

#[test]
fn the_data_overrules_a_wrong_count() {
    let whole = binary_cube();
    assert_read(
        &info("m.stl", with_count(whole.clone(), 5)),
        24.0,
        &[(0, "counts 5 triangles, but the file holds 12")],
    );
    assert_read(&info("m.stl", with_count(whole.clone(), u32::MAX)), 24.0, &[(0, "12 of the 4294967295")]);
    assert_read(&info("m.stl", &whole[..84 + 3 * 50 + 20]), 6.0, &[(0, "ends after 3 of the 12")]);
    assert_read(&info("m.stl", [&whole[..], &[0; 512]].concat()), 24.0, &[]);
    let signed = [whole, b"Downloaded from a site that signs its files. ".repeat(4)].concat();
    assert_read(&info("m.stl", signed), 24.0, &[(0, "180 bytes after triangle 12")]);
}

#[test]
fn text_is_read_as_exporters_write_it() {
    let plain = text("cube", &cube(1.5));
    let variants = [
        plain.to_uppercase().replace('\n', "\r\n"),
        format!("\u{feff}{}", plain.replace('\n', "\r")),
        plain.replace('\n', " "),
        plain.replace('.', ","),
        plain.replace("normal 0 0 0", "normal -1.#IND00 nan -nan(ind)"),
        plain.replace(" normal 0 0 0", ""),
        plain.replace("end", "end "),
        format!("# note\n{}", plain.replace('\n', " # note\n")),
        format!("{plain}\0\0\x1a"),
    ];
    for variant in variants {
        assert_read(&info("m.stl", variant), 13.5, &[]);
    }
    let wide: Vec<u8> = plain.encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert_read(&info("m.dat", wide), 13.5, &[]);
    let quad =
        "solid\nfacet\nouter loop\nvertex 0 0 0\nvertex 2 0 0\nvertex 2 1 0\nvertex 0 1 0\nendloop\nendfacet\nendsolid";
    assert_read(&info("m.stl", quad), 2.0, &[]);
}

#[test]
fn each_solid_is_a_part() {
    let info = info("m.stl", text("left wing", &HALVES[..1]) + &text("", &[]) + &text("body", &cube(1.0)));
    let expected = serde_json::json!([{ "name": "left wing", "triangles": 1 }, { "name": "body", "triangles": 12 }]);
    assert_eq!(info["parts"], expected);
}

#[test]
fn bad_facets_are_left_out_with_their_place() {
    let plain = text("a", &HALVES);
    assert_read(&info("m.stl", plain.replacen("-1e0", "oops", 1)), 2.0, &[(4, "three finite numbers")]);
    assert_read(&info("m.stl", plain.replacen("vertex", "vortex", 1)), 2.0, &[(2, "has 2"), (4, "\"vortex\"")]);
    assert_read(&info("m.stl", plain.replace("endsolid a\n", "")), 4.0, &[(15, "endsolid")]);
    assert_read(&info("m.stl", &plain[..plain.rfind("vertex").unwrap()]), 2.0, &[(13, "ends within")]);
    let mut triangles = HALVES;
    triangles[1][2][0] = f32::INFINITY;
    assert_read(&info("m.stl", binary(&triangles)), 2.0, &[(0, "triangle 2, at byte 134")]);
}

#[test]
fn a_long_binary_file_keeps_the_place_of_each_corner_colour_and_fault() {
    const GREEN: u16 = 1 << 15 | 31 << 5;
    let mut triangles = grid(200);
    triangles[70_001][1][2] = f32::INFINITY;
    let mut attributes = vec![0; 60_000];
    attributes.resize(triangles.len(), GREEN);
    let bytes = with_count(binary_with(b"", &triangles, [0.0; 3], &attributes), 5000);
    let info = info("m.stl", &bytes[..]);
    assert_read(&info, 35_000.5, &[(0, "holds 70001"), (0, "after triangle 70001")]);

    let folder = Folder::new();
    folder.write("m.stl", with_count(bytes, 80_000));
    let info = folder.json("info m.stl --topology");
    assert_read(&info, 39_999.5, &[(0, "triangle 70002, at byte 3500134")]);
    // The broken triangle had one edge on the border.
    assert_eq!(info["boundary_edges"], 4 * 200 - 1 + 2);
    let image = folder
        .render("m.stl --view front --up-axis y --projection orthographic --height 200 --size 200x200 --shading unlit");
    assert_colour(&image, [100, 48], [0, 255, 0]);
    assert_eq!(image.get_pixel(100, 51), image.get_pixel(100, 190));
    assert_ne!(image.get_pixel(100, 51), image.get_pixel(100, 48));
}

#[test]
fn a_file_with_no_triangles_is_refused() {
    let folder = Folder::new();
    for (bytes, words) in
        [(binary(&[]), "empty"), (text("a", &[]).into_bytes(), "empty"), (binary_cube()[..99].to_vec(), "0 of the 12")]
    {
        folder.write("m.stl", bytes);
        folder.run("info m.stl").fails(1, &["m.stl", "nothing to draw", words]);
    }
}

#[test]
fn both_kinds_of_colour_are_shown() {
    const FLAG: u16 = 1 << 15;
    const LOW: u16 = 31;
    const MIDDLE: u16 = 31 << 5;
    let materialise = b"COLOR=\x20\x40\x80\xff";
    let cases: [(&[u8], _, _); 4] = [
        (b"", [FLAG | LOW, FLAG | MIDDLE], [[0, 0, 255], [0, 255, 0]]),
        (materialise, [LOW, FLAG], [[255, 0, 0], [32, 64, 128]]),
        (materialise, [0, 0], [[32, 64, 128]; 2]),
        (materialise, [FLAG | LOW, FLAG | MIDDLE], [[255, 0, 0], [0, 255, 0]]),
    ];
    let folder = Folder::new();
    let render = |bytes: Vec<u8>| {
        folder.write("m.stl", bytes);
        folder.render(&format!("m.stl {FACING} --shading unlit"))
    };
    for (header, attributes, colours) in cases {
        let image = render(binary_with(header, &HALVES, [0.0; 3], &attributes));
        assert_colour(&image, IN_HALVES[0], colours[0]);
        assert_colour(&image, IN_HALVES[1], colours[1]);
    }
    let spaces = render(binary_with(b"", &HALVES, [0.0; 3], &[0x2020; 2]));
    assert_eq!(difference(&spaces, &render(binary(&HALVES))), 0.0);
}

/// Bytes to overwrite, each with its place; and then where to cut.
pub fn damage() -> impl Strategy<Value = (Vec<(prop::sample::Index, u8)>, Option<prop::sample::Index>)> {
    let byte = prop_oneof![any::<u8>(), prop::sample::select(b"0199 \n-.e\xff\0".to_vec())];
    (prop::collection::vec((any::<prop::sample::Index>(), byte), 0..6), any::<Option<prop::sample::Index>>())
}

/// Whatever is done to these files, they give finite bounds or an error, in words that are safe for a terminal.
pub fn assert_survives_damage(name: &str, files: &[Vec<u8>]) {
    let folder = Folder::new();
    let config = Config { cases: 1500, rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..Config::default() };
    proptest!(config, |(mut bytes in prop::sample::select(files.to_vec()), (edits, cut) in damage())| {
        for (place, byte) in edits {
            *place.get_mut(&mut bytes) = byte;
        }
        if let Some(cut) = cut {
            bytes.truncate(cut.index(bytes.len()));
        }
        let messages = match frusta::load_from(&bytes[..], folder.path(name)) {
            Ok(loaded) => {
                let bounds = loaded.scene.bounds().unwrap();
                prop_assert!(bounds.min.is_finite() && bounds.max.is_finite());
                loaded.warnings.iter().map(ToString::to_string).collect()
            }
            Err(error) => error.to_string(),
        };
        prop_assert!(!messages.contains(char::is_control), "{messages:?}");
    });
}

#[test]
fn damaged_files_never_panic() {
    let coloured = binary_with(b"COLOR=abcd", &cube(1.0), [0.0; 3], &[1, 2, 0x8000, 4]);
    assert_survives_damage("m.stl", &[coloured, text("a", &HALVES).repeat(2).into_bytes()]);
}
