//! Scene files, written by hand. Those that the viewer saves are tested in `window`.

use glam::{DVec3, dvec3};

use crate::support::*;

fn version_1() -> Folder {
    let folder = Folder::new();
    folder.write("project/scene.toml", include_str!("../fixtures/version-1.toml"));
    folder.write(
        "project/parts/m.obj",
        format!("g body\n{}g spare\n{}", cube(DVec3::ZERO, 0.5), cube(dvec3(0.0, 1.0, 0.0), 0.2)),
    );
    folder
}

#[test]
fn version_1_draws_its_tree_of_transforms() {
    let image = version_1().render("project/scene.toml --strict");
    let squares = [(70..90, 20..40), (15..25, 45..55), (18..22, 38..42)];
    for (x, y, pixel) in image.enumerate_pixels() {
        let drawn = squares.iter().any(|(columns, rows)| columns.contains(&x) && rows.contains(&y));
        assert_eq!(pixel.0 != [0x10, 0x20, 0x30, 255], drawn, "at {x},{y}");
    }
    assert_eq!(image.dimensions(), (120, 80));
}

#[test]
fn every_command_takes_a_scene_and_flags_override_it() {
    let folder = version_1();
    let trace = folder.json("trace project/scene.toml --point 0,0,0 --of hand");
    assert_numbers(&trace["world"], &[2.0, 1.0, 0.0], 1e-9);
    assert_eq!(trace["depth_range"], "opengl");
    assert_numbers(
        &folder.json("trace project/scene.toml --point 0,0,0 --view back")["window"],
        &[40.0, 30.0, 8.0 / 19.0],
        1e-6,
    );
    assert_numbers(&folder.json("info project/scene.toml")["bounds"]["max"], &[3.0, 2.0, 1.0], 1e-9);
    assert!(folder.ok("term project/scene.toml --size 30x10").contains('▀'));
    let image = folder.render("project/scene.toml --size 60x40 --background ff0000 --fov 50");
    assert_eq!((image.dimensions(), image.get_pixel(0, 0).0), ((60, 40), [255, 0, 0, 255]));
}

#[test]
fn a_mistake_gets_its_line_and_cause() {
    let folder = Folder::with(TRIANGLE);
    for (text, told) in [
        ("version = 1\n[camera]\nfvo = 30\n", ["s.toml:3", "fvo"]),
        ("version = 1\n\n[camera]\neye = [1, 2\n", ["s.toml:4", "]"]),
        ("version = 1\n[camera]\nfov = 200\n", ["s.toml:3", "180"]),
        ("version = 1\n[picture]\nshading = \"shiny\"\n", ["s.toml:3", "phong"]),
        ("version = 1\n[[node]]\nscale = [1, 1, 1]\n[[node]]\nscale = [1, 0, 1]\n", ["s.toml:5", "scale"]),
        ("version = 1\n[[node]]\n[[node.node]]\ntranslate = [1,5, 0, 2]\n", ["s.toml:4", "3 numbers"]),
        ("# new\nversion = 2\nhologram = true\n", ["s.toml:2", "newer Frusta"]),
        ("[package]\nname = \"x\"\n", ["s.toml", "version"]),
    ] {
        folder.write("s.toml", text);
        folder.run("info s.toml").fails(1, &told);
    }
}

#[test]
fn a_missing_model_is_a_warning() {
    let folder = Folder::with(TRIANGLE);
    folder.write("s.toml", "version = 1\n[[node]]\nmodel = \"m.obj\"\n[[node]]\nmodel = \"gone.obj\"\n");
    folder.run("render s.toml -o s.png --size 40x40").fails(0, &["s.toml:5", "gone.obj"]);
    assert!(folder.image("s.png") == folder.render("m.obj --size 40x40"));
}
