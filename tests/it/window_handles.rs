//! The things in a viewport that take the pointer, and the hints over it.

use glam::{DVec2, DVec3, dvec2};
use image::RgbaImage;

use crate::desktop::Desktop;
use crate::support::*;

const GREEN: [u8; 4] = [0, 255, 0, 255];
const WHITE: [u8; 4] = [255; 4];
const X_AXIS: [u8; 4] = [0xf0, 0x60, 0x5d, 255];
const PIVOT: [u8; 4] = [0xf0, 0xa0, 0x30, 255];
const FRONT: &str = "m.obj --shading unlit --grid=false --samples 1 --view front --height 6";

fn open(flags: &str) -> Desktop {
    let folder = Folder::with(format!("mtllib m.mtl\nusemtl green\n{}", cube(DVec3::ZERO, 1.0)));
    folder.write("m.mtl", "newmtl green\nKd 0 1 0\n");
    Desktop::open(folder, &format!("{FRONT} {flags}"), &[])
}

/// The places of one colour, clear of the panel and the bars.
fn places(screen: &RgbaImage, colour: [u8; 4]) -> Vec<DVec2> {
    let found = screen.enumerate_pixels().filter(|&(x, y, pixel)| x > 295 && y > 40 && pixel.0 == colour);
    found.map(|(x, y, _)| dvec2(x.into(), y.into())).collect()
}

fn rightmost(screen: &RgbaImage, colour: [u8; 4]) -> DVec2 {
    places(screen, colour).into_iter().max_by(|a, b| a.x.total_cmp(&b.x)).unwrap_or_default()
}

fn middle(screen: &RgbaImage, colour: [u8; 4]) -> DVec2 {
    let places = places(screen, colour);
    places.iter().sum::<DVec2>() / places.len() as f64
}

fn shows_cube(screen: &RgbaImage) -> bool {
    places(screen, GREEN).len() > 1000
}

/// The eye, as "Copy as command" states it.
fn eye(desktop: &Desktop) -> DVec3 {
    desktop.in_turn(&["key ctrl+shift+c", "key Escape"]);
    let command = desktop.clipboard();
    let words = command.split_once("--eye").expect(&command).1;
    let numbers = words.trim_start_matches([' ', '=']).split([',', ' ']).take(3);
    DVec3::from_slice(&numbers.map(|number| number.parse().unwrap()).collect::<Vec<f64>>())
}

#[test]
fn an_end_of_the_gizmo_lights_up_and_turns_the_view() {
    let desktop = open("");
    let front = desktop.shows("the cube", shows_cube);
    let end = rightmost(&front, X_AXIS) - dvec2(7.0, 1.0);
    assert!(places(&front, WHITE).is_empty());
    desktop.point(end);
    desktop.shows("a ring round the end", |screen| middle(screen, WHITE).abs_diff_eq(end, 3.0));
    desktop.click(end);
    assert!(eye(&desktop).normalize().abs_diff_eq(DVec3::X, 1e-4));
    desktop.click(end - dvec2(30.0, 0.0));
    assert!(eye(&desktop).normalize().abs_diff_eq(DVec3::NEG_X, 1e-4));
}

#[test]
fn the_section_follows_its_handle() {
    let desktop = open("--axes=false --section 1,0,0,0 --projection orthographic");
    let before = desktop.shows("half the cube", shows_cube);
    let handle = middle(&before, WHITE);
    desktop.drag(1, handle.as_ivec2().to_array(), [60, 20]);
    let wanted = rightmost(&before, GREEN).x + 60.0;
    desktop.shows("more of the cube", |screen| (rightmost(screen, GREEN).x - wanted).abs() <= 2.0);
    assert!(eye(&desktop).normalize().abs_diff_eq(DVec3::Z, 1e-4));
}

#[test]
fn the_pivot_is_marked_only_during_an_orbit_which_may_pass_the_pole() {
    let desktop = open("--axes=false");
    let centre = middle(&desktop.shows("the cube", shows_cube), GREEN);
    desktop.in_turn(&["key r", "mousemove 500 100", "mousedown 1 mousemove 500 300 mousemove 500 500"]);
    let near_centre = |screen: &RgbaImage| places(screen, PIVOT).iter().any(|at| at.distance(centre) < 3.0);
    desktop.shows("the pivot", near_centre);
    desktop.act("mouseup 1");
    desktop.shows("no pivot", |screen| !near_centre(screen));
    let eye = eye(&desktop).normalize();
    assert!(eye.y > 0.5 && eye.z < -0.5, "{eye}");
}

#[test]
fn a_hint_shows_while_the_model_is_out_of_view() {
    let has_hint = |screen: &RgbaImage| {
        let band = image::imageops::crop_imm(screen, 400, 150, 800, 250).to_image();
        count(&band, |[red, _, blue, _]| red > 180 && blue > 180) > 100
    };
    let desktop = open("--axes=false");
    assert!(!has_hint(&desktop.shows("the cube", shows_cube)));
    desktop.drag(3, [320, 400], [900, 0]);
    desktop.shows("the hint", |screen| has_hint(screen) && !shows_cube(screen));
    desktop.act("key f");
    desktop.shows("the cube again", |screen| !has_hint(screen) && shows_cube(screen));
}

#[test]
fn a_click_on_the_gizmo_does_not_reach_the_part_behind_it() {
    let wall = "v -20 -20 0\nv 20 -20 0\nv 20 20 0\nv -20 20 0\no a\nf 1 2 3\no b\nf 1 3 4\n";
    let desktop = Desktop::open(Folder::with(wall), FRONT, &[]);
    let before = desktop.shows("the gizmo", |screen| !places(screen, X_AXIS).is_empty());
    let between_ends = rightmost(&before, X_AXIS) + dvec2(-20.0, 18.0);
    desktop.click(between_ends);
    desktop.point(dvec2(700.0, 400.0));
    desktop.shows("no change", |screen| *screen == before);
    desktop.click(dvec2(700.0, 400.0));
    desktop.shows("a selection", |screen| *screen != before);
}
