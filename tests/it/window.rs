//! What the window shows as it is used.

use glam::{DVec2, DVec3, dvec2, dvec3};
use image::RgbaImage;

use crate::desktop::Desktop;
use crate::support::*;

const PLAIN: &str = "--shading unlit --grid=false --axes=false --samples 1";
const GREEN: [u8; 4] = [0, 255, 0, 255];
const BLUE: [u8; 4] = [0, 0, 255, 255];
/// The colour of a notice that tells of a problem.
const TROUBLE: [u8; 4] = [0xff, 0x85, 0x7d, 255];

fn painted(geometry: &str) -> String {
    format!("mtllib m.mtl\nusemtl green\n{geometry}")
}

fn green_cube() -> Folder {
    let folder = Folder::with(painted(&cube(DVec3::ZERO, 1.0)));
    folder.write("m.mtl", "newmtl green\nKd 0 1 0\nnewmtl blue\nKd 0 0 1\n");
    folder
}

/// Leaves out the side panel, where a material's preview may have the colour too.
fn has(screen: &RgbaImage, colour: [u8; 4]) -> bool {
    const PANEL_WIDTH: u32 = 288;
    screen.enumerate_pixels().any(|(x, _, pixel)| x >= PANEL_WIDTH && pixel.0 == colour)
}

fn complains(screen: &RgbaImage) -> bool {
    count(screen, |pixel| pixel.iter().zip(TROUBLE).all(|(a, b)| a.abs_diff(b) < 40)) > 40
}

/// The top left corner and the size of what is green.
fn extent(screen: &RgbaImage) -> (DVec2, DVec2) {
    let mut low = DVec2::MAX;
    let mut high = DVec2::ZERO;
    for (x, y, pixel) in screen.enumerate_pixels() {
        if pixel.0 == GREEN {
            let at = dvec2(x.into(), y.into());
            low = low.min(at);
            high = high.max(at + 1.0);
        }
    }
    (low, high - low)
}

fn is_square(screen: &RgbaImage) -> bool {
    let size = extent(screen).1;
    size.x > 20.0 && (size.x - size.y).abs() <= 1.0
}

#[test]
fn dragging_scrolling_and_resizing() {
    let desktop = Desktop::open(green_cube(), &format!("m.obj {PLAIN} --view front --height 6"), &[]);
    let (corner, size) = extent(&desktop.shows("the cube's front", is_square));
    assert!(desktop.act("getwindowname WINDOW").contains("m.obj"));

    desktop.drag(3, [700, 400], [-80, 40]);
    let corner = corner + dvec2(-80.0, 40.0);
    desktop.shows("a pan", |screen| extent(screen).0.abs_diff_eq(corner, 1.0));
    desktop.point(corner);
    desktop.act("click 4");
    let zoomed = desktop.shows("a zoom", |screen| extent(screen).1.x > size.x * 1.1);
    assert!(is_square(&zoomed) && extent(&zoomed).0.abs_diff_eq(corner, 2.0));
    desktop.drag(1, [900, 300], [120, 0]);
    desktop.shows("an orbit", |screen| extent(screen).1.x > extent(screen).1.y * 1.3);
    desktop.in_turn(&["key 7", "key f"]);
    let before = extent(&desktop.shows("the framed top", |screen| is_square(screen) && extent(screen).1.y > 500.0)).1;

    desktop.act("windowsize WINDOW 1380 400");
    let smaller = desktop.shows("a resize", |screen| is_square(screen) && extent(screen).1.y < before.y * 0.6);
    desktop.act("windowsize WINDOW 1 1 sleep 0.3 windowunmap WINDOW sleep 0.3 windowmap --sync WINDOW");
    desktop.act("windowsize WINDOW 1380 400 windowfocus --sync WINDOW");
    desktop.shows("the picture again", |screen| extent(screen) == extent(&smaller));

    wait_for("an idle window to stop drawing", || {
        let frames = desktop.frames();
        std::thread::sleep(std::time::Duration::from_secs(2));
        (desktop.frames() == frames).then_some(())
    });
    desktop.quit();
}

#[test]
fn the_inspector_changes_stage_and_traces_a_picked_vertex() {
    let desktop = Desktop::open(green_cube(), &format!("m.obj {PLAIN} --view front --distance 7 --fov 40"), &[]);
    let whole = extent(&desktop.shows("the cube", is_square)).1;
    let camera_side = |screen: &RgbaImage| image::imageops::crop_imm(screen, 0, 0, 700, 490).to_image();
    let observer = |screen: &RgbaImage| image::imageops::crop_imm(screen, 710, 150, 570, 335).to_image();
    desktop.act("key p");
    let world = desktop.shows("two views", |screen| {
        extent(&camera_side(screen)).1.y < whole.y * 0.7
            && count(&observer(screen), |[red, green, ..]| red < 80 && green > 240) > 500
    });
    desktop.click(dvec2(935.0, 48.0));
    let ndc = desktop.shows("NDC", |screen| difference(&observer(screen), &observer(&world)) > 0.05);
    let (corner, size) = extent(&camera_side(&ndc));
    assert_eq!((corner, size), extent(&camera_side(&world)));

    let is_mark = |pixel: [u8; 4]| pixel == [0xff, 0xd2, 0x3f, 255];
    assert_eq!(count(&ndc, is_mark), 0);
    desktop.click(corner + dvec2(5.0, size.y - 5.0));
    let traced = desktop.shows("a mark in both views", |screen| {
        count(&camera_side(screen), is_mark) > 10 && count(&observer(screen), is_mark) > 10
    });
    let ring =
        image::imageops::crop_imm(&traced, corner.x as u32 - 12, (corner.y + size.y) as u32 - 12, 24, 24).to_image();
    assert!(centroid(&ring, |_, pixel| f64::from(is_mark(pixel))).abs_diff_eq(DVec2::splat(12.0), 1.5));
    desktop.act("key p");
    desktop.shows("one view again", |screen| extent(screen).1 == whole);
}

#[test]
fn a_save_is_reloaded_and_a_broken_one_keeps_the_model() {
    let desktop = Desktop::open(green_cube(), &format!("m.obj {PLAIN} --view front --height 6"), &[]);
    let size = extent(&desktop.shows("the cube", is_square)).1;
    let half = painted(&cube(DVec3::ZERO, 0.5));
    desktop.folder.write("m.obj", &half);
    let halved = |screen: &RgbaImage| extent(screen).1.abs_diff_eq(size / 2.0, 1.5);
    desktop.shows("half the size from the same camera", |screen| halved(screen) && !complains(screen));
    desktop.folder.write("m.obj", &half[..60]);
    desktop.shows("a complaint over the last model", |screen| halved(screen) && complains(screen));
    desktop.folder.write("m.obj", &half);
    desktop.folder.write("m.mtl", "newmtl green\nmap_Kd t.png\n");
    for colour in [BLUE, GREEN] {
        RgbaImage::from_pixel(2, 2, colour.into()).save(desktop.folder.path("t.png")).unwrap();
        desktop.folder.write("m.obj", painted(SQUARE));
        desktop.shows("the texture", |screen| has(screen, colour) && !complains(screen));
    }
    RgbaImage::from_pixel(2, 2, BLUE.into()).save(desktop.folder.path("t.png")).unwrap();
    desktop.shows("the changed texture", |screen| has(screen, BLUE));
}

#[test]
fn a_saved_scene_a_screenshot_and_the_copied_command_all_give_the_windows_picture() {
    let folder = green_cube();
    folder.write("it's a/m $.obj", format!("g kept\n{}g -x\n{}", cube(DVec3::ZERO, 0.7), cube(DVec3::Y, 0.3)));
    let nodes = "[[node]]\nmodel = \"m.obj\"\n[[node.node]]\nmodel = \"it's a/m $.obj\"\ntranslate = [2, 0, 0]\nhide = [\"-x\"]";
    folder.write(
        "s.toml",
        format!("version = 1\n{nodes}\n[[node]]\nmodel = \"gone.obj\"\n[[light]]\nposition = [0, 4, 4]\n"),
    );
    folder.write("s-001.png", "an earlier screenshot");
    let desktop = Desktop::open(folder, "s.toml --projection two-point --rotate 0,10,0 --grid --samples 1", &[]);
    let is_lit = |screen: &RgbaImage| count(screen, |[red, green, ..]| red < 20 && green > 100) > 5000;
    let first = desktop.shows("the scene", is_lit);
    desktop.drag(1, [900, 300], [-60, 30]);
    desktop.in_turn(&["key e"]);
    let screen = desktop.shows("a turned scene", |screen| difference(screen, &first) > 0.02);
    desktop.in_turn(&["key ctrl+s", "key ctrl+shift+c", "key F12"]);

    let folder = &desktop.folder;
    let screenshot = wait_for("the screenshot", || image::open(folder.path("s-002.png")).ok()).into_rgba8();
    let shown = image::imageops::crop_imm(&screen, 288, 29, screenshot.width(), screenshot.height()).to_image();
    assert_eq!(difference(&shown, &screenshot), 0.0);
    assert!(folder.render("s.toml") == screenshot);
    let command =
        wait_for("the command", || Some(desktop.clipboard()).filter(|text| text.starts_with("frusta render")));
    folder.shell(&command).fails(0, &[]);
    assert!(folder.image("s-view.png") == screenshot);
    assert_eq!(folder.read("s-001.png"), b"an earlier screenshot");
    let saved = String::from_utf8(folder.read("s.toml")).unwrap();
    assert!(saved.contains("model = \"gone.obj\"") && saved.contains("model = \"m.obj\""), "{saved}");
}

#[test]
fn a_hand_edit_to_the_scene_is_shown_and_never_saved_over() {
    let folder = green_cube();
    let scene = "version = 1\n[[node]]\nmodel = \"m.obj\"\n[camera]\nview = \"front\"\nheight = 6\n";
    folder.write("s.toml", scene);
    let desktop = Desktop::open(folder, &format!("s.toml {PLAIN}"), &[]);
    let size = extent(&desktop.shows("the cube", is_square)).1;
    desktop.folder.write("s.toml", scene.replace("6", "12"));
    desktop.shows("the edit", |screen| extent(screen).1.abs_diff_eq(size / 2.0, 1.5));
    let mistyped = scene.replace("height", "hieght");
    desktop.folder.write("s.toml", &mistyped);
    desktop.shows("a complaint", complains);
    desktop.act("key ctrl+s");
    wait_for("a second file", || desktop.folder.path("s-2.toml").exists().then_some(()));
    assert_eq!(desktop.folder.read("s.toml"), mistyped.as_bytes());
}

#[test]
fn a_number_can_be_typed_and_a_click_alone_does_not_round_it() {
    let desktop =
        Desktop::open(green_cube(), &format!("m.obj {PLAIN} --eye 1,2.123456789,9.987654321 --target 0,0,0"), &[]);
    desktop.shows("the cube", |screen| has(screen, GREEN));
    desktop.click(dvec2(122.0, 235.0));
    desktop.in_turn(&["type -- -3,5", "key Tab", "key Return"]);
    desktop.click(dvec2(247.0, 235.0));
    desktop.click(dvec2(140.0, 640.0));
    let command = wait_for("the command", || {
        desktop.act("key ctrl+shift+c sleep 0.3");
        Some(desktop.clipboard()).filter(|text| !text.is_empty())
    });
    assert!(command.contains("--eye=-3.5,2.123456789,9.987654321 "), "{command}");
}

#[test]
fn a_folder_is_stepped_through_and_a_failed_load_keeps_the_picture() {
    let folder = green_cube();
    folder.write("n.obj", "<html>");
    folder.write("o.obj", painted(TRIANGLE).replace("green", "blue"));
    let desktop = Desktop::open(folder, &format!(". {PLAIN}"), &[]);
    desktop.shows("the first model", |screen| has(screen, GREEN));
    desktop.act("key Right");
    desktop.shows("a complaint over it", |screen| has(screen, GREEN) && complains(screen));
    desktop.act("key Right");
    desktop.shows("the third", |screen| has(screen, BLUE) && !has(screen, GREEN) && !complains(screen));
    assert!(desktop.act("getwindowname WINDOW").contains("o.obj"));
}

#[test]
fn parts_are_picked_hidden_isolated_and_measured() {
    let folder = green_cube();
    folder.write(
        "m.obj",
        painted(&format!("g a\n{}g b\nusemtl blue\n{}", cube(DVec3::ZERO, 1.0), cube(dvec3(3.0, 0.0, 0.0), 1.0))),
    );
    let desktop = Desktop::open(folder, &format!("m.obj {PLAIN} --view front --height 6"), &[]);
    let (corner, size) = extent(&desktop.shows("both", |screen| has(screen, GREEN) && has(screen, BLUE)));
    for (key, green) in [("Delete", false), ("i", true)] {
        desktop.click(corner + size / 2.0);
        let beside = (corner + dvec2(-1.0, size.y / 2.0)).as_uvec2();
        desktop.shows("an outline", |screen| screen.get_pixel(beside.x, beside.y)[0] > 200);
        desktop.act(&format!("key {key}"));
        let middle = (corner + size / 2.0).as_uvec2();
        let expected = if green { GREEN } else { [0x2a, 0x2e, 0x36, 255] };
        desktop.shows(key, |screen| screen.get_pixel(middle.x, middle.y).0 == expected && has(screen, BLUE) != green);
        desktop.act("key shift+i");
        desktop.shows("both again", |screen| has(screen, GREEN) && has(screen, BLUE));
    }
    desktop.act("key m");
    desktop.click(corner + 5.0);
    desktop.click(corner + size - 5.0);
    let is_end =
        |screen: &RgbaImage, at: DVec2| screen.get_pixel(at.x as u32, at.y as u32).0 == [0x4f, 0xe0, 0xf0, 255];
    desktop.act("mousemove 400 60");
    desktop.shows("ends on the vertices", |screen| is_end(screen, corner) && is_end(screen, corner + size));
}

#[test]
fn each_pane_takes_its_own_input_and_flying_moves_the_eye() {
    let desktop = Desktop::open(green_cube(), &format!("m.obj {PLAIN} --view front --distance 9"), &[]);
    let size = extent(&desktop.shows("the cube", is_square)).1;
    desktop.act("key Tab");
    wait_for("a smaller cube", || {
        desktop.act("keydown s sleep 0.5 keyup s");
        (extent(&desktop.shows("the cube", is_square)).1.x < size.x - 4.0).then_some(())
    });
    desktop.act("key Tab key q");
    let panes = |screen: &RgbaImage| {
        [(290, 31), (290, 364), (786, 364), (786, 31)]
            .map(|(x, y)| extent(&image::imageops::crop_imm(screen, x, y, 490, 328).to_image()))
    };
    let before = panes(
        &desktop.shows("four cubes", |screen| panes(screen).iter().all(|pane| pane.1.x > 10.0 && pane.1.y < 320.0)),
    );
    desktop.drag(2, [500, 500], [40, 0]);
    let after = panes(
        &desktop.shows("one pane panned", |screen| panes(screen)[1].0.abs_diff_eq(before[1].0 + dvec2(40.0, 0.0), 1.0)),
    );
    assert!([0, 2, 3].iter().all(|&pane| after[pane] == before[pane]));
}

#[test]
fn the_window_outlives_its_device_on_either_back_end_and_at_double_scale() {
    for (backend, scale, panel) in [("vulkan", "2", 576.0), ("gl", "1", 288.0)] {
        let environment = [("WGPU_BACKEND", backend), ("WINIT_X11_SCALE_FACTOR", scale)];
        let desktop = Desktop::open(
            green_cube(),
            &format!("m.obj {PLAIN} --view front --height 6 --size 1200x700"),
            &environment,
        );
        let (corner, size) = extent(&desktop.shows("the cube", is_square));
        assert!((corner.x + size.x / 2.0 - (panel + 1200.0) / 2.0).abs() <= 1.0);
        assert_eq!(desktop.devices_opened(), 1);
        desktop.in_turn(&["key ctrl+shift+r"]);
        wait_for("a second device", || (desktop.devices_opened() == 2).then_some(()));
        wait_for("a pan on the new device", || {
            desktop.drag(3, [900, 300], [8, 0]);
            (extent(&desktop.shows("the cube again", is_square)).0.x > corner.x + 4.0).then_some(())
        });
        desktop.quit();
    }
}
