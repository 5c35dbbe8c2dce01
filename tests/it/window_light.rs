//! Presets, dragging the key light, and looking from it, in the window.

use glam::{DVec2, DVec3, dvec2};
use image::RgbaImage;

use crate::desktop::Desktop;
use crate::support::*;

const LINE: &str = "m.obj --grid=false --axes=false --samples 1 --view front --height 6 --size 800x500";
const LOOK_TAB: DVec2 = dvec2(92.0, 46.0);
const PLAIN: DVec2 = dvec2(30.0, 82.0);
const PRODUCT: DVec2 = dvec2(135.0, 82.0);
const BALL: DVec2 = dvec2(51.0, 165.0);

fn white_cube() -> Folder {
    let folder = Folder::with(format!("mtllib m.mtl\nusemtl white\n{}", cube(DVec3::ZERO, 1.0)));
    folder.write("m.mtl", "newmtl white\nKd 0.9 0.9 0.9\nKs 0 0 0\n");
    folder
}

/// The brightness of the cube's front.
fn front(screen: &RgbaImage) -> u8 {
    screen.get_pixel(544, 250).0[1]
}

fn copied_command(desktop: &Desktop) -> String {
    desktop.set_clipboard("nothing");
    desktop.in_turn(&["key ctrl+shift+c"]);
    wait_for("the command", || Some(desktop.clipboard()).filter(|text| text.contains("render")))
}

#[test]
fn a_preset_changes_the_picture_and_is_no_edit() {
    let corner = |screen: &RgbaImage| screen.get_pixel(300, 40).0;
    let desktop = Desktop::open(white_cube(), LINE, &[]);
    let plain = desktop.shows("the cube", |screen| front(screen) > 100);
    desktop.click(LOOK_TAB);
    desktop.click(PRODUCT);
    desktop.shows("a white background", |screen| corner(screen) == [255; 4]);
    let command = copied_command(&desktop);
    for words in ["--shadows", "--ground", "--environment studio", "--shading pbr"] {
        assert!(command.contains(words), "{command}");
    }
    desktop.click(PLAIN);
    desktop.shows("the first look", |screen| corner(screen) == corner(&plain) && front(screen) == front(&plain));
    desktop.quit();
}

#[test]
fn dragging_moves_the_key_light_and_not_the_camera() {
    let desktop = Desktop::open(white_cube(), LINE, &[]);
    let before = front(&desktop.shows("the cube", |screen| front(screen) > 100));
    desktop.act("keydown ctrl");
    desktop.drag(1, [700, 100], [-240, 0]);
    desktop.act("keyup ctrl");
    desktop.shows("the light behind the cube", |screen| front(screen) < before - 50);
    assert!(copied_command(&desktop).contains("--eye 0,0,"));
    desktop.in_turn(&["key ctrl+z"]);
    desktop.shows("the whole drag undone", |screen| front(screen) == before);

    desktop.click(LOOK_TAB);
    desktop.drag(1, [BALL.x as i32 - 16, BALL.y as i32], [16, 0]);
    desktop.shows("the light in front", |screen| front(screen) > before + 15);
}

#[test]
fn the_inspector_shows_the_depth_that_the_light_sees() {
    // The map is between the camera's picture and the observer, and nothing else in the window is black.
    let empty_texels = |screen: &RgbaImage| {
        count(&image::imageops::crop_imm(screen, 503, 120, 112, 350).to_image(), |pixel| pixel == [0, 0, 0, 255])
    };
    let desktop = Desktop::open(white_cube(), LINE, &[]);
    desktop.shows("the cube", |screen| front(screen) > 100);
    desktop.in_turn(&["key l"]);
    // Seen from near a corner, a cube leaves a third or so of its square empty.
    desktop.shows("the cube in the map", |screen| (2500..7500).contains(&empty_texels(screen)));
    desktop.in_turn(&["key l"]);
    desktop.shows("the camera again", |screen| empty_texels(screen) < 100);
    desktop.quit();
}

#[test]
fn the_sample_opens_with_shadows_unless_told_otherwise() {
    for (line, has_shadows) in [("--size 600x400", true), ("--size 600x400 --shadows=false", false)] {
        let desktop = Desktop::open(white_cube(), line, &[]);
        wait_for("the sample", || desktop.act("getwindowname WINDOW").contains("courtyard").then_some(()));
        desktop.shows("a picture", |_| true);
        assert_eq!(copied_command(&desktop).contains("--shadows"), has_shadows);
        desktop.quit();
    }
}
