//! Large textures in the window, which are drawn with what there is and then sharpen.

use glam::dvec2;
use image::RgbaImage;

use crate::desktop::Desktop;
use crate::streaming::{AMPLE, BUDGET, is_red, striped_square};
use crate::support::*;

const LINE: &str = "m.obj --grid=false --axes=false --samples 1 --shading unlit --view front --height 4 --size 800x500";

fn is_purple(screen: &RgbaImage) -> bool {
    let [red, green, blue, _] = screen.get_pixel(544, 250).0;
    red > 150 && green < 60 && blue > 150
}

fn has_stripes(screen: &RgbaImage) -> bool {
    count(screen, is_red) > 20_000
}

#[test]
fn textures_sharpen_on_opening_on_zooming_and_on_a_new_device() {
    let desktop = Desktop::open(striped_square("t.jpg"), LINE, &[(BUDGET, AMPLE)]);
    desktop.shows("the stripes blended", is_purple);
    desktop.point(dvec2(544.0, 250.0));
    desktop.act("click --repeat 13 --delay 10 4");
    desktop.shows("the stripes apart", has_stripes);
    desktop.act("key ctrl+shift+r");
    wait_for("a new device", || (desktop.devices_opened() == 2).then_some(()));
    desktop.shows("the stripes again", has_stripes);
    desktop.quit();
}
