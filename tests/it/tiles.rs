//! `--supersample`, and sizes past what a device can draw in one piece.

use glam::DVec3;
use image::RgbaImage;

use crate::support::*;

/// How many pixels' worth of a transparent picture is covered.
fn cover(image: &RgbaImage) -> f64 {
    image.pixels().map(|pixel| f64::from(pixel[3]) / 255.0).sum()
}

#[test]
fn supersampling_averages_linear_light_and_premultiplied_alpha() {
    // White, and ending a quarter of the way across column 32.
    let folder =
        Folder::with("v -2 -2 0 1 1 1\nv 0.0078125 -2 0 1 1 1\nv 0.0078125 2 0 1 1 1\nv -2 2 0 1 1 1\nf 1 2 3 4\n");
    let line = "m.obj --view front --target 0,0,0 --height 2 --size 64x64 --shading unlit --samples 1 --supersample 4";
    assert_colour(&folder.render(&format!("{line} --background 000000")), [32, 10], [137; 3]);
    let clear = folder.render(&format!("{line} --background transparent"));
    assert_colour(&clear, [32, 10], [255; 3]);
    assert_eq!([31, 32, 33].map(|x| clear.get_pixel(x, 10)[3]), [255, 64, 0]);
}

#[test]
fn marks_and_guides_keep_their_size_and_depth_is_not_averaged() {
    let folder = Folder::with(cube(DVec3::ZERO, 1.0));
    folder.write("points.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\np 1 2 3\n");
    folder.write("lines.obj", "v 0 0 0\nv 1 0.1 0\nv 0 1 0\nl 1 2\n");
    for flags in
        ["points.obj", "points.obj --point-size 9", "lines.obj", "lines.obj --line-width 5", "lines.obj --axes"]
    {
        let line = format!("{flags} --size 200x150 --background transparent");
        let ratio = cover(&folder.render(&format!("{line} --supersample 3"))) / cover(&folder.render(&line));
        assert!((0.88..1.12).contains(&ratio), "{flags}: {ratio}");
    }
    assert!(folder.depth("m.obj --size 80x60 --supersample 3") == folder.depth("m.obj --size 80x60"));
}

#[test]
fn a_picture_wider_than_any_texture_is_drawn_with_its_depth() {
    // A ramp from a distance of 5 at the left to 3 at the right.
    let folder = Folder::with("v -5000 -0.5 -1\nv 5000 -0.5 1\nv 5000 0.5 1\nv -5000 0.5 -1\nf 1 2 3 4\n");
    let camera = "--projection orthographic --eye 0,0,4 --target 0,0,0 --height 2";
    let depth = folder.depth(&format!("m.obj {camera} --size 40000x8 --background transparent"));
    let picture = folder.image("out.png");
    for x in 0..40_000 {
        assert_eq!([1, 2, 5, 6].map(|y| picture.get_pixel(x, y)[3]), [0, 255, 255, 0], "column {x}");
        let expected = 5.0 - (x as f32 + 0.5) / 20_000.0;
        assert!((depth[4][x as usize] - expected).abs() < 2e-5, "column {x}");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_size_that_memory_cannot_hold_is_refused() {
    let folder = Folder::new();
    folder.shell("ulimit -v 4000000; frusta render --size 90000x90000 -o out.png").fails(2, &["--size", "97.2 GB"]);
    assert_eq!(folder.list(""), [""; 0]);
}
