//! `--tone-map` and `--exposure`, against values worked out from the published curves.

use crate::panes::*;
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
        ("0.04 0.2 0.4", "--tone-map neutral", [25, 115, 164]),
        ("0.04 0.2 0.4", "--tone-map aces", [48, 134, 181]),
        ("1 0.5 0.125", "--exposure 2 --tone-map neutral", [253, 209, 166]),
        ("1 0.5 0.125", "--exposure 2 --tone-map aces", [252, 243, 217]),
        ("1 0.0625 0.0625", "--exposure 4 --tone-map neutral", [255, 219, 219]),
        ("1 0.0625 0.0625", "--exposure 4 --tone-map aces", [255, 242, 235]),
        ("0.5 0.5 0.5", "--tone-map aces --shading unlit", [188; 3]),
    ] {
        assert_colour(&lamp(light).render(&format!("m.obj {FACING} {flag}")), [32, 32], expected);
    }
}

#[test]
fn each_stop_doubles_the_light_before_the_curve() {
    for (light, flags, expected) in [
        ("0.125 0.125 0.125", "--exposure 2", [188; 3]),
        ("1 1 1", "--exposure=-1", [188; 3]),
        ("1 1 1", "--exposure=-1 --tone-map neutral", [181; 3]),
        ("0.25 0.25 0.25", "--exposure 1 --tone-map aces", [197; 3]),
    ] {
        assert_colour(&lamp(light).render(&format!("m.obj {FACING} {flags}")), [32, 32], expected);
    }
}

#[test]
fn what_is_not_lit_keeps_its_exact_colours() {
    let folder = Folder::with(cube(glam::DVec3::ZERO, 1.0));
    for flags in ["--shading unlit --edges", "--shading normals", "--shading depth", "--wireframe"] {
        let line = format!("m.obj --size 64x64 --grid --axes --background 4080c0 {flags}");
        let developed = folder.render(&format!("{line} --exposure 2 --tone-map aces"));
        assert!(developed == folder.render(&line), "{flags}");
    }
}

#[test]
fn physical_materials_get_the_neutral_curve_unless_told_otherwise() {
    let panes = [pane(0.0, glow(0.5))];
    assert_colour(&render_panes(&panes, ""), [32, 32], [181; 3]);
    assert_colour(&render_panes(&panes, "--tone-map none"), [32, 32], [188; 3]);
    assert_colour(&render_panes(&panes, "--shading phong"), [32, 32], [188; 3]);
}

#[test]
fn a_translucent_surface_is_not_clipped_before_its_alpha() {
    let mut material = glow(4.0);
    material["pbrMetallicRoughness"]["baseColorFactor"][3] = 0.125.into();
    material["alphaMode"] = "BLEND".into();
    let panes = [pane(0.0, material)];
    assert_colour(&render_panes(&panes, "--tone-map none"), [32, 32], [188; 3]);
    assert_colour(&render_panes(&panes, ""), [32, 32], [181; 3]);
}
