//! A data set's cameras, in the window.

use crate::desktop::Desktop;
use crate::support::*;

#[test]
fn it_draws_their_frusta_and_steps_through_them() {
    let folder = Folder::with(cube(glam::DVec3::ZERO, 1.0));
    folder.ok("render m.obj --eye 0,2,6 --target 0,0,0 --size 40x30 --frames 4 -o p.png --camera-out t.json");
    let desktop = Desktop::open(folder, "m.obj --cameras t.json --grid=false --axes=false --size 800x500", &[]);
    let is_cyan = |[red, green, blue, _]: [u8; 4]| red < 120 && green > 150 && blue > 160;
    desktop.shows("the frusta", |screen| count(screen, is_cyan) > 100);
    desktop.in_turn(&["key Next key Next key Prior"]);
    desktop.shows("a clear picture", |screen| count(screen, is_cyan) < 20);
    desktop.in_turn(&["key ctrl+shift+c"]);
    let command = wait_for("the command", || Some(desktop.clipboard()).filter(|text| text.contains("render")));
    assert!(command.contains("--eye 0,2,6") && command.contains("--intrinsics"), "{command}");
    desktop.in_turn(&["key Home"]);
    desktop.shows("the frusta again", |screen| count(screen, is_cyan) > 100);
    desktop.quit();
}
