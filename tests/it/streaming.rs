//! Large textures, of which only the levels that a picture needs are made.

use image::{Rgb, RgbImage, RgbaImage};

use crate::support::*;

pub const BUDGET: &str = "FRUSTA_TEXTURE_MEMORY";
/// In MiB. It holds the texture whole, but is too small for that to be done without measuring.
pub const AMPLE: &str = "32";
const SIDE: u32 = 2048;

/// A square with stripes of red and blue that are one texel wide, so that only its finest level holds either colour.
pub fn striped_square(image: &str) -> Folder {
    let folder = Folder::with(format!("mtllib m.mtl\nusemtl m\n{SQUARE}"));
    folder.write("m.mtl", format!("newmtl m\nKd 1 1 1\nmap_Kd {image}\n"));
    let stripes = RgbImage::from_fn(SIDE, SIDE + 16, |x, _| Rgb(if x % 2 == 0 { [255, 0, 0] } else { [0, 0, 255] }));
    stripes.save(folder.path(image)).unwrap();
    folder
}

pub fn is_red([red, green, blue, _]: [u8; 4]) -> bool {
    red > 200 && green < 60 && blue < 130
}

fn render_within(folder: &Folder, budget: &str, flags: &str) -> Ran {
    let line = format!("render m.obj -o out.png --view front --target 0,0,0 --size 64x64 --shading unlit {flags}");
    folder.command(&line).env(BUDGET, budget).output().unwrap().into()
}

fn picture_within(folder: &Folder, budget: &str, flags: &str) -> RgbaImage {
    render_within(folder, budget, &format!("{flags} --strict")).fails(0, &[]);
    folder.image("out.png")
}

#[test]
fn a_picture_is_the_same_whether_or_not_levels_are_left_out() {
    for image in ["t.jpg", "t.png"] {
        let folder = striped_square(image);
        for flags in ["--height 3", "--height 0.3 --layout quad", "--height 0.01"] {
            assert!(picture_within(&folder, AMPLE, flags) == picture_within(&folder, "4096", flags), "{image} {flags}");
        }
        assert!(count(&folder.image("out.png"), is_red) > 500);
    }
}

#[test]
fn detail_that_does_not_fit_is_lowered_with_one_warning() {
    let folder = striped_square("t.jpg");
    picture_within(&folder, "8", "--height 3");
    render_within(&folder, "8", "--height 0.01").fails(0, &["m.obj", "less detail", "8 MiB", BUDGET]);
    assert_eq!(count(&folder.image("out.png"), is_red), 0);
    assert_eq!(render_within(&folder, "8", "--height 0.01 --frames 3").err.matches("less detail").count(), 1);
    render_within(&folder, "8", "--height 0.01 --strict").fails(1, &["less detail"]);
}

#[test]
fn a_damaged_large_image_is_told_of_when_it_is_loaded() {
    let png = striped_square("t.png");
    let bytes = png.read("t.png");
    png.write("t.png", &bytes[..bytes.len() / 2]);

    let jpeg = striped_square("t.jpg");
    let mut bytes = jpeg.read("t.jpg");
    let scan = bytes.windows(2).position(|pair| pair == [0xff, 0xda]).unwrap();
    // The first component names Huffman tables that are not there.
    bytes[scan + 6] = 0x33;
    jpeg.write("t.jpg", bytes);

    for folder in [png, jpeg] {
        for command in ["info m.obj", "render m.obj -o out.png --size 8x8"] {
            folder.run(&format!("{command} --strict")).fails(1, &["m.mtl:3", "cannot be read"]);
        }
    }
}

#[test]
fn damage_that_checksums_hide_is_told_of_when_it_is_drawn() {
    let folder = striped_square("t.png");
    let mut bytes = folder.read("t.png");
    let chunk = bytes.windows(4).position(|kind| kind == b"IDAT").unwrap();
    let end = chunk + 4 + u32::from_be_bytes(*bytes[chunk - 4..].first_chunk().unwrap()) as usize;
    bytes[chunk + 4..end].fill(0xff);
    let mut checksum = flate2::Crc::new();
    checksum.update(&bytes[chunk..end]);
    bytes[end..end + 4].copy_from_slice(&checksum.sum().to_be_bytes());
    folder.write("t.png", bytes);
    render_within(&folder, AMPLE, "--strict").fails(1, &["t.png", "cannot be read"]);
}

#[test]
fn tracing_a_pixel_reads_a_large_texture() {
    let folder = striped_square("t.jpg");
    let flags = "--height 0.01 --samples 1";
    let colour = picture_within(&folder, AMPLE, flags).get_pixel(20, 30).0;
    let line = format!("trace m.obj --pixel 20,30 --view front --target 0,0,0 --size 64x64 --shading unlit {flags}");
    assert_numbers(&folder.json(&line)["colour"], &colour.map(f64::from), 3.0);
}
