//! What is drawn, but is too faint to frame.

use glam::DVec3;
use image::{Rgba, RgbaImage};
use serde_json::json;

use crate::gltf_files::{Gltf, SQUARE_UVS, unlit};
use crate::support::{Folder, count};

/// Points in all directions, at the distance that each one's share of the way through the list gives.
fn cloud(distance: impl Fn(f64) -> f64) -> Folder {
    let point = |index: u32| {
        let turn = f64::from(index);
        let direction = DVec3::new((turn * 2.4).cos(), (turn * 0.71).sin(), (turn * 2.4).sin()).normalize();
        let DVec3 { x, y, z } = direction * distance(turn / 5000.0);
        format!("v {x} {y} {z}\n")
    };
    Folder::with((0..5000).map(point).collect::<String>())
}

fn covered(folder: &Folder, line: &str) -> usize {
    count(&folder.render(&format!("{line} --size 100 --background 000000")), |pixel| pixel[0] > 40)
}

#[test]
fn outliers_that_thin_away_are_not_framed() {
    let folder = cloud(|share| if share < 0.95 { 1.0 } else { (100.0 * (share - 0.95)).exp() });
    folder.assert_hint("m.obj", &["thin away", "--fit all"]);
    let [bulk, all] = ["m.obj", "m.obj --fit all"].map(|line| covered(&folder, &format!("{line} --point-size 2")));
    assert!(bulk > 2000 && all < 700, "{bulk} and {all}");
    // The outliers do not stretch the range over which far points darken.
    let picture = folder.render("m.obj --size 100 --background 000000 --point-size 2 --samples 1");
    assert!(count(&picture, |pixel| (40..150).contains(&pixel[0])) > 200);
}

#[test]
fn a_second_object_or_an_even_spread_is_framed() {
    for distance in [|share: f64| if share < 0.95 { 1.0 } else { 30.0 }, |share: f64| (6.0 * share).exp()] {
        assert_eq!(cloud(distance).hints("m.obj"), [""; 0]);
    }
}

#[test]
fn a_baked_shadow_is_framed_only_where_it_is_dark() {
    let with_shadow = |alpha_at: fn(f32) -> f32| {
        let mut file = Gltf::square();
        file.attribute("TEXCOORD_0", "VEC2", &SQUARE_UVS);
        file.paint(unlit([1.0; 4]));
        let texel =
            |x: u32, y: u32| Rgba([0, 0, 0, (alpha_at((x as f32 - 31.5).hypot(y as f32 - 31.5)) * 255.0) as u8]);
        let texture = file.texture(&RgbaImage::from_fn(64, 64, texel));
        let mut sheet = file.primitive().clone();
        let blended = json!({"pbrMetallicRoughness": {"baseColorTexture": {"index": texture}}, "alphaMode": "BLEND"});
        sheet["material"] = json!(file.add("materials", blended));
        let node = file.show(sheet);
        file.json["nodes"][node] = json!({"mesh": 1, "scale": [8, 8, 8], "translation": [0, 0, -1]});
        file.in_folder()
    };
    let soft = with_shadow(|distance| 0.6 * (-distance * distance / 30.0).exp());
    assert!(covered(&soft, "m.glb --view front") > 3000 && covered(&soft, "m.glb --view front --fit all") < 200);
    assert!(covered(&with_shadow(|_| 0.1), "m.glb --view front") < 200);
}
