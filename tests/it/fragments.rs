//! `trace --pixel`, held against the one-sample picture.

use std::fmt::Write as _;

use glam::DVec3;
use image::{Rgba, RgbaImage};
use serde_json::{Value, json};

use crate::support::{Folder, assert_numbers, count};

const FRONT: &str = "m.obj --size 16x16 --eye 0,0,5 --target 0,0,0 --fov 30 --near 1 --far 9";

/// A linear congruential generator.
struct Random(u64);

impl Random {
    /// From 0 to 1.
    fn next(&mut self) -> f64 {
        self.0 = self.0.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (self.0 >> 40) as f64 / f64::from(1 << 24)
    }

    fn vector(&mut self) -> DVec3 {
        DVec3::new(self.next(), self.next(), self.next())
    }

    fn words(&mut self, scale: f64, offset: f64) -> String {
        let DVec3 { x, y, z } = self.vector() * scale + offset;
        format!("{x} {y} {z}")
    }
}

fn waves(size: u32, random: &mut Random, has_alpha: bool) -> RgbaImage {
    let phases = [(); 4].map(|()| random.next());
    RgbaImage::from_fn(size, size, |x, y| {
        let wave = |channel: usize| {
            let turns = f64::from([x, y, x + y, 2 * x + y][channel]) / f64::from(size) + phases[channel];
            (150.0 + 100.0 * (turns * std::f64::consts::TAU).sin()) as u8
        };
        Rgba([wave(0), wave(1), wave(2), if has_alpha { wave(3) } else { 255 }])
    })
}

/// Large triangles that cross each other: textured, translucent, and both.
fn random_scene(random: &mut Random) -> Folder {
    let folder = Folder::new();
    waves(128, random, false).save(folder.path("solid.png")).unwrap();
    waves(16, random, true).save(folder.path("clear.png")).unwrap();
    let kinds = ["map_Kd solid.png", "d 0.4", "map_Kd solid.png\nd 0.6", "map_Kd clear.png", "norm solid.png"];
    let mut library = String::new();
    let mut model = "mtllib model.mtl\n".to_owned();
    for (index, kind) in kinds.into_iter().enumerate() {
        let diffuse = random.words(0.7, 0.3);
        let specular = random.words(0.6, 0.0);
        writeln!(library, "newmtl m{index}\nKd {diffuse}\nKs {specular}\nNs {}\n{kind}", 5.0 + random.next() * 60.0)
            .unwrap();
        for corner in [DVec3::new(-2.0, -1.5, 0.0), DVec3::new(2.0, -1.5, 0.0), DVec3::new(0.0, 2.0, 0.0)] {
            let DVec3 { x, y, z } = corner + (random.vector() - 0.5) * 1.6;
            let normal = random.vector() - 0.5 + DVec3::Z;
            writeln!(model, "v {x} {y} {z}\nvt {} {}", x / 2.0 + random.next() * 0.3, y / 2.0).unwrap();
            writeln!(model, "vn {} {} {}", normal.x, normal.y, normal.z).unwrap();
        }
        writeln!(model, "usemtl m{index}\nf -3/-3/-3 -2/-2/-2 -1/-1/-1").unwrap();
    }
    folder.write("model.mtl", library);
    folder.write("m.obj", model);
    folder
}

fn fates(trace: &Value) -> Vec<&str> {
    trace["fragments"].as_array().unwrap().iter().map(|fragment| fragment["fate"].as_str().unwrap()).collect()
}

#[test]
fn the_traced_colour_is_that_of_the_one_sample_picture() {
    let looks = [
        "",
        "--tone-map aces --exposure 1",
        "--tone-map neutral --lighting sun --background transparent",
        "--shading flat --projection orthographic",
        "--shading unlit --texture solid.png",
        "--shading normals",
        "--shading depth --near 4.9 --far 7",
        "--shading checker",
        "--alpha cutout",
        "--exposure 2",
    ];
    let mut random = Random(15);
    let mut blended = 0;
    let mut faults = Vec::new();
    for look in looks {
        let folder = random_scene(&mut random);
        let flags = format!("m.obj --size 64x48 --samples 1 --eye 1,1,5 --target 0,0,0 {look}");
        // A trace filters trilinearly, and a card anisotropically.
        assert!(
            folder
                .command(&format!("render {flags} -o out.png"))
                .env("FRUSTA_PROFILE", "software")
                .status()
                .unwrap()
                .success()
        );
        let picture = folder.image("out.png");
        for _ in 0..16 {
            let x = 16 + (random.next() * 32.0) as u32;
            let y = 10 + (random.next() * 32.0) as u32;
            let trace = folder.json(&format!("trace {flags} --pixel {x},{y}"));
            assert_eq!(trace["left_out"], json!([]));
            let traced: [u8; 4] = serde_json::from_value(trace["colour"].clone()).unwrap();
            let drawn = picture.get_pixel(x, y).0;
            if traced.into_iter().zip(drawn).any(|(a, b)| a.abs_diff(b) > 4) {
                faults.push(format!("{look} at {x},{y}: traced {traced:?}, drawn {drawn:?}, {:?}", fates(&trace)));
            }
            blended += usize::from(fates(&trace).contains(&"blended"));
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
    assert!(blended > 30, "only {blended} pixels were blended");
}

fn square(z: f64, material: &str, corners: &str) -> String {
    format!("usemtl {material}\nv -1 -1 {z}\nv 1 -1 {z}\nv 1 1 {z}\nv -1 1 {z}\nf {corners}\n")
}

#[test]
fn each_fate_is_told_and_a_shared_edge_gives_one_fragment() {
    let front = "-4 -3 -2 -1";
    let layers = [
        square(4.5, "solid", front),
        square(2.0, "solid", front),
        square(1.5, "solid", "-1 -2 -3 -4"),
        square(1.0, "gone", front),
        square(0.5, "glass", front),
        square(0.0, "solid", front),
        square(-1.0, "solid", front),
    ];
    let folder = Folder::with(format!("mtllib model.mtl\n{}", layers.concat()));
    folder.write("model.mtl", "newmtl solid\nKd 1 0 0\nnewmtl gone\nd 0.005\nnewmtl glass\nKd 0 0 1\nd 0.5\n");
    // Both diagonals, so one of them is the edge that each square's triangles share.
    for pixel in ["7,7", "8,7"] {
        let trace = folder.json(&format!("trace {FRONT} --pixel {pixel} --cull back --section 0,0,1,1.8"));
        assert_eq!(fates(&trace), ["cut-away", "culled", "failed-alpha-test", "blended", "kept", "hidden"]);
        assert_eq!(trace["fragments"][4]["face"], 6);
        assert!((trace["fragments"][4]["distance"].as_f64().unwrap() - 5.0).abs() < 1e-9);
    }
    let text = folder.ok(&format!("trace {FRONT} --pixel 7,7 --shadows"));
    assert!(text.contains("kept") && text.contains("light 1") && text.contains("shadows"), "{text}");
}

#[test]
fn weights_are_perspective_correct_and_screen_weights_are_not() {
    let folder = Folder::with("v -1 -1 3\nv 1 -1 3\nv 0 1 -3\nf 1 2 3\n");
    let trace = folder.json(&format!("trace {FRONT} --size 15x15 --pixel 7,7").replace("--size 16x16", ""));
    assert_numbers(&trace["fragments"][0]["weights"], &[0.25, 0.25, 0.5], 1e-9);
    assert_numbers(&trace["fragments"][0]["screen_weights"], &[0.1, 0.1, 0.8], 1e-9);
}

#[test]
fn what_is_left_out_is_named_and_a_pixel_outside_is_refused() {
    let folder = Folder::with(square(0.0, "none", "1 2 3 4"));
    let left_out = |flags: &str| folder.json(&format!("trace {FRONT} {flags}"))["left_out"].clone();
    assert_eq!(left_out("--pixel 8,8 --shading pbr --shadows"), json!(["environment", "pbr", "shadows"]));
    assert_eq!(left_out("--pixel 8,8 --shading gouraud --interpolation affine"), json!(["gouraud", "affine"]));
    assert_eq!(left_out("--pixel 0,0 --shading pbr --shadows"), json!([]));
    folder.run(&format!("trace {FRONT} --pixel 16,0")).fails(2, &["--pixel", "15,15"]);
    folder.run(&format!("trace {FRONT} --pixel 1.5,0")).fails(2, &["whole"]);
}

#[test]
fn the_slide_draws_the_vectors_only_where_a_fragment_is_lit() {
    const HALFWAY: [u8; 4] = [0xff, 0x7a, 0xc8, 255];
    let folder = Folder::with(square(0.0, "none", "1 2 3 4"));
    let halfway_pixels =
        |flags: &str| count(&folder.render(&format!("m.obj --stage fragment {flags}")), |pixel| pixel == HALFWAY);
    assert!(halfway_pixels("") > 20);
    assert_eq!(halfway_pixels("--pixel 0,0"), 0);
    folder.run("render m.obj -o out.png --stage fragment --pixel 0,720").fails(2, &["--pixel", "1279,719"]);
    folder.run("render m.obj -o out.png --pixel 0,0").fails(2, &["--stage fragment"]);
}
