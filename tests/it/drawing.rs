//! What the GPU draws, against what arithmetic says it should.

use glam::{DVec3, dvec3};
use image::RgbaImage;

use crate::support::*;

fn covered(image: &RgbaImage) -> usize {
    count(image, |pixel| pixel[3] > 0)
}

fn linear(byte: u8) -> f64 {
    ((f64::from(byte) / 255.0 + 0.055) / 1.055).powf(2.4)
}

#[test]
fn pixels_land_exactly_at_every_width() {
    let folder = Folder::with("v 0 0 0\nv 7 0 0\nv 7 3 0\nv 0 3 0\nf 1 2 3 4\n");
    for width in [15, 63, 65, 333] {
        // One unit is one pixel, and the origin is 2 from the left edge and 5 from the top.
        let camera =
            format!("--view front --height 9 --size {width}x9 --target {},0.5,0", f64::from(width) / 2.0 - 2.0);
        for samples in [1, 4] {
            let image = folder.render(&format!("m.obj {camera} --samples {samples} --background transparent"));
            let right = |x, y| if (2..9).contains(&x) && (2..5).contains(&y) { 255 } else { 0 };
            assert!(image.enumerate_pixels().all(|(x, y, pixel)| pixel[3] == right(x, y)), "{width} wide");
        }
    }
    assert_eq!(folder.render("m.obj --size 1x1").dimensions(), (1, 1));
}

#[test]
fn multisampling_softens_edges_without_darkening_them() {
    let folder = Folder::with(TRIANGLE);
    let partial = |samples| {
        let image =
            folder.render(&format!("m.obj --size 80x80 --shading unlit --background transparent --samples {samples}"));
        let inside = image.pixels().find(|pixel| pixel[3] == 255).unwrap()[0];
        assert_eq!(count(&image, |pixel| pixel[3] > 0 && pixel[0].abs_diff(inside) > 3), 0);
        count(&image, |pixel| (1..255).contains(&pixel[3]))
    };
    assert!(partial(1) == 0 && partial(4) > 50);
}

#[test]
fn winding_decides_culling_and_a_mirror_keeps_the_outside() {
    let folder = Folder::with("v 1 1 0\nv 0 0 0\nv 1 0 0\nf 1 2 3\n");
    for (flags, seen) in [
        ("--eye 0,0,1 --cull back", true),
        ("--eye 0,0,-1 --cull back", false),
        ("--eye 0,0,-1", true),
        ("--eye 0,0,1 --cull front", false),
        ("--eye 0,0,1 --cull back --scale -1,1,1", true),
        ("--eye 0,0,1 --cull back --scale 1,1,-1", false),
        ("--eye 0,0,1 --cull back --wireframe", true),
        ("--eye 0,0,-1 --cull back --wireframe", false),
    ] {
        let image =
            folder.render(&format!("m.obj --target 0,0,0 --fov 100 --size 40x40 --background transparent {flags}"));
        assert_eq!(covered(&image) > 0, seen, "{flags}");
    }
}

#[test]
fn the_near_and_far_planes_cut_a_floor_where_they_meet_it() {
    let folder = Folder::with("v -90 -1 50\nv 90 -1 50\nv 90 -1 -50\nv -90 -1 -50\nf 1 2 3 4\n");
    let depth = folder.depth("m.obj --eye 0,0,0 --target 0,0,-1 --fov 90 --near 2 --far 10 --size 31x100");
    for (y, row) in depth.iter().enumerate() {
        let distance = 50.0 / (y as f32 + 0.5 - 50.0);
        let expected = if (2.0..10.0).contains(&distance) { distance } else { 0.0 };
        assert!(row.iter().all(|found| (found - expected).abs() < 1e-3), "row {y}: {} for {expected}", row[0]);
    }
}

#[test]
fn lighting_follows_the_inverse_transpose() {
    let normal = dvec3(0.6, 0.0, 0.8);
    let folder =
        Folder::with("mtllib m.mtl\nusemtl a\nv -4 -5 3\nv 4 -5 -3\nv 0 5 0\nvn 0.6 0 0.8\nf 1//1 2//1 3//1\n");
    folder.write("m.mtl", "newmtl a\nKd 1 1 1\nKs 0 0 0\n");
    let shade = |flags: &str| linear(folder.render(&format!("m.obj {FACING} {flags}")).get_pixel(32, 32)[1]);
    let ambient = shade("--light direction=[0,0,1],intensity=0");
    let light = dvec3(0.3, 0.5, 2.0).normalize();
    for scale in [DVec3::ONE, dvec3(3.0, 1.0, 0.5), dvec3(-2.0, 1.0, 1.0), dvec3(1.0, 1.0, -3.0)] {
        let turned = (normal / scale).normalize();
        let facing = turned * turned.z.signum();
        let flags = format!("--scale {},{},{} --light direction=[0.3,0.5,2],intensity=0.5", scale.x, scale.y, scale.z);
        for shading in ["phong", "flat"] {
            let found = shade(&format!("{flags} --shading {shading}")) - ambient;
            assert!((found - 0.5 * facing.dot(light)).abs() < 0.012, "{found} under {scale} with {shading}");
        }
        let image = folder.render(&format!("m.obj {FACING} {flags} --shading normals"));
        assert_colour(&image, [32, 32], (facing * 127.5 + 128.0).to_array().map(|channel| channel as u8));
    }
}

#[test]
fn the_highlight_is_where_the_view_mirrors_the_light() {
    let folder = Folder::with(format!("mtllib m.mtl\nusemtl a\n{SQUARE}"));
    folder.write("m.mtl", "newmtl a\nKa 0 0 0\nKd 0 0 0\nKs 1 1 1\nNs 900\n");
    for (flags, x) in [
        ("--eye 0,0,1 --fov 90 --light direction=[0.5,0,1]", 75.0),
        ("--eye 0,0,1 --fov 90 --light position=[-0.6,0,1]", 35.0),
        ("--view front --height 2 --light position=[0.4,0,1]", 70.0),
        // Its lines of sight lean by a half, so the mirror image lies that much to one side.
        ("--projection cabinet --oblique-angle 0 --height 2 --light position=[0,0,1]", 75.0),
    ] {
        let image = folder.render(&format!("m.obj --target 0,0,0 --size 100x100 --background 000000 {flags}"));
        let brightest = image.pixels().map(|pixel| pixel[0]).max().unwrap();
        let spot = centroid(&image, |_, pixel| f64::from(pixel[0] >= brightest - 12));
        assert!(spot.abs_diff_eq(glam::dvec2(x, 50.0), 1.5), "{spot} with {flags}");
    }
}

#[test]
fn the_default_lights_show_a_bare_model_from_every_side() {
    let folder = Folder::with(cube(DVec3::ZERO, 1.0));
    for angles in ["30 --elevation 25", "-140 --elevation -35", "110 --elevation 60"] {
        let image =
            folder.render(&format!("m.obj --size 60x60 --samples 1 --background transparent --azimuth {angles}"));
        let greys = || image.pixels().filter(|pixel| pixel[3] > 0).map(|pixel| pixel[1]);
        let (darkest, brightest) = (greys().min().unwrap(), greys().max().unwrap());
        assert!(darkest > 65 && brightest < 250 && brightest - darkest > 25, "{darkest} to {brightest} at {angles}");
    }
}

#[test]
fn edges_follow_polygons_and_hide_behind_surfaces() {
    let folder = Folder::with(format!("{SQUARE}v -.5 -.5 -.1\nv .5 -.5 -.1\nv 0 .5 -.1\nf 5 6 7\n"));
    let draw = |flags: &str| folder.render(&format!("m.obj {FACING} --height 2.5 --background 808080 {flags}"));
    let middle = |image: &RgbaImage| image::imageops::crop_imm(image, 10, 10, 44, 44).to_image();
    let (plain, edged, wire) = (draw(""), draw("--edges"), draw("--wireframe"));
    assert!(difference(&plain, &edged) > 0.03 && middle(&plain) == middle(&edged));
    assert_colour(&wire, [12, 51], [128; 3]);
    assert!(count(&middle(&wire), |pixel| pixel[0] != 128) > 50);
}

#[test]
fn depth_and_checker_shading() {
    let folder = Folder::with(SQUARE);
    let depth = folder.render(&format!("m.obj {FACING} --rotate 0,30,0 --shading depth"));
    assert!((8..55).all(|x| depth.get_pixel(x, 32)[0] > depth.get_pixel(x + 1, 32)[0]));
    let checker = folder.render(&format!("m.obj {FACING} --shading checker"));
    let steps = (0..63).filter(|&x| checker.get_pixel(x, 1)[1].abs_diff(checker.get_pixel(x + 1, 1)[1]) > 20).count();
    assert!(steps >= 7, "{steps} changes of colour");
}

#[test]
fn a_section_cuts_colour_and_depth_alike() {
    let depth = Folder::with(cube(DVec3::ZERO, 0.5)).depth(&format!("m.obj {FACING} --distance 5 --section 0,0,1,0.2"));
    assert!((depth[32][32] - 4.8).abs() < 1e-4);
    let half = Folder::with(SQUARE).render(&format!("m.obj {FACING} --background transparent --section 2,0,0,1"));
    assert_eq!(covered(&half), 48 * 64);
}

#[test]
fn occlusion_darkens_a_crease_and_leaves_open_ground() {
    let folder = Folder::with("v -1 -1 1\nv 0 -1 0\nv 0 1 0\nv -1 1 1\nv 1 -1 1\nv 1 1 1\nf 1 2 3 4\nf 2 5 6 3\n");
    let [plain, shaded] =
        ["", "--occlusion"].map(|flag| folder.render(&format!("m.obj {FACING} --size 200x200 {flag}")));
    let loss = |x| i32::from(plain.get_pixel(x, 100)[1]) - i32::from(shaded.get_pixel(x, 100)[1]);
    assert!(loss(98) > 8 && loss(30).abs() <= 2, "{} and {}", loss(98), loss(30));
}

#[test]
fn highlights_mark_only_what_is_wrong() {
    let closed = cube(DVec3::ZERO, 1.0);
    let (open, finned) = (closed.replace("f -4 -3 -1 -2\n", ""), format!("{closed}v 0 2 2\nf 7 8 9\n"));
    for (highlight, faulty) in [("boundary", &open), ("back-faces", &open), ("non-manifold", &finned)] {
        let change = |text: &str| {
            let draw = |flags: &str| Folder::with(text).render(&format!("m.obj --size 90x90 --samples 1 {flags}"));
            difference(&draw(""), &draw(&format!("--highlight {highlight}")))
        };
        assert!(change(&closed) < 0.001 && change(faulty) > 0.004, "{highlight}");
    }
}

#[test]
fn a_poor_depth_buffer_fights_and_a_reversed_float_one_does_not() {
    let draw = |flags: &str| {
        Folder::new()
            .render(&format!("builtin:z-fight --size 160x90 --eye 2,7,20 --target 0,2,-12 --fov 40 --far 80 {flags}"))
    };
    let truth = draw("--near 1");
    assert!(difference(&truth, &draw("--near 0.002 --depth-buffer 24")) > 0.005);
    assert!(difference(&truth, &draw("--near 0.002 --depth-buffer float-reversed")) < 0.0005);
}

#[cfg(target_os = "linux")]
#[test]
fn the_gl_back_end_draws_the_same_picture_and_depth() {
    let folder = Folder::new();
    for flags in ["", "--edges --grid --occlusion --layout quad", "--stage ndc"] {
        let depth = if flags.contains("stage") { "" } else { "--depth-out {name}.npy" };
        let [vulkan, gl] = ["vulkan", "gl"].map(|backend| {
            let line = format!(
                "render --size 321x200 --samples 1 -o {backend}.png {flags} {}",
                depth.replace("{name}", backend)
            );
            Ran::from(folder.command(&line).env("WGPU_BACKEND", backend).output().unwrap()).fails(0, &[]);
            folder.image(&format!("{backend}.png"))
        });
        assert!(difference(&vulkan, &gl) < 0.03, "{} with {flags}", difference(&vulkan, &gl));
    }
    let [vulkan, gl] = ["vulkan.npy", "gl.npy"].map(|name| folder.read(name));
    let pairs = vulkan
        .as_chunks()
        .0
        .iter()
        .zip(gl.as_chunks().0)
        .map(|(a, b)| (f32::from_le_bytes(*a), f32::from_le_bytes(*b)));
    assert!(pairs.filter(|(a, b)| (a - b).abs() > a.abs() * 0.002).count() < 200);
}
