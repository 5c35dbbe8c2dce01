//! Image-based light and the skybox, with maps whose effect can be worked out by hand.

use std::f32::consts::{PI, TAU};

use glam::{Vec3, vec3};
use image::{Rgb, Rgb32FImage};

use crate::support::*;

const WHITE: &str = "newmtl white\nKd 1 1 1\nKs 0 0 0\n";
const MIDDLE: [u32; 2] = [32, 32];

/// A white square that faces +Z.
fn square() -> Folder {
    let folder = Folder::with(format!("mtllib m.mtl\nusemtl white\n{SQUARE}"));
    folder.write("m.mtl", WHITE);
    folder
}

fn write_map(folder: &Folder, name: &str, radiance: impl Fn(Vec3) -> Vec3) {
    let map = Rgb32FImage::from_fn(400, 200, |x, y| {
        let azimuth = ((x as f32 + 0.5) / 400.0 - 0.5) * TAU;
        let polar = (y as f32 + 0.5) / 200.0 * PI;
        Rgb(radiance(vec3(polar.sin() * azimuth.cos(), polar.cos(), polar.sin() * azimuth.sin())).to_array())
    });
    map.save(folder.path(name)).unwrap();
}

/// Red at +X, green at +Y and blue at +Z.
fn axes(direction: Vec3) -> Vec3 {
    direction.map(|along| f32::from(along > 0.8))
}

fn grey(linear: f32) -> [u8; 3] {
    [(255.0 * (1.055 * linear.powf(1.0 / 2.4) - 0.055)).round() as u8; 3]
}

#[test]
fn a_uniform_map_gives_its_own_value_times_the_intensity() {
    let folder = square();
    for (name, value, intensity) in [("a.hdr", 0.5, 1.0), ("b.exr", 0.25, 2.0), ("c.exr", 1e6, 5e-7)] {
        write_map(&folder, name, |_| Vec3::splat(value));
        let image = folder.render(&format!("m.obj {FACING} --environment {name} --environment-intensity {intensity}"));
        assert_colour(&image, MIDDLE, grey(0.5));
    }
}

#[test]
fn the_skybox_is_oriented_and_turned_about_either_up_axis() {
    let folder = square();
    write_map(&folder, "e.exr", axes);
    for (flags, expected) in [
        ("--target 1,0,9", [255, 0, 0]),
        ("--target 0,0,10", [0, 0, 255]),
        ("--target 0.1,1,9", [0, 255, 0]),
        ("--target 0,0,10 --projection orthographic --height 1 --translate 5,0,0", [0, 0, 255]),
        ("--target 1,0,9 --environment-rotation 90", [0, 0, 255]),
        ("--target 1,0,9 --up-axis z", [255, 0, 0]),
        ("--target 0,-1,9 --up-axis z", [0, 0, 255]),
        ("--target 0.1,0,10 --up-axis z", [0, 255, 0]),
    ] {
        let image = folder.render(&format!("m.obj --size 64x64 --eye 0,0,9 --environment e.exr --skybox {flags}"));
        assert_colour(&image, MIDDLE, expected);
    }
}

#[test]
fn surfaces_are_lit_from_the_side_that_they_face() {
    let folder = square();
    write_map(&folder, "e.exr", axes);
    // A cone with a cosine of 0.8 gives a surface that faces it 1 - 0.8² of its radiance.
    for (rotation, channel) in [(0, 2), (270, 0)] {
        let image = folder.render(&format!("m.obj {FACING} --environment e.exr --environment-rotation {rotation}"));
        assert!(image.get_pixel(32, 32)[channel].abs_diff(grey(0.36)[0]) <= 2);
    }
}

#[test]
fn a_sun_follows_the_cosine_down_to_the_terminator() {
    let folder = square();
    // Four texels, on both sides of the map's edge. They light a surface that faces them to 0.8.
    let radiance = 0.8 * PI / (4.0 * (PI / 200.0).powi(2));
    write_map(&folder, "e.exr", |direction| Vec3::splat(if direction.x < -0.9999 { radiance } else { 0.0 }));
    let lit =
        |rotation| folder.render(&format!("m.obj {FACING} --environment e.exr --environment-rotation {rotation}"));
    for rotation in [90.0_f32, 30.0, 2.0] {
        assert_colour(&lit(rotation), MIDDLE, grey(0.8 * rotation.to_radians().sin()));
    }
    assert_colour(&lit(359.0), MIDDLE, [0; 3]);
}

#[test]
fn the_sky_stays_out_of_cut_outs_and_data_and_behind_the_model() {
    let folder = square();
    write_map(&folder, "e.hdr", |_| Vec3::splat(0.5));
    let line = "m.obj --view front --height 8 --size 64x64 --environment e.hdr --skybox";
    for buffer in ["", "--depth-buffer 24"] {
        let image = folder.render(&format!("{line} --shading unlit {buffer}"));
        assert_colour(&image, [2, 2], grey(0.5));
        assert_colour(&image, MIDDLE, [255; 3]);
    }
    assert_eq!(folder.render(&format!("{line} --background transparent")).get_pixel(2, 2)[3], 0);
    assert_colour(&folder.render(&format!("{line} --shading normals --background 000000")), [2, 2], [0; 3]);
}

#[test]
fn texels_that_are_no_radiance_do_no_harm() {
    let folder = square();
    write_map(&folder, "e.exr", |direction| {
        if direction.y > 0.99 { vec3(f32::NAN, -1e9, f32::INFINITY) } else { Vec3::splat(0.5) }
    });
    assert_colour(&folder.render(&format!("m.obj {FACING} --environment e.exr")), MIDDLE, grey(0.5));
}

#[test]
fn a_bad_map_is_named_before_any_model_is_read() {
    let folder = square();
    write_map(&folder, "whole.hdr", axes);
    folder.write("cut.hdr", &folder.read("whole.hdr")[..300]);
    folder.write("huge.hdr", "#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y 90000 +X 90000\n");
    folder.write("text.exr", "no image");
    for name in ["cut.hdr", "huge.hdr", "text.exr", "missing.hdr"] {
        let ran = folder.run(&format!("render nowhere.obj --environment {name} -o out.png"));
        ran.fails(1, &[name, "the environment cannot be read"]);
    }
}

#[test]
fn a_scene_file_names_its_map_from_its_own_folder() {
    let folder = square();
    folder.write("sub/s.toml", "version = 1\n[picture]\nenvironment = \"e.hdr\"\n[[node]]\nmodel = \"../m.obj\"\n");
    write_map(&folder, "sub/e.hdr", |_| Vec3::splat(0.5));
    assert_colour(&folder.render(&format!("sub/s.toml {FACING}")), MIDDLE, grey(0.5));
}
