//! Sound files that will surprise their makers.

use glam::DVec3;

use crate::support::{Folder, cube};

/// A box with no lid, whose faces turn inward.
fn room() -> String {
    let turned = |line: &str| match line.strip_prefix("f ") {
        Some(corners) => format!("f {}\n", corners.rsplit(' ').collect::<Vec<_>>().join(" ")),
        None => format!("{line}\n"),
    };
    cube(DVec3::ZERO, 1.0).lines().filter(|&line| line != "f -6 -2 -1 -5").map(turned).collect()
}

#[test]
fn a_hint_is_told_until_it_is_heeded_and_never_fails_strict() {
    let folder = Folder::with(room());
    folder.assert_hint("m.obj", &["inward", "--cull back"]);
    folder.run("render m.obj -o out.png --size 8 --strict").fails(0, &["hint: m.obj: its faces turn inward"]);
    assert_eq!(folder.run("render m.obj -o out.png --size 8 --cull back").err, "");

    folder.write("scene.toml", "version = 1\n[[node]]\nmodel = 'm.obj'");
    let loaded = frusta::load(folder.path("scene.toml")).unwrap();
    assert_eq!((loaded.warnings.len(), loaded.hints.len()), (0, 1));
}

#[test]
fn a_solid_or_a_corner_of_a_room_hides_nothing_worth_a_hint() {
    assert_eq!(Folder::with(cube(DVec3::ZERO, 1.0)).hints("m.obj"), [""; 0]);
    let corner = "v 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 1\nf 1 2 3\nf 1 3 4\nf 1 4 2\n";
    assert_eq!(Folder::with(corner).hints("m.obj"), [""; 0]);
}
