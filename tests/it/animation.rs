//! Animations, skins, morph targets, and a model's own cameras and scenes.

use image::AnimationDecoder;
use serde_json::{Value, json};

use crate::support::*;

const PLAIN: &str = "--size 100x100 --shading unlit --samples 1 --background 000000";

/// The accessors of `m.bin`, each with its type.
const ARRAYS: [(&str, &[f32]); 6] = [
    ("VEC3", &[0., 0., 0., 1., 0., 0., 0., 1., 0.]),
    ("SCALAR", &[0., 2.]),
    ("VEC3", &[0., 0., 0., 4., 0., 0.]),
    ("SCALAR", &[0., 1.]),
    ("VEC3", &[0., 0., 0., 0., 0., 1., 0., 0., 0.]),
    ("VEC4", &[1., 0., 0., 0., 1., 0., 0., 0., 1., 0., 0., 0.]),
];
const JOINTS: [u8; 12] = [0, 0, 0, 0, 1, 0, 0, 0, 0, 0, 0, 0];

/// A green triangle with its corners at 0, X and Y, and no normals. Each clip lasts two seconds.
///
/// "Slide" moves it by 4 X, "Lift" morphs its second corner by Z, and "Stretch" moves that corner by 4 X with a joint.
/// The camera "Chase" goes with it, and "Plan" stands still. The scene "Skinned" has the triangle with the skin.
pub fn animated_triangle() -> Folder {
    let mut bytes = Vec::new();
    let mut views = Vec::new();
    let mut accessors = Vec::new();
    for (index, (kind, values)) in ARRAYS.into_iter().enumerate() {
        views.push(json!({"buffer": 0, "byteOffset": bytes.len(), "byteLength": values.len() * 4}));
        let count = values.len() / kind[3..].parse().unwrap_or(1);
        accessors.push(json!({"bufferView": index, "componentType": 5126, "type": kind, "count": count}));
        bytes.extend(values.iter().flat_map(|value| value.to_le_bytes()));
    }
    accessors[0]["min"] = json!([0, 0, 0]);
    accessors[0]["max"] = json!([1, 1, 0]);
    views.push(json!({"buffer": 0, "byteOffset": bytes.len(), "byteLength": JOINTS.len()}));
    accessors.push(json!({"bufferView": 6, "componentType": 5121, "type": "VEC4", "count": 3}));
    bytes.extend(JOINTS);

    let clip = |name: &str, node: u32, path: &str, output: u32| {
        let channel = json!({"sampler": 0, "target": {"node": node, "path": path}});
        json!({"name": name, "samplers": [{"input": 1, "output": output}], "channels": [channel]})
    };
    let file = json!({
        "asset": {"version": "2.0"},
        "buffers": [{"uri": "m.bin", "byteLength": bytes.len()}],
        "bufferViews": views,
        "accessors": accessors,
        "materials": [{"pbrMetallicRoughness": {"baseColorFactor": [0, 1, 0, 1]}}],
        "meshes": [
            {"primitives": [{"attributes": {"POSITION": 0}, "targets": [{"POSITION": 4}], "material": 0}]},
            {"primitives": [{"attributes": {"POSITION": 0, "WEIGHTS_0": 5, "JOINTS_0": 6}, "material": 0}]},
        ],
        "cameras": [
            {"name": "Chase", "type": "perspective", "perspective": {"yfov": std::f64::consts::FRAC_PI_2, "znear": 0.5}},
            {"name": "Plan", "type": "orthographic", "orthographic": {"xmag": 5, "ymag": 5, "znear": 0, "zfar": 9}},
        ],
        "skins": [{"joints": [4, 5]}],
        "nodes": [
            {"mesh": 0, "children": [1]},
            {"camera": 0, "translation": [0, 0, 2]},
            {"camera": 1, "translation": [0, 0, 3]},
            {"mesh": 1, "skin": 0, "translation": [100, 0, 0]},
            {"translation": [0, 7, 0], "children": [5]},
            {},
        ],
        "scenes": [{"name": "Plain", "nodes": [2, 0]}, {"name": "Skinned", "nodes": [3, 4]}],
        "scene": 0,
        "animations": [clip("Slide", 0, "translation", 2), clip("Lift", 0, "weights", 3), clip("Stretch", 5, "translation", 2)],
    });
    let folder = Folder::new();
    folder.write("m.gltf", file.to_string());
    folder.write("m.bin", bytes);
    folder
}

fn info(folder: &Folder, flags: &str) -> Value {
    folder.json(format!("info m.gltf --json {flags}").trim())
}

fn trace(folder: &Folder, flags: &str) -> Value {
    folder.json(&format!("trace m.gltf --json --size 100x100 {flags}"))
}

#[test]
fn info_measures_the_pose_and_holds_it_at_the_ends() {
    let folder = animated_triangle();
    for (flags, min, max, area) in [
        ("", [0., 0., 0.], [1., 1., 0.], 0.5),
        ("--time 0.5", [1., 0., 0.], [2., 1., 0.], 0.5),
        ("--time 99", [4., 0., 0.], [5., 1., 0.], 0.5),
        ("--time -1", [0., 0., 0.], [1., 1., 0.], 0.5),
        ("--animation 2 --time 1.5", [0., 0., 0.], [1., 1., 0.75], 0.625),
        ("--model-scene 2", [0., 7., 0.], [1., 8., 0.], 0.5),
        ("--model-scene Skinned --animation Stretch --time 1", [0., 7., 0.], [3., 8., 0.], 1.5),
    ] {
        let report = info(&folder, flags);
        assert_numbers(&report["bounds"]["min"], &min, 1e-9);
        assert_numbers(&report["bounds"]["max"], &max, 1e-9);
        assert!((report["area"].as_f64().unwrap() - area).abs() < 1e-9, "{flags}: {report}");
    }
}

#[test]
fn what_there_is_to_choose_is_listed_by_info_and_by_errors() {
    let folder = animated_triangle();
    let report = info(&folder, "");
    assert_eq!(report["animations"][1], json!({"name": "Lift", "duration": 2.0}));
    assert_eq!(report["cameras"][1]["height"], 10.0);
    assert_eq!(report["scenes"], json!([{"name": "Plain", "default": true}, {"name": "Skinned", "default": false}]));
    assert!(folder.ok("info m.gltf").contains("3. Stretch (2 s)"));

    folder
        .run("info m.gltf --animation 4")
        .fails(1, &["m.gltf", "--animation 4", "1 \"Slide\", 2 \"Lift\", 3 \"Stretch\""]);
    folder.run("render m.gltf -o a.png --camera Side").fails(2, &["--camera \"Side\"", "1 \"Chase\", 2 \"Plan\""]);
    folder.run("term m.gltf --model-scene 0").fails(2, &["--model-scene 0", "2 \"Skinned\""]);
    folder.run("trace --vertex 1 --animation 1").fails(2, &["has no animations"]);
}

#[test]
fn a_models_camera_is_followed_and_other_flags_change_only_what_they_name() {
    let folder = animated_triangle();
    for (flags, window) in [
        ("--camera Chase", [75.0, 50.0]),
        ("--camera 1 --time 1.5", [75.0, 50.0]),
        ("--camera Plan --time 1.5", [90.0, 50.0]),
        ("--camera Plan --height 4", [75.0, 50.0]),
        ("--camera Plan --scale 3", [60.0, 50.0]),
    ] {
        let traced = trace(&folder, &format!("--vertex 2 {flags}"));
        assert_numbers(&json!([traced["window"][0], traced["window"][1]]), &window, 1e-4);
    }
    assert_eq!(trace(&folder, "--vertex 2 --camera Plan")["far"], 9.0);
}

#[test]
fn the_camera_and_its_planes_hold_still_through_a_clip_and_see_all_of_it() {
    let folder = animated_triangle();
    for clip in ["--animation Slide", "--animation Lift", "--animation Stretch --model-scene 2"] {
        let traces = [0.0, 0.7, 2.0].map(|time| trace(&folder, &format!("--vertex 2 {clip} --time {time}")));
        for traced in &traces {
            assert_eq!(traced["seen"], true, "{traced}");
            for name in ["view_from_world", "clip_from_view"] {
                assert!(traced["matrices"][name].is_array());
                assert_eq!(traced["matrices"][name], traces[0]["matrices"][name]);
            }
        }
    }
}

#[test]
fn a_face_without_normals_is_lit_by_its_posed_one() {
    let image = animated_triangle().render("m.gltf --size 100x100 --camera 2 --shading normals --animation 2 --time 2");
    assert_colour(&image, [52, 47], [37, 128, 218]);
}

#[test]
fn frames_play_one_loop_at_its_own_speed() {
    let folder = animated_triangle();
    folder.ok(&format!("render m.gltf {PLAIN} --camera Plan --animation Slide --frames 4 -o f.png"));
    for frame in 0..4 {
        let image = folder.image(&format!("f-000{frame}.png"));
        let first_lit = (0..100).find(|&x| image.get_pixel(x, 48)[1] > 0);
        assert_eq!(first_lit, Some(50 + frame * 10));
    }

    folder.ok(&format!("render m.gltf {PLAIN} --animation Lift --frames 7 -o f.gif"));
    let decoder = image::codecs::gif::GifDecoder::new(std::io::Cursor::new(folder.read("f.gif"))).unwrap();
    let delays = decoder.into_frames().map(|frame| std::time::Duration::from(frame.unwrap().delay()).as_millis());
    assert_eq!(delays.collect::<Vec<_>>(), [290, 280, 290, 280, 290, 280, 290]);
}

#[test]
fn a_scene_file_and_the_library_say_the_same_as_the_flags() {
    let folder = animated_triangle();
    let flagged = folder.render(&format!("m.gltf {PLAIN} --camera Plan --animation 1 --time 1"));
    let keys = "[camera]\ncamera = 'Plan'\n[picture]\nanimation = 1\ntime = 1\nmodel-scene = 'Plain'";
    folder.write("s.toml", format!("version = 1\n{keys}\n[[node]]\nmodel = 'm.gltf'\n"));
    assert_eq!(folder.render(&format!("s.toml {PLAIN}")), flagged);

    let scene = frusta::load(folder.path("m.gltf")).unwrap().scene;
    let mut settings = frusta::Settings::default();
    settings.size = [100, 100];
    settings.camera.camera = Some("Plan".into());
    settings.picture.animation = Some(frusta::Selector::Number(2));
    let mut renderer = frusta::Renderer::new().unwrap();
    // One renderer draws one pose after another. The pixel's centre is a quarter of the way to the corner that rises.
    for (time, distance) in [(2.0, 2.75), (0.0, 3.0), (1.0, 2.875)] {
        settings.picture.time = Some(time);
        assert!((renderer.render_depth(&scene, &settings).unwrap().at(52, 47) - distance).abs() < 1e-4);
    }
}

#[test]
fn ids_name_the_parts_of_the_chosen_scene() {
    let folder = animated_triangle();
    let scene = frusta::load(folder.path("m.gltf")).unwrap().scene;
    let mut settings = frusta::Settings::default();
    settings.size = [32, 32];
    settings.picture.model_scene = Some("Skinned".parse().unwrap());
    let ids = frusta::Renderer::new().unwrap().render_ids(&scene, &settings).unwrap();
    let id = *ids.ids().iter().max().unwrap() as usize;
    let name = &scene.parts_in(&settings)[id - 1].name;
    assert_eq!(folder.json("info m.gltf --model-scene Skinned")["parts"][id - 1]["name"], **name);
    assert_ne!(scene.parts()[id - 1].name, *name);
}
