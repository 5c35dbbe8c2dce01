//! The material list, the selected part, the UV layout and the screenshot, in the window.

use glam::dvec2;
use image::RgbaImage;

use crate::desktop::Desktop;
use crate::support::*;

const LINE: &str = "m.obj --shading unlit --grid=false --axes=false --samples 1 --view front --height 6 --size 800x500";
const MATERIALS_TAB: glam::DVec2 = dvec2(245.0, 46.0);

fn textured_square() -> Folder {
    let folder = Folder::with(format!("mtllib m.mtl\nusemtl paint\n{SQUARE}"));
    folder.write("m.mtl", "newmtl paint\nKd 1 1 1\nmap_Kd t.png\n");
    RgbaImage::from_pixel(2, 2, [0, 255, 0, 255].into()).save(folder.path("t.png")).unwrap();
    folder
}

/// How many pixels are green within a rectangle, given by its corner and size.
fn green(screen: &RgbaImage, [x, y, width, height]: [u32; 4]) -> usize {
    let part = image::imageops::crop_imm(screen, x, y, width, height).to_image();
    count(&part, |[red, green, blue, _]| green > 100 && red < 60 && blue < 60)
}

#[test]
fn previews_and_the_uv_layout_show_the_texture_and_outlive_the_device() {
    const PANEL_TOP: [u32; 4] = [0, 60, 288, 300];
    const PANEL_FOOT: [u32; 4] = [0, 400, 288, 75];
    const UV_VIEW: [u32; 4] = [548, 60, 250, 410];
    let desktop = Desktop::open(textured_square(), LINE, &[]);
    desktop.shows("the square alone", |screen| green(screen, UV_VIEW) > 0 && green(screen, PANEL_FOOT) == 0);
    desktop.click(dvec2(544.0, 250.0));
    desktop.shows("the part's material", |screen| green(screen, PANEL_FOOT) > 100);
    desktop.click(MATERIALS_TAB);
    desktop.in_turn(&["key shift+u"]);
    let framed =
        desktop.shows("previews and UVs", |screen| green(screen, PANEL_TOP) > 4000 && green(screen, UV_VIEW) > 40_000);
    desktop.point(dvec2(670.0, 260.0));
    desktop.act("click 5 click 5 mousemove 1390 890");
    let zoomed = desktop.shows("a smaller layout", |screen| green(screen, UV_VIEW) < green(&framed, UV_VIEW) * 3 / 4);

    desktop.in_turn(&["key ctrl+shift+r"]);
    wait_for("a second device", || (desktop.devices_opened() == 2).then_some(()));
    desktop.shows("the same again", |screen| {
        [PANEL_TOP, UV_VIEW].iter().all(|&part| green(screen, part) == green(&zoomed, part))
    });
}

#[test]
fn a_screenshot_includes_the_measurement() {
    let desktop = Desktop::open(textured_square(), LINE, &[]);
    desktop.shows("the square", |screen| green(screen, [288, 30, 500, 440]) > 0);
    desktop.in_turn(&["key m"]);
    desktop.click(dvec2(510.0, 220.0));
    desktop.click(dvec2(580.0, 280.0));
    desktop.in_turn(&["key F12"]);
    let screenshot = wait_for("the screenshot", || image::open(desktop.folder.path("m-001.png")).ok()).into_rgba8();
    for [x, y] in [[510, 220], [545, 250], [580, 280]] {
        let near = image::imageops::crop_imm(&screenshot, x - 288 - 2, y - 29 - 2, 4, 4).to_image();
        assert!(count(&near, |[red, _, blue, _]| red < 100 && blue > 200) > 0, "no mark at {x}, {y}");
    }
}
