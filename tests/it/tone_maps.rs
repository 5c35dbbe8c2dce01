//! `--tone-map`, against values worked out from the published curves.

use crate::support::*;

/// A black square that gives off this linear light.
fn lamp(light: &str) -> Folder {
    let folder = Folder::with(format!("mtllib m.mtl\nusemtl lamp\n{SQUARE}"));
    folder.write("m.mtl", format!("# Blender MTL File\nnewmtl lamp\nKd 0 0 0\nKs 0 0 0\nKe {light}\n"));
    folder
}

#[test]
fn each_curve_gives_its_own_values() {
    for (light, flag, expected) in [
        ("0.5 0.5 0.5", "", [188; 3]),
        ("0.5 0.5 0.5", "--tone-map none", [188; 3]),
        ("0.5 0.5 0.5", "--tone-map neutral", [181; 3]),
        ("0.5 0.5 0.5", "--tone-map aces", [197; 3]),
        ("1 0 0", "--tone-map none", [255, 0, 0]),
        ("1 0 0", "--tone-map neutral", [241, 34, 34]),
        ("0.5 0.5 0.5", "--tone-map aces --shading unlit", [188; 3]),
    ] {
        assert_colour(&lamp(light).render(&format!("m.obj {FACING} {flag}")), [32, 32], expected);
    }
}
