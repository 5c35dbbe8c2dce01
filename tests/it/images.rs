//! DDS and EXR textures.

use std::io::{Cursor, Write};

use flate2::Compression;
use flate2::write::ZlibEncoder;
use image::{ImageFormat, Rgba, Rgba32FImage, RgbaImage};

use crate::support::{FACING, Folder, SQUARE, assert_colour, difference};

const RED_BC1: [u8; 8] = [0, 0xf8, 0, 0, 0, 0, 0, 0];

fn words(numbers: &[u32]) -> Vec<u8> {
    numbers.iter().flat_map(|number| number.to_le_bytes()).collect()
}

/// Five by three pixels. `format` is the flags, the code, the bits of a pixel and the four masks.
fn dds(format: [u32; 7], data: &[u8]) -> Vec<u8> {
    [b"DDS ", &words(&[124, 0x1007, 3, 5])[..], &[0; 56], &words(&[32]), &words(&format), &[0; 20], data].concat()
}

fn compressed(code: &[u8; 4], block: &[u8]) -> Vec<u8> {
    dds([4, u32::from_le_bytes(*code), 0, 0, 0, 0, 0], &block.repeat(2))
}

fn dx10(format: u32, data: &[u8]) -> Vec<u8> {
    [compressed(b"DX10", &[]), words(&[format, 3, 0, 1, 0]), data.to_vec()].concat()
}

fn channel_block(value: u8) -> [u8; 8] {
    [value, value, 0, 0, 0, 0, 0, 0]
}

fn exr(pixel: [f32; 4]) -> Vec<u8> {
    let mut bytes = Cursor::new(Vec::new());
    Rgba32FImage::from_pixel(2, 2, Rgba(pixel)).write_to(&mut bytes, ImageFormat::OpenExr).unwrap();
    bytes.into_inner()
}

/// One row of 64 pixels, with the one channel Y in half floats.
fn grey_exr(compression: u8, data: &[u8]) -> Vec<u8> {
    let attribute = |names: &[u8], value: &[u8]| [names, &words(&[value.len() as u32]), value].concat();
    let mut bytes = words(&[20_000_630, 2]);
    bytes.extend(attribute(b"channels\0chlist\0", &[b"Y\0", &words(&[1, 0, 1, 1])[..], &[0]].concat()));
    bytes.extend(attribute(b"compression\0compression\0", &[compression]));
    bytes.extend(attribute(b"dataWindow\0box2i\0", &words(&[0, 0, 63, 0])));
    bytes.extend(attribute(b"displayWindow\0box2i\0", &words(&[0, 0, 63, 0])));
    bytes.push(0);
    bytes.extend(words(&[bytes.len() as u32 + 8, 0, 0, data.len() as u32]));
    bytes.extend(data);
    bytes
}

fn textured(statement: &str, texture: &[u8]) -> Folder {
    let folder = Folder::with(format!("mtllib m.mtl\nusemtl a\n{SQUARE}"));
    folder.write("m.mtl", format!("newmtl a\nKd 1 1 1\n{statement} t.dds\n"));
    folder.write("t.dds", texture);
    folder
}

fn render(statement: &str, texture: &[u8], shading: &str) -> RgbaImage {
    textured(statement, texture).render(&format!("m.obj {FACING} --shading {shading} --strict"))
}

fn png(pixel: [u8; 4]) -> Vec<u8> {
    let mut bytes = Cursor::new(Vec::new());
    RgbaImage::from_pixel(2, 2, Rgba(pixel)).write_to(&mut bytes, ImageFormat::Png).unwrap();
    bytes.into_inner()
}

#[test]
fn dds_textures_have_their_colours() {
    // Mode 6, with both ends at full red and alpha.
    let red_bc7 = (0x40u128 | 0x3fff << 7 | 0x3fff << 49 | 0b11 << 63).to_le_bytes();
    let cases = [
        (compressed(b"DXT1", &RED_BC1), [255, 0, 0]),
        (compressed(b"DXT3", &[[0xff; 8], RED_BC1].concat()), [255, 0, 0]),
        (compressed(b"DXT5", &[channel_block(255), RED_BC1].concat()), [255, 0, 0]),
        (compressed(b"ATI1", &channel_block(90)), [90, 90, 90]),
        (compressed(b"ATI2", &[channel_block(204), channel_block(128)].concat()), [204, 128, 230]),
        (compressed(b"BC5S", &[channel_block(76), channel_block(0)].concat()), [204, 128, 230]),
        (dx10(98, &red_bc7.repeat(2)), [255, 0, 0]),
        (dx10(87, &[10, 90, 200, 255].repeat(15)), [200, 90, 10]),
        (dds([0x40, 0, 24, 0xff_0000, 0xff00, 0xff, 0], &[10, 90, 200].repeat(15)), [200, 90, 10]),
        (dds([0x2_0000, 0, 8, 0xff, 0, 0, 0], &[90; 15]), [90, 90, 90]),
    ];
    for (texture, colour) in cases {
        assert_colour(&render("map_Kd", &texture, "unlit"), [60, 60], colour);
    }
}

#[test]
fn exr_colours_are_linear_and_premultiplied() {
    assert_colour(&render("map_Kd", &exr([7.0, 0.5, -1.0, 1.0]), "unlit"), [32, 32], [255, 188, 0]);
    let straight = render("map_Kd", &png([255, 188, 0, 128]), "unlit");
    assert_eq!(difference(&render("map_Kd", &exr([0.5, 0.25, 0.0, 0.5]), "unlit"), &straight), 0.0);
}

#[test]
fn exr_normals_and_opacity_are_plain_numbers() {
    for (statement, shading) in [("norm", "lit"), ("bump", "lit"), ("map_d", "unlit")] {
        let expected = render(statement, &png([51, 128, 230, 255]), shading);
        assert_eq!(difference(&render(statement, &exr([0.2, 0.5, 0.9, 1.0]), shading), &expected), 0.0, "{statement}");
    }
}

#[test]
fn a_grey_exr_is_read() {
    // A half of 0.5 is the bytes 0 and 0x38. Compression stores all low bytes, then all high ones, as differences.
    let mut differences = [128; 128];
    differences[0] = 0;
    differences[64] = 128 + 0x38;
    let mut zipped = ZlibEncoder::new(Vec::new(), Compression::default());
    zipped.write_all(&differences).unwrap();
    let runs = [0xff, 0, 62, 128, 0xff, 128 + 0x38, 62, 128];
    for texture in [grey_exr(0, &[0, 0x38].repeat(64)), grey_exr(1, &runs), grey_exr(3, &zipped.finish().unwrap())] {
        assert_colour(&render("map_Kd", &texture, "unlit"), [32, 32], [188; 3]);
    }
}

#[test]
fn a_texture_that_is_cut_off_anywhere_gets_a_warning() {
    let folder = textured("map_Kd", &[]);
    for whole in [compressed(b"DXT1", &RED_BC1), dx10(61, &[0; 15]), exr([1.0; 4]), grey_exr(0, &[0; 128])] {
        for length in 0..whole.len() {
            folder.write("t.dds", &whole[..length]);
            let warnings = frusta::load(folder.path("m.obj")).unwrap().warnings;
            assert!(warnings[0].message.contains("cannot be read"), "{length}: {warnings:?}");
        }
    }
}

#[test]
fn a_dds_is_used_though_a_converted_copy_lies_beside_it() {
    let folder = textured("map_Kd", &compressed(b"DXT1", &RED_BC1));
    folder.write("t.png", png([0, 0, 255, 255]));
    assert_colour(&folder.render(&format!("m.obj {FACING} --shading unlit --strict")), [32, 32], [255, 0, 0]);
}
