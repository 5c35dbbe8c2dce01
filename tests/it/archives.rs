//! Models in ZIP archives, and gzip streams.

use std::io::{Cursor, Write};

use flate2::Compression;
use flate2::write::GzEncoder;
use image::{ImageFormat, Rgb, RgbImage};
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipWriter};

use crate::support::{FACING, Folder, SQUARE, TRIANGLE, assert_colour};

const RED: [u8; 3] = [200, 40, 40];
// Offsets in an entry of the central directory.
const FLAGS: usize = 8;
const METHOD: usize = 10;
const CHECKSUM: usize = 16;

pub fn zip(entries: &[(&str, &[u8])]) -> Vec<u8> {
    let mut writer = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in entries {
        writer.start_file(*name, SimpleFileOptions::default().compression_method(CompressionMethod::Deflated)).unwrap();
        writer.write_all(bytes).unwrap();
    }
    writer.finish().unwrap().into_inner()
}

pub fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::default());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

fn model() -> Vec<u8> {
    format!("mtllib m.mtl\nusemtl a\n{SQUARE}").into_bytes()
}

fn library(texture: &str) -> Vec<u8> {
    format!("newmtl a\nmap_Kd {texture}\n").into_bytes()
}

fn png() -> Vec<u8> {
    let mut bytes = Cursor::new(Vec::new());
    RgbImage::from_pixel(2, 2, Rgb(RED)).write_to(&mut bytes, ImageFormat::Png).unwrap();
    bytes.into_inner()
}

fn plain() -> Vec<u8> {
    zip(&[("m.obj", TRIANGLE.as_bytes())])
}

fn plain_with(field: usize, value: u8) -> Vec<u8> {
    let mut bytes = plain();
    let entry = memchr::memmem::find(&bytes, b"PK\x01\x02").unwrap();
    bytes[entry + field] = value;
    bytes
}

fn load(bytes: &[u8]) -> Result<frusta::Loaded, frusta::LoadError> {
    frusta::load_from(bytes, "a.zip")
}

#[test]
fn downloads_open_with_their_textures() {
    let inner = zip(&[("m/m.obj", &model()), ("m/m.mtl", &library("C:\\maps\\T.png"))]);
    let mut legacy = zip(&[("m.obj", &model()), ("m.mtl", &library("Tür.png")), ("T?r.png", &png())]);
    while let Some(at) = memchr::memmem::find(&legacy, b"T?r.png") {
        legacy[at + 1] = 0x81;
    }
    let textures = zip(&[("textures/t.png", &png())]);
    let archives = [
        zip(&[
            ("top/m.obj", &model()),
            ("top/m.mtl", &library("t.png")),
            ("top/t.png", &png()),
            ("__MACOSX/m.obj", b"x"),
        ]),
        zip(&[("a\\m.obj.gz", &gzip(&model())), ("/a/m.mtl", &library("../b/t.png")), ("../b/t.png", &png())]),
        zip(&[("source/model.zip", &inner), ("textures/t.png", &png())]),
        zip(&[("m.obj", &model()), ("m.mtl", &library("t.png")), ("textures.zip", &textures), ("._m.obj", b"x")]),
        gzip(&legacy),
        legacy,
    ];
    let folder = Folder::new();
    for archive in archives {
        assert_eq!(load(&archive).unwrap().warnings, []);
        folder.write("download", archive);
        assert_colour(&folder.render(&format!("download {FACING} --shading unlit --strict")), [32, 32], RED);
    }
    folder.write("s.toml", "version = 1\n[[node]]\nmodel = \"download\"\n");
    folder.ok("info s.toml --strict");
    assert_eq!(folder.list(""), ["download", "out.png", "s.toml"]);
}

#[test]
fn files_outside_the_archive_are_out_of_reach() {
    let folder = Folder::new();
    folder.write("t.png", png());
    for name in ["t.png", "../t.png", folder.path("t.png").to_str().unwrap()] {
        folder.write("a.zip", zip(&[("m.obj", &model()), ("m.mtl", &library(name))]));
        let warnings = frusta::load(folder.path("a.zip")).unwrap().warnings;
        assert_eq!(warnings[0].file, folder.path("a.zip/m.mtl"));
        assert_eq!(warnings[0].line, 2);
        assert!(warnings[0].message.contains("not found"));
    }
}

#[test]
fn the_largest_model_is_shown_and_the_others_are_named() {
    let loaded = load(&zip(&[("low.obj", TRIANGLE.as_bytes()), ("x/high.obj", SQUARE.as_bytes())])).unwrap();
    assert!(loaded.warnings[0].message.contains("high.obj\" is shown, not \"low.obj\""), "{:?}", loaded.warnings);
}

#[test]
fn a_bad_archive_is_refused_with_the_reason() {
    let mut link = ZipWriter::new(Cursor::new(Vec::new()));
    link.add_symlink("m.obj", "other.obj", SimpleFileOptions::default()).unwrap();
    let deep = (0..4).fold(plain(), |inner, _| zip(&[("a.zip", &inner)]));
    let cases = [
        (zip(&[]), "empty"),
        (zip(&[("m.fbx", b"x")]), "only \"m.fbx\""),
        (plain_with(FLAGS, 1), "encrypted"),
        (plain_with(METHOD, 14), "LZMA"),
        (plain_with(CHECKSUM, 0), "damaged"),
        (plain()[..60].to_vec(), "cut short"),
        (link.finish().unwrap().into_inner(), "symbolic link"),
        (deep, "nested too deeply"),
    ];
    for (archive, reason) in cases {
        let error = load(&archive).unwrap_err().to_string();
        assert!(error.contains(reason) && error.starts_with("a.zip"), "no {reason:?} in: {error}");
    }
}

#[test]
fn no_damaged_byte_is_misread() {
    let whole = plain();
    for index in 0..whole.len() {
        let mut bytes = whole.clone();
        bytes[index] ^= 0xff;
        if let Ok(loaded) = load(&bytes) {
            assert!(index < 4 || loaded.warnings.is_empty(), "byte {index}: {:?}", loaded.warnings);
        }
    }
}

#[test]
fn the_limit_on_unpacked_size_holds_for_all_entries_together() {
    let large = gzip(&vec![0; 1 << 20]).repeat(70);
    let library = b"newmtl a\nmap_Kd 1.png\nmap_Ke 2.png\n";
    let archive = zip(&[("m.obj", &model()), ("m.mtl", library), ("1.png", &large), ("2.png", &large)]);
    assert!(load(&archive).unwrap_err().message.contains("unpacked size"));
}

#[test]
fn archives_in_a_folder_leave_its_batch_working() {
    let folder = Folder::new();
    folder.write("in/a.obj", TRIANGLE);
    folder.write("in/a.zip", plain());
    folder.write("in/b.ZIP", plain());
    folder.write("in/photos.zip", zip(&[("t.png", &png())]));
    folder.write("in/locked.zip", plain_with(FLAGS, 1));
    folder.write("in/cut.zip", &plain()[..60]);
    folder.ok("render in -o out --size 16x16 --strict");
    assert_eq!(folder.list("out"), ["a.png", "a.zip.png", "b.png"]);
}

#[test]
fn zeros_after_a_gzip_stream_are_padding() {
    for zeros in [1, 512, 100_000] {
        let padded = [gzip(TRIANGLE.as_bytes()), vec![0; zeros]].concat();
        assert_eq!(load(&padded).unwrap().warnings, []);
    }
    let cut = [gzip(TRIANGLE.as_bytes()), vec![0, 0, 0x1f, 0x8b]].concat();
    assert!(load(&cut).unwrap().warnings[0].message.contains("cut short"));
}
