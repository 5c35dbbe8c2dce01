//! What a renderer keeps from one picture to the next.

use super::tests::scene;
use super::{RenderError, Renderer};
use crate::settings::Settings;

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
