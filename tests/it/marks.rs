//! Points, lines and edges: their sizes, their colours, and the wire frame in characters.

use std::fmt::Write;

use crate::support::*;

fn is_red(pixel: [u8; 4]) -> bool {
    pixel[0] > 200 && pixel[1] < 60
}

#[test]
fn sizes_are_checked() {
    let folder = Folder::with(TRIANGLE);
    for flag in ["--point-size", "--line-width"] {
        for size in ["0", "-1", "1e9"] {
            folder.run(&format!("render m.obj -o out.png {flag} {size}")).fails(2, &[flag]);
        }
    }
}

#[test]
fn points_have_the_size_given_however_many_there_are() {
    for unseen in [0, 400_001] {
        let folder = Folder::with("v 0 0 0 1 0 0\n".to_owned() + &"v 3 0 0 1 0 0\n".repeat(unseen));
        let depths = folder.depth(&format!("m.obj {FACING} --shading unlit --samples 1 --point-size 20"));
        let area = count(&folder.image("out.png"), is_red);
        assert!(area.abs_diff(314) < 10, "{area}");
        assert_eq!(depths.iter().flatten().filter(|depth| **depth > 0.0).count(), area);
    }
}

#[test]
fn wide_lines_have_round_joints_and_vertex_colours() {
    let folder = Folder::with("v -2 0 0 0 0 1\nv 0 0 0 1 0 0\nv 0 -2 0 1 0 0\nl 1 2 3\n");
    let depths = folder.depth(&format!("m.obj {FACING} --shading unlit --line-width 12"));
    let image = folder.image("out.png");
    assert_eq!((0..64).filter(|&x| is_red(image.get_pixel(x, 50).0)).count(), 12);
    assert_eq!(depths[50].iter().filter(|depth| **depth > 0.0).count(), 12);
    assert_colour(&image, [34, 29], [255, 0, 0]);
    assert_colour(&image, [37, 26], [0, 0, 0]);
    assert!(image.get_pixel(0, 32)[2] > 150);
}

#[test]
fn a_wide_line_keeps_its_width_as_it_passes_the_eye() {
    let folder = Folder::with("v 0 -1 -9 1 0 0\nv 0 -1 9 1 0 0\nl 1 2\nl 2 1\n");
    let image = folder.render("m.obj --eye 0,0,0 --target 0,0,-1 --size 64x64 --shading unlit --line-width 8");
    let width_at = |y: u32| (0..64).filter(|&x| is_red(image.get_pixel(x, y).0)).count();
    assert_eq!([5, 25, 52, 63].map(width_at), [0, 0, 8, 8]);
}

#[test]
fn a_slanted_surface_does_not_swallow_a_wide_line() {
    let surface = "v -1 -1 -3\nv 1 -1 3\nv 1 1 3\nv -1 1 -3\nf 1 2 3 4\n";
    let folder = Folder::with(format!("{surface}v 0 -1 0 1 0 0\nv 0 1 0 1 0 0\nl 5 6\n"));
    let image = folder.render(&format!("m.obj {FACING} --shading unlit --line-width 10"));
    assert_eq!((0..64).filter(|&x| is_red(image.get_pixel(x, 32).0)).count(), 10);
}

#[test]
fn edges_stand_out_from_materials_and_textures() {
    let folder =
        Folder::with(format!("mtllib m.mtl\nusemtl m\n{}", SQUARE.replace("f 1/1 2/2", "f 1/1 2/2 3/3\nf 1/1")));
    let halves = image::RgbImage::from_fn(8, 8, |x, _| image::Rgb([if x < 4 { 0 } else { 255 }; 3]));
    halves.save(folder.path("t.png")).unwrap();
    for material in ["Kd 0 0 0", "Kd 0.25 0.25 0.25", "Kd 0.5 0.5 0.5", "Kd 1 1 1", "Kd 1 1 1\nmap_Kd t.png"] {
        folder.write("m.mtl", format!("newmtl m\n{material}\n"));
        for width in [1, 3] {
            let image = folder.render(&format!("m.obj {FACING} --shading unlit --edges --line-width {width}"));
            for x in [16, 48] {
                let surface = image.get_pixel(x, 32)[1];
                let contrast = (6..58).map(|y| image.get_pixel(x, y)[1].abs_diff(surface)).max().unwrap();
                assert!(contrast > 35, "{material}, {width} wide: {contrast}");
            }
        }
    }
}

#[test]
fn a_dense_mesh_in_characters_shows_its_outline_and_creases() {
    const STEPS: i32 = 60;
    // A roof, with its ridge down the middle.
    let mut text = String::new();
    for y in 0..STEPS {
        for x in 0..STEPS {
            for [right, up] in [[0, 0], [1, 0], [1, 1], [0, 1]] {
                writeln!(text, "v {} {} {}", x + right, y + up, -(x + right - STEPS / 2).abs()).unwrap();
            }
            text += "f -4 -3 -2 -1\n";
        }
    }
    let screen = Folder::with(text).ok("term m.obj --ascii --view front --size 60x24");
    assert!(!screen.contains('#'), "{screen}");
    assert_eq!(screen.lines().nth(12).unwrap().replace(' ', ""), "|||", "{screen}");
}
