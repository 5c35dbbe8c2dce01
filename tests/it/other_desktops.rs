//! Wayland, dense screens, names in other scripts, and paths from Windows.

use glam::{DVec2, DVec3, dvec2};
use image::RgbaImage;

use crate::desktop::Desktop;
use crate::support::*;

const FRONT: &str = "--shading unlit --grid=false --axes=false --samples 1 --view front --height 6";

fn folder_with_cube() -> Folder {
    let folder = Folder::with(format!("mtllib m.mtl\nusemtl green\n{}", cube(DVec3::ZERO, 1.0)));
    folder.write("m.mtl", "newmtl green\nKd 0 1 0\n");
    folder
}

fn is_green(pixel: [u8; 4]) -> bool {
    pixel == [0, 255, 0, 255]
}

fn middle(screen: &RgbaImage) -> DVec2 {
    centroid(screen, |_, pixel| f64::from(is_green(pixel)))
}

fn shows_cube(screen: &RgbaImage) -> bool {
    count(screen, is_green) > 1000
}

#[test]
fn on_wayland_a_drag_pans_the_picture() {
    let desktop = Desktop::open_on_wayland(folder_with_cube(), &format!("m.obj {FRONT}"));
    let before = middle(&desktop.shows("the cube", shows_cube));
    desktop.drag(3, [1100, 500], [-80, 40]);
    desktop.shows("a pan", |screen| middle(screen).abs_diff_eq(before + dvec2(-80.0, 40.0), 2.0));
    desktop.quit();
}

#[test]
fn at_scale_two_the_window_fits_the_screen() {
    let environment = [("WINIT_X11_SCALE_FACTOR", "2")];
    let desktop = Desktop::open(folder_with_cube(), &format!("m.obj {FRONT}"), &environment);
    let screen = desktop.shows("the cube", shows_cube);
    let geometry = desktop.act("getwindowgeometry --shell WINDOW");
    let side = |name| geometry.lines().find_map(|line| line.strip_prefix(name)).unwrap().parse::<u32>().unwrap();
    assert!((1200..screen.width()).contains(&side("WIDTH=")), "{geometry}");
    assert!((700..screen.height()).contains(&side("HEIGHT=")), "{geometry}");
    desktop.quit();
}

/// Every missing character is the same box, so two names of one length differ only if their letters are drawn.
#[test]
fn names_in_other_scripts_are_drawn_with_the_systems_fonts() {
    let names = ["模型", "椅子", "いす", "ねこ", "의자", "모형", "باب", "قمر"];
    let folder = folder_with_cube();
    let mut model = String::from("mtllib m.mtl\nusemtl green\n");
    for (index, name) in names.iter().enumerate() {
        model += &format!("o {name}\n{}", cube(DVec3::X * index as f64, 0.4));
    }
    folder.write("m.obj", model);
    let desktop = Desktop::open(folder, &format!("m.obj {FRONT} --projection orthographic"), &[]);
    let screen = desktop.shows("the cubes", shows_cube);
    let row = middle(&screen).y as u32;
    let is_cube = |x| is_green(screen.get_pixel(x, row).0);
    let left_edges: Vec<u32> = (1..screen.width()).filter(|&x| is_cube(x) && !is_cube(x - 1)).collect();
    assert_eq!(left_edges.len(), names.len());

    // The status bar names the selected part.
    let status = |screen: &RgbaImage| image::imageops::crop_imm(screen, 0, 696, 400, 24).to_image();
    let mut seen = vec![status(&screen)];
    for (name, left) in names.into_iter().zip(left_edges) {
        desktop.click(dvec2(f64::from(left + 20), row.into()));
        seen.push(status(&desktop.shows(name, |screen| !seen.contains(&status(screen)))));
    }
    desktop.quit();
}

#[test]
fn a_right_to_left_word_can_be_selected_in_a_text_field() {
    let desktop = Desktop::open(folder_with_cube(), &format!("m.obj {FRONT}"), &[]);
    desktop.shows("the cube", shows_cube);
    desktop.set_clipboard("كرسي");
    let scene_tab = dvec2(140.0, 47.0);
    let search_field = dvec2(200.0, 85.0);
    desktop.click(scene_tab);
    desktop.click(search_field);
    desktop.in_turn(&["key ctrl+v", "key End ctrl+shift+Left", "key ctrl+x", "key a ctrl+v", "key ctrl+a ctrl+c"]);
    wait_for("the edited text", || (desktop.clipboard() == "aكرسي").then_some(()));
    desktop.quit();
}

/// Here a drive is only a folder with an odd name, which shows that the path is followed.
#[test]
fn a_scene_with_a_verbatim_windows_path_opens() {
    let folder = Folder::new();
    folder.write("C:/m.obj", cube(DVec3::ZERO, 1.0));
    folder.write("s.toml", "version = 1\n[[node]]\nmodel = '\\\\?\\C:\\m.obj'\n");
    assert_eq!(folder.render("s.toml --size 64x64"), folder.render("C:/m.obj --size 64x64"));
}
