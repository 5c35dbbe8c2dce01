//! The window loses no edits, and remembers how it was left.

use glam::{DVec3, dvec2};
use image::RgbaImage;
use serde_json::{Value, json};

use crate::desktop::Desktop;
use crate::support::*;
use crate::x11::Neighbour;

const STATE: &str = "state/frusta/viewer.json";

fn two_models() -> Folder {
    let folder = Folder::with(cube(DVec3::ZERO, 1.0));
    folder.write("n.obj", cube(DVec3::X * 3.0, 1.0));
    folder
}

#[track_caller]
fn has_title(desktop: &Desktop, name: &str) {
    wait_for(name, || (desktop.act("getwindowname WINDOW").trim() == format!("{name} - Frusta")).then_some(()));
}

/// A question dims all that is behind it, such as the empty end of the menu bar.
fn is_dimmed(screen: &RgbaImage) -> bool {
    (1..0x18).contains(&screen.get_pixel(2, 2)[0])
}

fn remembered(folder: &Folder) -> Value {
    serde_json::from_slice(&folder.read(STATE)).unwrap()
}

#[test]
fn a_dropped_file_is_added_undone_and_saved_when_the_window_is_closed() {
    let mut desktop = Desktop::open(two_models(), "m.obj --size 800x500", &[]);
    desktop.shows("the model", |_| true);
    let neighbour = Neighbour::on(&desktop);
    neighbour.drop_file(&desktop.folder.path("n.obj"));
    desktop.shows("open or add", is_dimmed);
    desktop.act("key a");
    has_title(&desktop, "*m.obj");
    for redo in ["key ctrl+y", "key ctrl+shift+z"] {
        desktop.act("key ctrl+z");
        has_title(&desktop, "m.obj");
        desktop.act(redo);
        has_title(&desktop, "*m.obj");
    }
    for leave in ["key ctrl+q", "key Right"] {
        desktop.act(leave);
        desktop.shows("the question", is_dimmed);
        desktop.act("key Escape");
        desktop.shows("no question", |screen| !is_dimmed(screen));
        has_title(&desktop, "*m.obj");
    }
    neighbour.press_close_button();
    desktop.shows("the question", is_dimmed);
    desktop.act("key Return");
    desktop.ends();
    let saved = String::from_utf8(desktop.folder.read("m.toml")).unwrap();
    assert!(saved.contains("\"m.obj\"") && saved.contains("\"n.obj\""), "{saved}");
}

#[test]
fn the_size_the_panel_and_recent_files_are_remembered() {
    let folder = two_models();
    let other = folder.path("n.obj");
    folder.write(STATE, json!({"size": [900, 600], "panel_tab": "Scene", "recent": [other]}).to_string());
    let mut desktop = Desktop::open(folder, "m.obj", &[]);
    desktop.shows("the model", |_| true);
    assert!(desktop.act("getwindowgeometry WINDOW").contains("900x600"));
    desktop.click(dvec2(24.0, 14.0));
    desktop.click(dvec2(60.0, 92.0));
    desktop.click(dvec2(300.0, 116.0));
    has_title(&desktop, "n.obj");
    desktop.in_turn(&["key n", "windowsize WINDOW 820 510"]);
    desktop.act("key ctrl+q");
    desktop.ends();
    let recent = [other, desktop.folder.path("m.obj")];
    let expected = json!({"size": [820, 510], "panel_hidden": true, "panel_tab": "Scene", "recent": recent});
    assert_eq!(remembered(&desktop.folder), expected);
}

#[test]
fn a_damaged_memory_is_ignored_and_the_size_flag_wins() {
    let cases = [
        ("{\"size\": [900, 6", "m.obj", "1280x720"),
        ("{\"size\": [0, 99999]}", "m.obj", "1280x720"),
        ("{\"size\": [900, 600]}", "m.obj --size 640x400", "640x400"),
    ];
    for (state, line, size) in cases {
        let folder = two_models();
        folder.write(STATE, state);
        let desktop = Desktop::open(folder, line, &[]);
        assert!(desktop.act("getwindowgeometry WINDOW").contains(size), "{state}");
        desktop.quit();
    }
}

#[test]
fn a_dragged_number_is_undone_in_one_step() {
    let folder = two_models();
    folder.write(STATE, json!({"panel_tab": "Scene"}).to_string());
    let mut desktop = Desktop::open(folder, "m.obj --size 800x500", &[]);
    desktop.shows("the model", |_| true);
    desktop.click(dvec2(120.0, 143.0));
    desktop.point(dvec2(122.0, 405.0));
    desktop.in_turn(&["mousedown 1", "mousemove 140 405", "mousemove 160 405", "mousemove 180 405", "mouseup 1"]);
    has_title(&desktop, "*m.obj");
    desktop.act("key ctrl+z");
    has_title(&desktop, "m.obj");
    desktop.act("key ctrl+y key ctrl+q");
    desktop.shows("the question", is_dimmed);
    desktop.click(dvec2(400.0, 277.0));
    desktop.ends();
    assert!(!desktop.folder.path("m.toml").exists());
}
