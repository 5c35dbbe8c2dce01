//! What a renderer keeps from one picture to the next, and what it must not.

use glam::DVec3;
use image::{Rgba, RgbaImage};

use super::tests::scene;
use super::{RenderError, Renderer};
use crate::settings::{AlphaMode, Settings};

fn small() -> Settings {
    Settings { size: [64, 64], ..Settings::default() }
}

#[test]
fn two_poses_of_one_mesh_both_stay_on_the_device() {
    let file = r#"{"asset": {"version": "2.0"}, "scenes": [{"nodes": [0, 1]}],
        "nodes": [{"mesh": 0, "weights": [0.3]}, {"mesh": 0, "weights": [0.9], "translation": [0, 1, 0]}],
        "meshes": [{"primitives": [{"attributes": {"POSITION": 0}, "targets": [{"POSITION": 1}]}]}],
        "accessors": [{"bufferView": 0, "componentType": 5126, "type": "VEC3", "count": 3},
            {"bufferView": 0, "byteOffset": 36, "componentType": 5126, "type": "VEC3", "count": 3}],
        "bufferViews": [{"buffer": 0, "byteLength": 72}],
        "buffers": [{"byteLength": 72, "uri": "data:;base64,AAAAAAAAAAAAAAAAAACAPwAAAAAAAAAAAAAAAAAAgD8AAAAAAAAAAAAAAAAAAAAAAACAPwAAAAAAAAAAAAAAAAAAAAAAAAAA"}]}"#;
    let scene = crate::load_from(file.as_bytes(), "m.gltf").unwrap().scene;
    let mut renderer = Renderer::new().unwrap();
    let first = renderer.render(&scene, &small()).unwrap();
    let preparations = renderer.gpu.preparations();
    assert!(renderer.render(&scene, &small()).unwrap() == first);
    assert_eq!((renderer.gpu.preparations(), renderer.frame.models().mesh_counts()), (preparations, vec![1, 1]));
}

#[test]
fn a_missing_texture_costs_no_pipeline_and_no_mesh() {
    let (scene, mut renderer) = (scene("v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n"), Renderer::new().unwrap());
    renderer.render(&scene, &small()).unwrap();
    let preparations = renderer.gpu.preparations();
    let mut settings = small();
    settings.picture.texture = Some("missing.png".into());
    assert!(matches!(renderer.render(&scene, &settings), Err(RenderError::Load(_))));
    renderer.render(&scene, &small()).unwrap();
    assert_eq!(renderer.gpu.preparations(), preparations);
}

#[test]
fn shadows_follow_a_cut_out_whose_file_is_written_again() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("t.png");
    let square = |half: u32, y: u32| {
        format!("v -{half} {y} {half}\nv {half} {y} {half}\nv {half} {y} -{half}\nv -{half} {y} -{half}\n")
    };
    let scene = scene(&format!(
        "vt 0 0\nvt 1 0\nvt 1 1\nvt 0 1\n{}{}f 1/1 2/1 3/1 4/1\nf 5/1 6/2 7/3 8/4\n",
        square(3, 0),
        square(1, 1)
    ));
    let mut settings = small();
    settings.camera.eye = Some(DVec3::new(0.0, 6.0, 6.0));
    settings.picture.shadows = true;
    settings.picture.alpha = Some(AlphaMode::Cutout);
    settings.picture.texture = Some(path.clone());
    let mut renderer = Renderer::new().unwrap();
    let mut pictures = Vec::new();
    for (side, hole) in [(16, 0..0), (17, 3..14)] {
        let alpha = |x, y| if hole.contains(&x) && hole.contains(&y) { 0 } else { 255 };
        RgbaImage::from_fn(side, side, |x, y| Rgba([255, 255, 255, alpha(x, y)])).save(&path).unwrap();
        pictures.push(renderer.render(&scene, &settings).unwrap());
    }
    assert!(pictures[1] != pictures[0] && pictures[1] == Renderer::new().unwrap().render(&scene, &settings).unwrap());
}
