//! Glass, against values worked out by hand.

use image::RgbaImage;
use serde_json::{Value, json};

use crate::panes::*;
use crate::support::*;

const MIDDLE: [u32; 2] = [32, 32];
const CLEAR: [f64; 3] = [1.0; 3];
const LINEAR: &str = "--tone-map none";

/// Smooth and thin. It reflects nothing, so that only what comes through is seen.
fn glass([red, green, blue]: [f64; 3]) -> Value {
    json!({
        "pbrMetallicRoughness": {"baseColorFactor": [red, green, blue, 1], "metallicFactor": 0, "roughnessFactor": 0},
        "extensions": {
            "KHR_materials_transmission": {"transmissionFactor": 1},
            "KHR_materials_specular": {"specularFactor": 0},
        },
    })
}

/// Lights the right half of the picture.
fn half_wall() -> Value {
    let mut wall = pane(-2.0, glow(1.0));
    wall["translation"][0] = json!(1);
    wall
}

/// In pixels, along the middle row.
fn width_where(image: &RgbaImage, wanted: impl Fn(u8) -> bool) -> usize {
    (0..image.width()).filter(|&x| wanted(image.get_pixel(x, image.height() / 2)[0])).count()
}

#[test]
fn glass_tints_light_before_the_tone_map() {
    let panes = [pane(0.0, glass([0.125, 0.05, 0.25])), pane(-1.0, glow(4.0))];
    for samples in [1, 4] {
        assert_colour(&render_panes(&panes, &format!("{LINEAR} --samples {samples}")), MIDDLE, [188, 124, 255]);
    }
    assert_colour(&render_panes(&panes, &format!("{LINEAR} --exposure=-1")), MIDDLE, [137, 89, 188]);
}

#[test]
fn a_plain_background_keeps_its_colour_through_clear_glass() {
    for curve in ["none", "neutral", "aces"] {
        let flags = format!("--background 4080f0 --tone-map {curve} --exposure 2");
        assert_colour(&render_panes(&[pane(0.0, glass(CLEAR))], &flags), MIDDLE, [0x40, 0x80, 0xf0]);
    }
}

#[test]
fn glass_is_see_through_on_a_transparent_background() {
    let alpha = |panes: &[Value]| render_panes(panes, "--background transparent").get_pixel(32, 32)[3];
    assert!(alpha(&[pane(0.0, glass(CLEAR))]) <= 1);
    assert!(alpha(&[pane(0.0, glass([0.75; 3]))]).abs_diff(64) <= 1);
    assert_eq!(alpha(&[pane(0.0, glass(CLEAR)), pane(-1.0, glow(0.5))]), 255);
}

#[test]
fn glass_behind_glass_tints_once() {
    let mut panes = vec![pane(0.0, glass([0.5, 1.0, 1.0])), pane(-0.3, glass([1.0, 0.5, 0.5]))];
    panes.push(pane(-0.6, glass([1.0, 1.0, 0.5])));
    assert_colour(&render_panes(&panes, "--background ffffff"), MIDDLE, [188, 188, 137]);
    panes.push(pane(-1.0, glow(1.0)));
    assert_colour(&render_panes(&panes, LINEAR), MIDDLE, [188, 188, 137]);
}

#[test]
fn a_translucent_pane_counts_once_on_either_side_of_glass() {
    let mut veil = glow(0.0);
    veil["pbrMetallicRoughness"]["baseColorFactor"][3] = json!(0.5);
    veil["alphaMode"] = json!("BLEND");
    for z in [0.5, -0.5] {
        let panes = [pane(0.0, glass(CLEAR)), pane(z, veil.clone()), pane(-1.0, glow(1.0))];
        assert_colour(&render_panes(&panes, LINEAR), MIDDLE, [188; 3]);
    }
}

#[test]
fn alpha_says_how_much_of_the_glass_is_there() {
    let mut material = glass([0.0, 0.5, 1.0]);
    material["pbrMetallicRoughness"]["baseColorFactor"][3] = json!(0.5);
    assert_colour(&render_panes(&[pane(0.0, material.clone())], "--background ffffff"), MIDDLE, [0, 188, 255]);
    material["alphaMode"] = json!("BLEND");
    assert_colour(&render_panes(&[pane(0.0, material)], "--background ffffff"), MIDDLE, [188, 225, 255]);
}

#[test]
fn a_volume_absorbs_by_its_thickness_in_the_world() {
    let mut material = glass(CLEAR);
    material["extensions"]["KHR_materials_volume"] =
        json!({"thicknessFactor": 0.25, "attenuationColor": [1, 0.5, 0.25], "attenuationDistance": 0.5});
    let mut block = pane(0.0, material);
    block["scale"] = json!([4, 4, 4]);
    // Two attenuation distances leave 1, 1/4 and 1/16.
    assert_colour(&render_panes(&[block], "--background ffffff"), MIDDLE, [255, 137, 71]);
}

#[test]
fn a_tilted_slab_shifts_what_is_behind_it_by_snells_law() {
    let mut material = glass(CLEAR);
    material["extensions"]["KHR_materials_volume"] = json!({"thicknessFactor": 1});
    let mut slab = pane(0.0, material);
    let half_turn = 22.5_f64.to_radians();
    slab["rotation"] = json!([0, half_turn.sin(), 0, half_turn.cos()]);
    // At 45° the ray bends to 28.1°, and so moves sin 16.9° = 0.29 to the left: 9.3 pixels.
    let image = render_panes(&[slab, half_wall()], LINEAR);
    assert_eq!(width_where(&image, |red| red > 188), 32 - 9);
}

#[test]
fn roughness_blurs_by_the_same_length_at_any_size() {
    let blur_width = |roughness: f64, size: u32| {
        let mut material = glass(CLEAR);
        material["pbrMetallicRoughness"]["roughnessFactor"] = json!(roughness);
        let view = FACING.replace("64x64", &format!("{size}x{size}"));
        let image = folder_of_panes(&[pane(0.0, material), half_wall()]).render(&format!("m.gltf {view} {LINEAR}"));
        width_where(&image, |red| (89..243).contains(&red)) as f64 / f64::from(size)
    };
    assert_eq!(blur_width(0.0, 128), 0.0);
    let small = blur_width(0.4, 128);
    assert!(small > 0.05 && blur_width(0.6, 128) > small * 1.5, "{small}");
    assert!((blur_width(0.4, 384) / small - 1.0).abs() < 0.15);
}

#[test]
fn glass_loses_what_it_reflects() {
    let mut material = glass(CLEAR);
    material["extensions"]["KHR_materials_specular"]["specularFactor"] = json!(1);
    material["extensions"]["KHR_materials_ior"] = json!({"ior": 3});
    // Head on it reflects ((3 - 1) / (3 + 1))², a quarter, of surroundings that are next to black at this exposure.
    let flags = format!("{LINEAR} --exposure=-12");
    assert_colour(&render_panes(&[pane(0.0, material), pane(-1.0, glow(4096.0))], &flags), MIDDLE, [225; 3]);
}

#[test]
fn a_depth_map_meets_the_glass() {
    let depth = |panes: &[Value]| folder_of_panes(panes).depth(&format!("m.gltf {FACING}"))[32][32];
    let behind = pane(-1.0, glow(1.0));
    assert_eq!(depth(&[pane(0.0, glass(CLEAR)), behind.clone()]), depth(&[pane(0.0, glow(1.0)), behind]));
}

#[test]
fn blur_carries_across_the_tiles_of_a_wide_picture() {
    let mut material = glass(CLEAR);
    material["pbrMetallicRoughness"]["roughnessFactor"] = json!(0.7);
    let mut wall = half_wall();
    wall["translation"][0] = json!(1.2);
    let folder = folder_of_panes(&[pane(0.0, material), wall]);
    let line = format!("m.gltf {} {LINEAR} --samples 1", FACING.replace("64x64", "1400x64"));
    let whole = folder.render(&line);
    let tiled = folder.render(&format!("{line} --supersample 2"));
    // Two tiles meet in the middle, and the wall begins beyond the margin of the left one.
    let seam = whole.get_pixel(699, 32)[0];
    assert!(seam > 60 && tiled.get_pixel(699, 32)[0].abs_diff(seam) < 12, "{seam}");
    assert!(tiled.get_pixel(699, 32)[0].abs_diff(tiled.get_pixel(700, 32)[0]) < 12);
}
