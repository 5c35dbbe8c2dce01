//! PLY files, in all three encodings.

use image::{Rgb, RgbImage};

use crate::stl::{assert_read, assert_survives_damage, info};
use crate::support::{FACING, Folder, assert_colour, assert_numbers, difference};

const FORMATS: [&str; 3] = ["ascii", "binary_little_endian", "binary_big_endian"];
const XYZ: &str = "float x, float y, float z";
const INDICES: &str = "list uchar int vertex_indices";
/// Of a square that fills a picture taken with `FACING`.
const CORNERS: [&str; 4] = ["-1 -1 0", "1 -1 0", "1 1 0", "-1 1 0"];
/// Its upper left and lower right.
const HALVES: [&str; 2] = ["3 0 2 3", "3 0 1 2"];
const IN_HALVES: [[u32; 2]; 2] = [[16, 16], [48, 48]];
const RED: [u8; 3] = [255, 0, 0];
const BLUE: [u8; 3] = [0, 0, 255];

struct Element {
    name: &'static str,
    /// With commas between.
    properties: String,
    rows: Vec<String>,
}

fn element(name: &'static str, properties: &str, rows: &[impl ToString]) -> Element {
    Element { name, properties: properties.to_owned(), rows: rows.iter().map(ToString::to_string).collect() }
}

impl Element {
    /// With more properties. Their values repeat if there are fewer than rows.
    fn and(mut self, properties: &str, values: &[&str]) -> Self {
        self.properties += &format!(", {properties}");
        for (row, values) in self.rows.iter_mut().zip(values.iter().cycle()) {
            *row += &format!(" {values}");
        }
        self
    }

    fn properties(&self) -> impl Iterator<Item = &str> {
        self.properties.split(", ").filter(|property| !property.is_empty())
    }
}

fn corners() -> Element {
    element("vertex", XYZ, &CORNERS)
}

fn halves() -> Element {
    element("face", INDICES, &HALVES)
}

fn encode(format: &str, scalar: &str, value: f64) -> Vec<u8> {
    let whole = (value as i64).to_le_bytes();
    let mut bytes = match scalar {
        "float" | "float32" => (value as f32).to_le_bytes().to_vec(),
        "double" | "float64" => value.to_le_bytes().to_vec(),
        "char" | "uchar" | "int8" | "uint8" => whole[..1].to_vec(),
        "short" | "ushort" | "int16" | "uint16" => whole[..2].to_vec(),
        "int64" | "uint64" => whole.to_vec(),
        _ => whole[..4].to_vec(),
    };
    if format == "binary_big_endian" {
        bytes.reverse();
    }
    bytes
}

fn binary_row(format: &str, element: &Element, row: &str) -> Vec<u8> {
    let mut values = row.split(' ').map(|word| word.parse::<f64>().unwrap());
    let mut bytes = Vec::new();
    for property in element.properties() {
        let words: Vec<&str> = property.split(' ').collect();
        let mut length = 1.0;
        if words[0] == "list" {
            length = values.next().unwrap();
            bytes.extend(encode(format, words[1], length));
        }
        for value in values.by_ref().take(length as usize) {
            bytes.extend(encode(format, words[words.len() - 2], value));
        }
    }
    bytes
}

fn ply_with(format: &str, comments: &[&str], ending: &str, elements: &[Element]) -> Vec<u8> {
    let mut lines = vec!["ply".to_owned(), format!("format {format} 1.0")];
    lines.extend(comments.iter().map(|comment| format!("comment {comment}")));
    for element in elements {
        lines.push(format!("element {} {}", element.name, element.rows.len()));
        lines.extend(element.properties().map(|property| format!("property {property}")));
    }
    let mut bytes = format!("{}{ending}end_header{ending}", lines.join(ending)).into_bytes();
    for element in elements {
        for row in &element.rows {
            if format == "ascii" {
                bytes.extend(format!("{row}{ending}").bytes());
            } else {
                bytes.extend(binary_row(format, element, row));
            }
        }
    }
    bytes
}

fn ply(format: &str, elements: &[Element]) -> Vec<u8> {
    ply_with(format, &[], "\n", elements)
}

fn text(elements: &[Element]) -> String {
    String::from_utf8(ply("ascii", elements)).unwrap()
}

pub fn square() -> String {
    text(&[corners(), halves()])
}

fn unlit(folder: &Folder, bytes: impl AsRef<[u8]>) -> image::RgbaImage {
    folder.write("m.ply", bytes);
    folder.render(&format!("m.ply {FACING} --shading unlit --point-size 9 --line-width 9"))
}

#[test]
fn any_types_in_any_order_are_read_in_every_encoding() {
    for format in FORMATS {
        for scalar in ["char", "int8", "short", "int16", "int", "int32", "int64", "float32", "double", "float64"] {
            let properties = format!("{scalar} z, list uint8 uint16 extra, {scalar} Y, {scalar} x");
            let vertices = element("vertex", &properties, &["7 0 -2 -1", "7 2 5 5 -2 3", "7 1 5 4 3", "7 0 4 -1"]);
            let faces = element("face", &format!("uchar flags, list uint {scalar} vertex_index"), &["9 4 0 1 2 3"]);
            let unknown = element("camera", "list int double path, ushort id", &["2 1 2 3", "0 4"]);
            let empty = element("marker", "", &["", ""]);
            let info = info("m.ply", ply(format, &[faces, unknown, empty, element("edge", "", &[""; 0]), vertices]));
            assert_read(&info, 24.0, &[]);
            assert_numbers(&info["bounds"]["min"], &[-1.0, -2.0, 7.0], 0.0);
        }
    }
}

#[test]
fn binary_data_may_begin_like_a_line_ending() {
    for ending in ["\n", "\r\n", "\r"] {
        for first in [10, 13] {
            let rows = CORNERS.map(|corner| format!("{first} {corner}"));
            let vertices = element("vertex", &format!("uchar tag, {XYZ}"), &rows);
            assert_read(&info("m.ply", ply_with(FORMATS[1], &[], ending, &[vertices, halves()])), 4.0, &[]);
        }
    }
}

#[test]
fn polygons_of_mixed_sizes_span_many_blocks() {
    const CELLS: usize = 9000;
    let vertices: Vec<String> = (0..2 * CELLS + 2).map(|index| format!("{} {} 0", index / 2, index % 2)).collect();
    let mut faces = Vec::new();
    for cell in 0..CELLS {
        let [a, b, c, d] = [0, 2, 3, 1].map(|step| 2 * cell + step);
        if cell % 7 < 2 {
            faces.push(format!("4 {a} {b} {c} {d}"));
        } else {
            faces.extend([format!("3 {a} {b} {c}"), format!("3 {a} {c} {d}")]);
        }
    }
    for format in FORMATS {
        let bytes = ply(format, &[element("vertex", XYZ, &vertices), element("face", INDICES, &faces)]);
        assert_read(&info("m.ply", bytes), CELLS as f64, &[]);
    }
}

#[test]
fn what_follows_many_plain_triangles_keeps_its_number() {
    let mut rows = vec![HALVES[0]; 20_000];
    rows.extend(["3 0 -1 2", "4 0 1 2 3", HALVES[1], "3 0 1 9"]);
    let bytes = ply("binary_little_endian", &[corners(), element("face", INDICES, &rows)]);
    assert_read(&info("m.ply", &bytes), 40_006.0, &[(0, "face or edge 20001"), (0, "face 20004")]);
    let cut = &bytes[..bytes.len() - 100];
    assert_read(&info("m.ply", cut), 39_992.0, &[(0, "after 19996 of the 20004 rows")]);
}

#[test]
fn text_may_break_its_lines_anywhere_and_be_wide() {
    let plain = square();
    let (header, body) = plain.split_once("end_header\n").unwrap();
    for body in [body.replace(' ', "\n"), body.replace('\n', " "), body.replace('\n', "\n\ncomment so\n")] {
        assert_read(&info("m.ply", format!("\u{feff}{}end_header\n{body}", header.to_uppercase())), 4.0, &[]);
    }
    let wide: Vec<u8> = plain.encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert_read(&info("m.dat", wide), 4.0, &[]);
}

#[test]
fn strips_keep_their_winding() {
    let cube: Vec<String> = (0..8).map(|index| format!("{} {} {}", index & 1, index >> 1 & 1, index >> 2)).collect();
    let strips = ["20 4 0 5 1 7 3 6 2 4 0 -1 0 2 1 3 -1 4 5 6 7"];
    for format in FORMATS {
        let strips = element("tristrips", "list int int vertex_indices", &strips);
        let info = info("m.ply", ply(format, &[element("vertex", XYZ, &cube), strips]));
        assert_read(&info, 6.0, &[]);
        assert!((info["volume"].as_f64().unwrap() - 1.0).abs() < 1e-9, "{info}");
    }
}

#[test]
fn vertex_colours_are_read_by_any_name_and_scale() {
    let cases = [
        ("uchar red, uchar green, uchar blue, uchar alpha", "255 128 0 0"),
        ("char diffuse_red, char diffuse_green, char diffuse_blue", "-1 -128 0"),
        ("float b, float g, float r", "0 0.502 1"),
        ("double red, double green, double blue", "255 128 0"),
        ("ushort red, ushort green, ushort blue", "65535 32896 0"),
    ];
    for (properties, values) in cases {
        let faces = halves().and("uchar red, uchar green, uchar blue", &["255 255 255"]);
        let image = unlit(&Folder::new(), ply(FORMATS[2], &[corners().and(properties, &[values]), faces]));
        assert_colour(&image, [32, 32], [255, 128, 0]);
    }
}

#[test]
fn faces_and_edges_have_colours_of_their_own() {
    const RGB: &str = "uchar red, uchar green, uchar blue";
    let folder = Folder::new();
    let faces = element("face", INDICES, &["3 0 1 9", HALVES[0], HALVES[1]]).and(RGB, &["9 9 9", "255 0 0", "0 0 255"]);
    let image = unlit(&folder, text(&[corners().and(RGB, &["255 255 255"]), faces]));
    assert_colour(&image, IN_HALVES[0], RED);
    assert_colour(&image, IN_HALVES[1], BLUE);

    let edges = element("edge", "int vertex1, int vertex2", &["0 2", "2 3"]).and(RGB, &["255 0 0", "0 0 255"]);
    let image = unlit(&folder, ply(FORMATS[1], &[corners(), edges]));
    assert_colour(&image, [32, 32], RED);
    assert_colour(&image, [32, 1], BLUE);
}

#[test]
fn textures_follow_the_uvs_of_vertices_or_faces() {
    let folder = Folder::new();
    let red_above_blue = RgbImage::from_fn(8, 8, |_, y| Rgb(if y < 4 { RED } else { BLUE }));
    red_above_blue.save(folder.path("my map.png")).unwrap();
    RgbImage::from_pixel(1, 1, Rgb([0, 255, 0])).save(folder.path("b.png")).unwrap();
    let comments = ["TextureFile my map.png", r"TextureFile C:\scan\B.PNG"];
    for names in ["float s, float t", "float u, float v", "double texture_u, double texture_v"] {
        let vertices = corners().and(names, &["0 0", "1 0", "1 1", "0 1"]);
        let image = unlit(&folder, ply_with("ascii", &comments, "\r\n", &[vertices, halves()]));
        assert_colour(&image, IN_HALVES[0], RED);
        assert_colour(&image, IN_HALVES[1], BLUE);
    }
    let faces = halves().and("list uchar float texcoord, int texnumber", &["6 0 1 1 0 0 0 0", "6 0 0 1 0 1 1 1"]);
    let bytes = ply_with(FORMATS[1], &comments, "\n", &[corners(), faces]);
    let image = unlit(&folder, &bytes);
    assert_colour(&image, IN_HALVES[0], BLUE);
    assert_colour(&image, IN_HALVES[1], [0, 255, 0]);
    assert_read(&info("m.ply", &bytes), 4.0, &[(3, "my map.png\" not found"), (4, "not found")]);
}

#[test]
fn a_point_cloud_keeps_its_normals() {
    let folder = Folder::new();
    let cloud =
        element("vertex", XYZ, &["-0.5 0 0", "0.5 0 0"]).and("float nx, float ny, float nz", &["0 0 1", "0 0.8 0.6"]);
    folder.write("m.ply", ply(FORMATS[1], &[cloud, element("face", INDICES, &[""; 0])]));
    folder.write("m.obj", "v -0.5 0 0\nv 0.5 0 0\nvn 0 0 1\nvn 0 0.8 0.6\n");
    let [ply, obj] = ["ply", "obj"].map(|kind| folder.render(&format!("m.{kind} {FACING} --point-size 20 --strict")));
    assert_eq!(difference(&ply, &obj), 0.0);
    assert_ne!(ply.get_pixel(16, 32), ply.get_pixel(48, 32));
}

fn compressed_splats() -> Vec<u8> {
    let ranges = "float min_x, float min_y, float min_z, float max_x, float max_y, float max_z";
    let colours = "float min_r, float min_g, float min_b, float max_r, float max_g, float max_b";
    let chunks = element("chunk", ranges, &["-0.5 0 0 0.5 0 0"]).and(colours, &["0 0.5 0 1 1 1"]);
    let rows = [format!("0 {}", 0xff00_00ff_u32), format!("{} {}", 0x7ff_u32 << 21, 0xffff)];
    ply(FORMATS[1], &[chunks, element("vertex", "uint packed_position, uint packed_color", &rows)])
}

#[test]
fn splats_show_as_coloured_points_and_say_so() {
    let properties = "float f_dc_0, float f_dc_1, float f_dc_2, float opacity";
    let splats = element("vertex", XYZ, &["-0.5 0 0", "0.5 0 0"]).and(properties, &["1.773 0 -1.773 3", "-9 0 9 3"]);
    for bytes in [ply(FORMATS[1], &[splats]), compressed_splats()] {
        let image = unlit(&Folder::new(), &bytes);
        assert_colour(&image, [16, 32], [255, 128, 0]);
        assert_colour(&image, [48, 32], [0, 128, 255]);
        assert!(info("m.ply", bytes)["warnings"][0]["message"].as_str().unwrap().contains("Gaussian-splat"));
    }
}

#[test]
fn bad_rows_are_left_out_with_their_line() {
    let with = |good: &str, bad: &str| info("m.ply", square().replace(good, bad));
    assert_read(&with("3 0 1 2", "3 0 1 4"), 2.0, &[(15, "vertex 4 does not exist")]);
    assert_read(&with("3 0 1 2", "3 0 1 -2"), 2.0, &[(15, "-2 is no vertex index")]);
    assert_read(&with("3 0 2 3", "2 0 2"), 2.0, &[(14, "fewer than three")]);
    assert_read(&with("3 0 2 3", "9999999 0 2"), 2.0, &[(14, "lacks values"), (14, "face or edge 1")]);
    assert_read(&with("3 0 2 3", "3 0 2 3 7"), 4.0, &[(14, "more values")]);
    assert_read(&with("\n1 -1 0", "\n1 x 0"), 2.0, &[(11, "\"x\" is not"), (11, "vertex 1"), (15, "face 2")]);
    assert_read(&with("face 2", "face 1"), 2.0, &[(15, "more data")]);
    assert_read(&with("face 2", "face 99999999999999"), 4.0, &[(15, "after 2 of the 99999999999999")]);
    assert_read(&with("end_header", "Made by hand\nend_header"), 4.0, &[(9, "\"Made\"")]);
}

#[test]
fn a_binary_file_shows_what_comes_before_its_damage() {
    let whole = ply(FORMATS[1], &[corners(), halves()]);
    assert_read(&info("m.ply", &whole[..whole.len() - 1]), 2.0, &[(0, "after 1 of the 2 rows of element \"face\"")]);
    assert_read(&info("m.ply", &whole[..whole.len() - 27]), 0.0, &[(0, "after 3 of the 4")]);
    for (length, words) in [("-5", "impossible"), ("2000000000", "impossible"), ("60000000", "file ends")] {
        let faces = element("face", "list int int vertex_indices", &[HALVES[0], &format!("{length} 0 1 2")]);
        assert_read(&info("m.ply", ply(FORMATS[1], &[corners(), faces])), 2.0, &[(0, words)]);
    }
}

#[test]
fn a_header_that_cannot_be_followed_is_refused() {
    let cases = [
        ("ascii", "ebcdic", "m.ply:2: the format \"ebcdic\""),
        ("vertex 4", "vertex -4", "m.ply:3: the count"),
        ("float y", "quad y", "m.ply:5: \"quad\" is no PLY type"),
        ("end_header\n", "", "m.ply:9: the PLY header has no \"end_header\""),
        ("float x", "float w", "m.ply:3: nothing to draw: the vertices have no"),
    ];
    let folder = Folder::new();
    for (good, bad, words) in cases {
        folder.write("m.ply", square().replace(good, bad));
        folder.run("info m.ply").fails(1, &[words]);
    }
}

#[test]
fn damaged_files_never_panic() {
    let mut files = vec![compressed_splats()];
    for format in FORMATS {
        let vertices = corners().and("float nx, float ny, float nz, float s, float t", &["0 0 1 0.5 0.5"]);
        let faces = halves().and("list uchar float texcoord, char texnumber", &["6 0 1 1 0 0 0 0", "0 1"]);
        let faces = faces.and("uchar r, uchar g, uchar b", &["1 2 3", "4 5 6"]);
        let strips = element("tristrips", "list int short vertex_indices", &["6 0 1 3 2 -1 0"]);
        let edges = element("edge", "int vertex1, int vertex2, float r, float g, float b", &["0 1 1 0 0"]);
        files.push(ply_with(format, &["TextureFile a.png"], "\n", &[vertices, faces, strips, edges]));
    }
    assert_survives_damage("m.ply", &files);
}

#[test]
fn line_breaks_do_not_matter_where_the_count_of_values_fits() {
    let header = "ply\nformat ascii 1.0\nelement vertex 3\nproperty float x\nproperty float y\nproperty float z\n\
                  property uchar red\nproperty uchar green\nproperty uchar blue\n\
                  element face 2\nproperty list uchar int vertex_indices\n";
    let rows = "0 0 0 200 140 40\n2 0 0 200 140 40\n0 1 0 200 140 40\n3 0 1 2\n3 2 1 0\n";
    let values: Vec<&str> = rows.split_whitespace().collect();
    let folder = Folder::new();
    let described = |text: String| {
        folder.write("m.ply", text);
        folder.json("info m.ply")
    };
    let expected = described(format!("{header}end_header\n{rows}"));
    assert_eq!(expected["warnings"], serde_json::json!([]));
    for per_line in 1..=values.len() {
        let lines: Vec<String> = values.chunks(per_line).map(|line| line.join(" ")).collect();
        assert_eq!(described(format!("{header}end_header\n{}", lines.join(" \r\n"))), expected, "{per_line}");
    }
    for end in ["end header", "endheader"] {
        assert_eq!(described(format!("{header}{end}\n{rows}")), expected);
    }
    // With a value missing, the other rows keep their lines.
    let damaged = described(format!("{header}end_header\n{}", rows.replacen("140 40", "140", 1)));
    assert_eq!((&damaged["size"], &damaged["warnings"][0]["line"]), (&expected["size"], &serde_json::json!(13)));
}
