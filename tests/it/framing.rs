//! Automatic framing: how much of the picture a model fills, and what is left out as stray.

use std::f64::consts::{PI, TAU};
use std::fmt::Write as _;

use glam::{DVec2, DVec3, dvec2, dvec3};
use image::RgbaImage;

use crate::support::{Folder, TRIANGLE, cube, difference};

const CLEAR: &str = "--size 160x120 --background transparent";

/// A ball of radius 1, with `rings` squared times two faces.
fn ball(centre: DVec3, rings: usize) -> String {
    let mut text = String::new();
    for ring in 0..rings {
        for step in 0..rings * 2 {
            for [down, along] in [[0, 0], [0, 1], [1, 1], [1, 0]] {
                let polar = PI * (ring + down) as f64 / rings as f64;
                let level = DVec2::from_angle(TAU * (step + along) as f64 / (rings * 2) as f64) * polar.sin();
                let DVec3 { x, y, z } = centre + dvec3(level.x, polar.cos(), level.y);
                writeln!(text, "v {x} {y} {z}").unwrap();
            }
            text += "f -4 -3 -2 -1\n";
        }
    }
    text
}

fn sliver(DVec3 { x, y, z }: DVec3) -> String {
    format!("v {x} {y} {z}\nv {} {y} {z}\nv {x} {} {z}\nf -3 -2 -1\n", x + 0.01, y + 0.01)
}

/// The box around what is drawn, in shares of the picture.
struct Extent {
    low: DVec2,
    high: DVec2,
}

impl Extent {
    fn of(image: &RgbaImage) -> Self {
        let size = dvec2(image.width().into(), image.height().into());
        let mut extent = Self { low: DVec2::ONE, high: DVec2::ZERO };
        for (x, y, _) in image.enumerate_pixels().filter(|(.., pixel)| pixel[3] > 0) {
            let corner = dvec2(x.into(), y.into());
            extent.low = extent.low.min(corner / size);
            extent.high = extent.high.max((corner + 1.0) / size);
        }
        extent
    }

    #[track_caller]
    fn assert_fills_the_middle(&self, case: &str) {
        let fill = (self.high - self.low).max_element();
        let middle = self.low.midpoint(self.high);
        assert!((0.86..0.93).contains(&fill), "{case}: fills {fill}");
        assert!(middle.abs_diff_eq(DVec2::splat(0.5), 0.02), "{case}: centred at {middle}");
    }
}

fn lopsided() -> String {
    ball(DVec3::ZERO, 12) + &cube(dvec3(3.0, 2.0, -1.0), 0.3) + &cube(dvec3(0.0, 0.0, 3.0), 0.4)
}

#[test]
fn a_lopsided_model_fills_the_middle_in_every_projection() {
    let folder = Folder::with(lopsided());
    for projection in ["perspective", "one-point", "two-point", "orthographic", "cavalier", "cabinet"] {
        let image = folder.render(&format!("m.obj {CLEAR} --projection {projection} --rotate 10,20,30"));
        Extent::of(&image).assert_fills_the_middle(projection);
    }
}

#[test]
fn a_dense_ball_is_framed_without_hidden_parts_or_unused_vertices() {
    let folder = Folder::with(ball(DVec3::ZERO, 70) + "v 0.99 0.99 0.99\no box\n" + &cube(DVec3::X * 4.0, 1.0));
    Extent::of(&folder.render(&format!("m.obj {CLEAR} --hide box"))).assert_fills_the_middle("ball");
}

#[test]
fn a_turntable_fits_at_every_frame() {
    let folder = Folder::with(lopsided());
    for projection in ["perspective", "one-point", "orthographic"] {
        folder.ok(&format!("render m.obj {CLEAR} --projection {projection} --frames 9 -o {projection}/"));
        let mut widest: f64 = 0.0;
        for name in folder.list(projection) {
            let extent = Extent::of(&folder.image(&format!("{projection}/{name}")));
            widest = widest.max((extent.high - 0.5).max(0.5 - extent.low).max_element() * 2.0);
        }
        assert!((0.8..0.93).contains(&widest), "{projection}: {widest}");
    }
}

#[test]
fn a_stray_is_named_and_changes_nothing_in_the_picture() {
    let bulk = ball(DVec3::ZERO, 8);
    let line = bulk.lines().count();
    let folder = Folder::with(&bulk);
    let cameras = ["--grid --occlusion", "--view front --projection orthographic"];
    let clean = cameras.map(|camera| folder.render(&format!("m.obj {CLEAR} {camera}")));
    for (stray, words) in [
        (sliver(DVec3::X * 40.0), format!("m.obj:{}: face 129 lies far", line + 4)),
        (sliver(DVec3::Z * -1e9) + &sliver(DVec3::Y * 500.0), "first of 2".to_owned()),
        ("v 900 0 900\nv 900 1 900\nl -2 -1\n".to_owned(), format!("m.obj:{}: line segment 1 lies far", line + 3)),
        ("v 0 -1e20 0\np -1\n".to_owned(), "point 1 lies far".to_owned()),
    ] {
        folder.write("m.obj", bulk.clone() + &stray);
        folder.run("info m.obj --strict").fails(1, &[&words, "--fit all"]);
        for (camera, clean) in cameras.iter().zip(&clean) {
            let image = folder.render(&format!("m.obj {CLEAR} {camera}"));
            assert!(difference(&image, clean) < 0.002, "{stray} with {camera}");
        }
    }
}

#[test]
fn a_survey_with_one_face_at_the_origin_is_framed() {
    let folder = Folder::with(TRIANGLE.to_owned() + &cube(dvec3(5e5, 100.0, 4e6), 20.0));
    folder.run("info m.obj --strict").fails(1, &["m.obj:4: face 1 lies far"]);
    Extent::of(&folder.render(&format!("m.obj {CLEAR}"))).assert_fills_the_middle("survey");
}

#[test]
fn strays_are_still_counted_drawn_and_framed_on_request() {
    let folder = Folder::with(ball(DVec3::ZERO, 8) + "o speck\nv 20 0 -30\nv 21 0 -30\nv 20 1 -30\nf -3 -2 -1\n");
    assert_eq!(folder.json("info m.obj")["bounds"]["max"][0], 21.0);
    folder.write("all.toml", "version = 1\n[camera]\nfit = \"all\"\n[[node]]\nmodel = \"m.obj\"\n");
    for input in ["m.obj --fit all", "all.toml", "m.obj --hide default"] {
        Extent::of(&folder.render(&format!("{input} {CLEAR} --view front"))).assert_fills_the_middle(input);
    }
}

#[test]
fn real_things_far_away_are_not_strays() {
    for other in [
        cube(DVec3::X * 500.0, 0.5),
        ball(DVec3::Y * 3000.0, 30),
        "v -900 -1 -900\nv 900 -1 -900\nv 900 -1 900\nv -900 -1 900\nf -1 -2 -3 -4\n".to_owned(),
        "v 0 1 0\nv 0.001 1 0\nv 0 300 0\nf -3 -2 -1\n".to_owned(),
        "v 1 0 0\nv 100 0 0\nv 200 9 0\nl -3 -2 -1\n".to_owned(),
    ] {
        let ran = Folder::with(ball(DVec3::ZERO, 30) + &other).run("info m.obj --strict");
        assert_eq!(ran.status, Some(0), "{}", ran.err);
    }
}
