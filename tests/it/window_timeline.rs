//! The timeline, in the window.

use std::time::Duration;

use glam::dvec2;
use image::RgbaImage;

use crate::animation::animated_triangle;
use crate::desktop::Desktop;
use crate::support::*;

const LINE: &str = "m.gltf --shading unlit --grid=false --axes=false --samples 1 --camera Plan --size 800x500";

/// The left edge of the triangle, which is right of the side panel.
fn left_edge(screen: &RgbaImage) -> Option<u32> {
    screen.enumerate_pixels().filter(|(x, _, pixel)| *x > 288 && pixel.0 == [0, 255, 0, 255]).map(|(x, ..)| x).min()
}

#[test]
fn it_plays_scrubs_and_rests_without_making_an_edit() {
    let desktop = Desktop::open(animated_triangle(), LINE, &[]);
    let at_rest = left_edge(&desktop.shows("the rest pose", |screen| left_edge(screen).is_some()));
    desktop.in_turn(&["key bracketright key bracketright key bracketright"]);
    let stepped = left_edge(&desktop.shows("three steps", |screen| left_edge(screen) > at_rest));
    desktop.in_turn(&["key ctrl+shift+c"]);
    let command = wait_for("the command", || Some(desktop.clipboard()).filter(|text| text.contains("render")));
    for words in ["--camera Plan", "--animation all", "--time 0.1"] {
        assert!(command.contains(words), "{command}");
    }
    desktop.point(dvec2(600.0, 461.0));
    desktop.in_turn(&["mousedown 1", "mouseup 1"]);
    desktop.shows("a later time", |screen| left_edge(screen) > stepped.map(|x| x + 40));

    let frames = desktop.frames();
    desktop.act("mousemove 500 100 key space");
    wait_for("frames with no input", || (desktop.frames() > frames + 40).then_some(()));
    desktop.act("key space");
    wait_for("a paused window to stop drawing", || {
        let frames = desktop.frames();
        std::thread::sleep(Duration::from_secs(2));
        (desktop.frames() == frames).then_some(())
    });
    assert!(!desktop.act("getwindowname WINDOW").contains('*'));

    desktop.drag(1, [500, 200], [40, 0]);
    desktop.in_turn(&["key ctrl+shift+c"]);
    let command = wait_for("a free camera", || Some(desktop.clipboard()).filter(|text| text.contains("--eye")));
    assert!(
        command.contains("--height 10") && !command.contains("--camera") && !command.contains("--far"),
        "{command}"
    );
    desktop.quit();
}
