//! Affine interpolation, Gouraud shading, and the views of overdraw and mip levels.

use glam::DVec3;
use image::{Rgba, RgbaImage};

use crate::support::*;

const BLUE: [u8; 3] = [0x20, 0x50, 0xe0];
const CYAN: [u8; 3] = [0x20, 0xc0, 0xe0];
const GREEN: [u8; 3] = [0x30, 0xc0, 0x40];
const YELLOW: [u8; 3] = [0xf0, 0xe0, 0x20];
const ORANGE: [u8; 3] = [0xf0, 0x90, 0x20];

#[test]
fn affine_interpolation_puts_a_textures_middle_midway_on_the_screen() {
    // It fills the picture, from 1 away on the left to 3 away on the right. Its middle is at x = 1, 2 away: pixel 48.
    let folder =
        Folder::with("v -1 -1 0\nv 3 -3 -2\nv 3 3 -2\nv -1 1 0\nvt 0 0\nvt 1 0\nvt 1 1\nvt 0 1\nf 1/1 2/2 3/3 4/4\n");
    let halves = RgbaImage::from_fn(2, 1, |x, _| Rgba(if x == 0 { [255, 0, 0, 255] } else { [0, 0, 255, 255] }));
    halves.save(folder.path("t.png")).unwrap();
    let view = "m.obj --eye 0,0,1 --target 0,0,0 --fov 90 --size 64x64 --texture t.png --filter nearest";
    for more in ["--samples 1 --shading unlit", "--samples 4 --shading unlit", "--shading gouraud"] {
        for (interpolation, columns) in [("perspective", 48), ("affine", 32)] {
            let picture = folder.render(&format!("{view} {more} --interpolation {interpolation}"));
            assert_eq!(count(&picture, |[red, _, blue, _]| red > blue), columns * 64, "{more} {interpolation}");
        }
    }
    assert_eq!(folder.depth(view), folder.depth(&format!("{view} --interpolation affine")));
}

#[test]
fn gouraud_shading_has_only_the_light_at_the_corners() {
    let corners = "mtllib m.mtl\nusemtl a\nv -1 -1 0\nv 1 -1 0\nv 1 1 0\nv -1 1 0\n";
    for normal in ["0 0 1", "0 0 -1"] {
        let folder = Folder::with(format!("{corners}vn {normal}\nf 1//1 2//1 3//1 4//1\n"));
        folder.write("m.mtl", "newmtl a\nKd 1 1 1\nKs 0 0 0\n");
        let lit = format!("m.obj {FACING} --lighting none --light position=[0,0,1]");
        assert_colour(&folder.render(&format!("{lit} --shading phong")), [32, 32], [255; 3]);
        // A corner gets a third of the light, at a cosine of 1/√3: 0.192, or 121 in sRGB.
        let picture = folder.render(&format!("{lit} --shading gouraud"));
        assert_colour(&picture, [32, 32], [121; 3]);
        assert_colour(&picture, [5, 50], [121; 3]);
    }
}

#[test]
fn overdraw_counts_hidden_fragments_but_not_culled_ones() {
    let folder = Folder::with(cube(DVec3::ZERO, 0.75) + &cube(DVec3::ZERO, 0.25));
    let view = format!("m.obj {FACING} --projection orthographic --shading overdraw");
    for (more, outer, inner) in [("", CYAN, YELLOW), ("--cull back", BLUE, CYAN), ("--supersample 2", CYAN, YELLOW)] {
        let picture = folder.render(&format!("{view} {more}"));
        assert_colour(&picture, [2, 2], [0; 3]);
        assert_colour(&picture, [14, 30], outer);
        assert_colour(&picture, [32, 30], inner);
    }
}

#[test]
fn the_mip_level_rises_by_one_as_the_texels_in_a_pixel_double() {
    let folder = Folder::with(SQUARE);
    let view = format!("m.obj {FACING} --shading mip-level");
    assert_colour(&folder.render(&view), [20, 30], [128; 3]);
    for (side, colour) in [(16, BLUE), (64, BLUE), (128, CYAN), (256, GREEN), (1024, ORANGE)] {
        RgbaImage::from_pixel(side, side, Rgba([9, 9, 9, 255])).save(folder.path("t.png")).unwrap();
        assert_colour(&folder.render(&format!("{view} --texture t.png")), [20, 30], colour);
    }
}
