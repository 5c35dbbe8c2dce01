//! The released commands, flags, scene-file keys and JSON fields, each in use. Things may be added, but none may go.

use serde_json::{Value, json};

use crate::animation::animated_triangle;
use crate::panes::{folder_of_panes, pane};
use crate::support::*;

/// A part of an object, with a material, and with one warning.
const MODEL: &str = "mtllib m.mtl\no thing\ng side\nusemtl red\nv 0 0 0\nv 2 0 0\nv 0 1 0\nf 1 2 3\nf 1 2 9\n";

/// Settings that agree with each other, as a table of a scene file. Each key is also a flag.
const SETTINGS: &[(&str, &[(&str, &str)])] = &[
    ("camera", &[("eye", "[1,2,9]"), ("target", "[0,-1,0]"), ("up", "[0,1,0]"), ("roll", "-5"), ("fov", "40")]),
    ("camera", &[("azimuth", "-20"), ("elevation", "-10"), ("distance", "9"), ("near", "1"), ("far", "20")]),
    ("camera", &[("projection", "\"cavalier\""), ("height", "3"), ("oblique-angle", "-30")]),
    ("camera", &[("frustum", "[-1,2,-1,1]")]),
    ("camera", &[("intrinsics", "[500,500,320,240]")]),
    ("camera", &[("stereo", "\"side-by-side\""), ("eye-separation", "0.1"), ("convergence", "5")]),
    ("transform", &[("translate", "[-1,2,3]"), ("rotate", "[-10,20,30]"), ("scale", "[-1,2,3]")]),
    ("picture", &[("samples", "1"), ("background", "\"transparent\""), ("section", "[-1,0,0,-0.5]")]),
    ("picture", &[("samples", "4"), ("background", "\"#1e90ff\""), ("wireframe", "true"), ("edges", "false")]),
    ("picture", &[("wireframe", "false"), ("edges", "true"), ("grid", "true"), ("axes", "true")]),
    ("picture", &[("vanishing", "true"), ("occlusion", "true"), ("grid", "false"), ("axes", "false")]),
    ("camera", &[("projection", "\"cabinet\""), ("oblique-scale", "0.7")]),
    ("picture", &[("two-sided", "true"), ("point-size", "3"), ("line-width", "2"), ("supersample", "2")]),
    ("picture", &[("shadows", "true"), ("shadow-bias", "2"), ("ground", "true"), ("exposure", "-1"), ("time", "1")]),
    ("picture", &[("skybox", "true"), ("environment-rotation", "-30"), ("environment-intensity", "2")]),
];

/// The table, key and values of each setting that is a choice.
const CHOICES: &[(&str, &str, &str)] = &[
    ("camera", "view", "front back left right top bottom iso"),
    ("camera", "up-axis", "y z"),
    ("camera", "projection", "perspective orthographic cavalier cabinet one-point two-point"),
    ("camera", "stereo", "anaglyph side-by-side"),
    ("picture", "layout", "single quad"),
    ("picture", "shading", "phong flat unlit normals depth checker lit pbr gouraud overdraw mip-level"),
    ("camera", "fit", "bulk all"),
    ("picture", "interpolation", "perspective affine"),
    ("picture", "filter", "linear nearest"),
    ("picture", "alpha", "opaque cutout blend"),
    ("picture", "colour-space", "srgb linear"),
    ("picture", "tone-map", "none neutral aces"),
    ("picture", "environment", "none studio"),
    ("picture", "cull", "none back front"),
    ("picture", "lighting", "studio headlight sun raking soft"),
    ("picture", "depth-range", "opengl webgpu reversed"),
    ("picture", "depth-buffer", "16 24 float 16-reversed 24-reversed float-reversed"),
];

const OTHER_SHARED_FLAGS: &[&str] = &[
    "--strict --size 20x10 --scale 2 --hide m.obj --node model=\"m.obj\",translate=[1,0,0]",
    "--size 16 --wireframe --grid --axes --vanishing --occlusion",
    "--edges --vanishing=false --occlusion=false --highlight boundary,non-manifold --highlight back-faces,normals",
    "--layout quad --pane view=\"left\",height=2 --pane azimuth=10",
    "--light direction=[1,2,3],colour=\"ff0000\",intensity=0.5,follow-camera=true,specular=false",
    "--light position=[1,2,3],color=\"ff0000\"",
    "--light position=[1,2,3],aim=[0,0,-1],cone=20,inner-cone=10,shadow=false,softness=3",
    "--view-matrix 1,0,0,0,0,1,0,0,0,0,1,-5,0,0,0,1 --projection-matrix 1,0,0,0,0,1,0,0,0,0,-1.1,-1.1,0,0,-1,0",
];

fn flags_of(settings: &[(&str, &str)]) -> String {
    let flag = |(key, value): &(&str, &str)| format!("--{key}={} ", value.trim_matches(['[', ']', '"']));
    settings.iter().map(flag).collect()
}

/// A setting means the same as a flag and as a key of a scene file.
#[track_caller]
fn assert_flags_match_keys(folder: &Folder, table: &str, settings: &[(&str, &str)]) {
    let keys: String = settings.iter().map(|(key, value)| format!("{key} = {value}\n")).collect();
    folder.write("s.toml", format!("version = 1\n[{table}]\n{keys}[[node]]\nmodel = \"m.obj\"\n"));
    let by_flags = folder.json(&format!("trace m.obj --vertex 2 {}", flags_of(settings)));
    assert_eq!(folder.json("trace s.toml --vertex 2 --strict"), by_flags, "{keys}");
}

#[test]
fn every_setting_is_a_flag_and_a_key() {
    let folder = Folder::with(TRIANGLE);
    for (table, settings) in SETTINGS {
        assert_flags_match_keys(&folder, table, settings);
    }
    for (table, key, values) in CHOICES {
        for value in values.split(' ') {
            assert_flags_match_keys(&folder, table, &[(key, &format!("\"{value}\""))]);
        }
    }
    for value in ["boundary", "non-manifold", "back-faces", "normals"] {
        assert_flags_match_keys(&folder, "picture", &[("highlight", &format!("[\"{value}\"]"))]);
    }
}

#[test]
fn scene_files_keep_their_other_keys() {
    let folder = Folder::with("g kept\nv 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\ng spare\nf 3 2 1\n");
    let scene = r#"
        version = 1
        size = [40, 30]
        pane = [{ view = "left", height = 2 }]
        light = [
            { direction = [1, 2, 3], colour = "ffeedd", intensity = 0.5, follow-camera = true, specular = false },
            { position = [1, 2, 3], color = "ffeedd" },
        ]
        [[node]]
        name = "parent"
        translate = [1, 0, 0]
        rotate = [0, 0, 90]
        scale = [2, 2, 2]
        hidden = false
        node = [{ name = "child", model = "m.obj", hide = ["spare"] }]
    "#;
    folder.write("s.toml", scene);
    assert_numbers(&folder.json("trace s.toml --strict --of child --vertex 2")["world"], &[1.0, 2.0, 0.0], 1e-9);
    assert_eq!(folder.render("s.toml").dimensions(), (40, 30));
}

/// Without their input, they get past the flags and no further. Wrong usage would be status 2.
#[test]
fn the_viewer_render_and_term_take_the_flags_that_trace_takes() {
    let folder = Folder::with(TRIANGLE);
    let settings = SETTINGS.iter().map(|(_, settings)| flags_of(settings));
    let choices = CHOICES.iter().map(|(_, key, values)| format!("--{key} {}", values.split(' ').next().unwrap()));
    for flags in settings.chain(choices).chain(OTHER_SHARED_FLAGS.iter().map(|flags| flags.to_string())) {
        folder.ok(&format!("trace m.obj --point 0,0,0 {flags}"));
        folder.run(&format!("gone.obj {flags}")).fails(1, &[]);
        folder.run(&format!("term gone.obj {flags}")).fails(1, &["gone.obj"]);
        folder.run(&format!("render gone.obj -o out.png {flags}")).fails(1, &["gone.obj"]);
    }
    for stage in ["model", "world", "view", "clip", "ndc", "window", "raster", "fragment"] {
        folder.run(&format!("gone.obj other.obj --together --stage {stage}")).fails(1, &[]);
    }
}

#[test]
fn render_keeps_its_own_flags_and_file_names() {
    let folder = Folder::with(TRIANGLE);
    folder.write("n.obj", SQUARE);
    for line in [
        "-o a.jpg",
        "builtin:z-fight -o a.gif --frames 2",
        "builtin:courtyard --output a.png --stage ndc",
        "m.obj n.obj --together -o b.png --depth-out b.npy --frames 1",
        "m.obj n.obj -o {name}_{frame}.png --frames 1 --skip-existing",
    ] {
        folder.ok(&format!("render {line} --size 16x16"));
    }
    let expected = "a.gif a.jpg a.png b-0000.npy b-0000.png m.obj m_0000.png n.obj n_0000.png";
    assert_eq!(folder.list("").join(" "), expected);
    let model = std::fs::File::open(folder.path("m.obj")).unwrap();
    let piped = folder.command("render - -o - --size 16x16").stdin(model).output().unwrap();
    assert!(piped.status.success() && piped.stdout.starts_with(b"\x89PNG"));
}

#[test]
fn data_sets_keep_their_flags_and_json_fields() {
    let folder = Folder::new();
    folder.write("in/deep/m.obj", SQUARE);
    image::RgbImage::new(2, 2).save(folder.path("t.png")).unwrap();
    for line in [
        "in --recursive -o out/ --depth-out out/{path}.npy --texture t.png",
        "in/deep/m.obj -o a.png --normals-out n.npy --ids-out i.npy --camera-out c.json --near 1 --far 9",
        "in/deep/m.obj -o b.png --cameras c.json",
        "in/deep/m.obj -o c.png --stage fragment --pixel 3,3",
        "in/deep/m.obj -o - --format png",
    ] {
        folder.ok(&format!("render {line} --size 16x16"));
    }
    assert_eq!(folder.list("").join(" "), "a.png b-0000.png c.json c.png i.npy in n.npy out t.png");
    assert_eq!(folder.list("out/deep"), ["m.npy", "m.png"]);
    assert!(folder.ok("info in --recursive").contains("m.obj"));

    let matrix = [[0.0; 4]; 4];
    let sample = json!({
        "camera_model": "", "camera_angle_x": 0.0, "depth_range": "",
        "w": 0, "h": 0, "fl_x": 0.0, "fl_y": 0.0, "cx": 0.0, "cy": 0.0,
        "frames": [{
            "file_path": "", "transform_matrix": matrix, "clip_near": 0.0, "clip_far": 0.0,
            "w": 0, "h": 0, "fl_x": 0.0, "fl_y": 0.0, "cx": 0.0, "cy": 0.0,
            "matrices": { "view_from_world": matrix, "clip_from_view": matrix },
        }],
    });
    assert_shape(&serde_json::from_slice(&folder.read("c.json")).unwrap(), &sample, "cameras");
}

#[test]
fn the_other_commands_keep_their_flags() {
    let folder = Folder::with(TRIANGLE);
    for line in ["-V", "--version", "-h", "--help", "help render", "man", "info m.obj m.obj --strict --topology"] {
        assert!(!folder.ok(line).is_empty(), "{line}");
    }
    for shell in ["bash", "elvish", "fish", "powershell", "zsh"] {
        assert!(folder.ok(&format!("completions {shell}")).contains("frusta"), "{shell}");
    }
    let drawn = folder.ok("term m.obj --ascii --size 20x10");
    assert!(drawn.is_ascii() && !drawn.trim().is_empty());
    assert!(folder.ok("setup --prefix p").contains("wrote"));
    assert!(folder.ok("setup --prefix p --remove").contains("removed"));
}

/// `found` has every field of `sample`, with the same type. Each item of a list is held to the sample's first.
#[track_caller]
fn assert_shape(found: &Value, sample: &Value, place: &str) {
    match (found, sample) {
        (Value::Object(found), Value::Object(sample)) => {
            for (key, value) in sample {
                let field = found.get(key).unwrap_or_else(|| panic!("{place} has no {key}"));
                assert_shape(field, value, &format!("{place}.{key}"));
            }
        }
        (Value::Array(found), Value::Array(sample)) => {
            // A sample of one item stands for a list, and a longer one for a vector of that length.
            let fits = if sample.len() == 1 { !found.is_empty() } else { found.len() == sample.len() };
            assert!(fits, "{place} has {} items", found.len());
            for item in found {
                assert_shape(item, &sample[0], place);
            }
        }
        (Value::Number(found), Value::Number(sample)) => assert_eq!(found.is_f64(), sample.is_f64(), "{place}"),
        _ => assert_eq!(std::mem::discriminant(found), std::mem::discriminant(sample), "{place} is {found}"),
    }
}

#[test]
fn info_keeps_its_json_fields() {
    let folder = Folder::with(MODEL);
    folder.write("m.mtl", "newmtl red\nKd 1 0 0\n");
    let vector = [0.0; 3];
    let sample = json!({
        "file": "", "vertices": 0, "faces": 0, "triangles": 0, "lines": 0, "points": 0, "area": 0.0,
        "bounds": { "min": vector, "max": vector },
        "size": vector,
        "parts": [{ "name": "", "object": "", "triangles": 0 }],
        "materials": [{ "name": "", "triangles": 0 }],
        "warnings": [{ "file": "", "line": 0, "message": "", "count": 0 }],
    });
    assert_shape(&folder.json("info m.obj"), &sample, "info");
    let topology = json!({
        "volume": null, "boundary_edges": 0, "non_manifold_edges": 0, "miswound_edges": 0, "degenerate_faces": 0,
    });
    assert_shape(&folder.json("info m.obj --topology"), &topology, "info");
    folder.write("cube.obj", cube(glam::DVec3::ZERO, 1.0));
    assert_shape(&folder.json("info cube.obj --topology"), &json!({ "volume": 0.0 }), "info");
}

#[test]
fn trace_keeps_its_json_fields() {
    let folder = Folder::with("v 0 0 0\nv 9 0 0\nv 0 1 0\nf 1 2 3\n");
    let trace = |probe: &str| folder.json(&format!("trace m.obj --eye 1,2,5 --target 0,0,0 --fov 40 {probe}"));
    let vector = [0.0; 3];
    let pair = [0.0; 2];
    let matrix = [[0.0; 4]; 4];
    let normal_matrix = [vector; 3];
    let point = json!({
        "model": vector, "world": vector, "view": vector, "clip": matrix[0], "ndc": vector, "window": vector,
    });
    let common = json!({
        "seen": true, "verdict": "", "depth_range": "", "near": 0.0, "far": 0.0,
        "vanishing_points": [pair, pair, pair],
        "matrices": {
            "world_from_model": matrix, "view_from_world": matrix, "clip_from_view": matrix, "window_from_ndc": matrix,
            "sheared_from_view": matrix, "scaled_from_sheared": matrix, "clip_from_scaled": matrix,
            "world_from_view": matrix, "normal_matrix": normal_matrix, "clip_from_model": matrix,
        },
    });
    for probe in ["--point 0,0,0", "--vertex 1"] {
        assert_shape(&trace(probe), &point, probe);
        assert_shape(&trace(probe), &common, probe);
    }
    assert_shape(&trace("--vertex 2"), &json!({ "vertex": 0, "outcode": [""] }), "vertex");
    assert_shape(&trace("--point 2,4,10"), &json!({ "ndc": null, "window": null }), "a point behind the eye");

    let face = trace("--face 1");
    let sample = json!({
        "face": 0, "part": "", "front_facing": true, "corners": [point], "clipped": [point],
        "edges": [{ "corners": [0, 0], "interval": pair }],
    });
    assert_shape(&face, &sample, "face");
    assert_shape(&face, &common, "face");
    assert_shape(&face["corners"][1], &json!({ "vertex": 0, "outcode": [""] }), "corner");
}

#[test]
fn info_keeps_its_fields_for_materials_and_trees() {
    let folder = Folder::with(format!("mtllib m.mtl\nusemtl m\n{SQUARE}"));
    folder.write("m.mtl", "newmtl m\nmap_Kd t.png\n");
    image::RgbImage::new(2, 2).save(folder.path("t.png")).unwrap();
    let material = json!({
        "defined": true, "base_colour": "", "specular": "", "emissive": "", "shininess": 0.0, "opacity": 0.0,
        "alpha": "", "textures": [{ "slot": "", "name": "", "status": "", "path": "", "size": [0, 0], "reason": null }],
    });
    assert_shape(&folder.json("info m.obj")["materials"][0], &material, "material");

    let physical = json!({ "single_sided": true, "metallic": 0.0, "roughness": 0.0, "transmission": 0.0 });
    assert_shape(&folder_of_panes(&[pane(0.0, json!({}))]).json("info m.gltf")["materials"][0], &physical, "material");

    let animated = animated_triangle();
    animated.ok("trace m.gltf --vertex 1 --camera 1 --animation 1 --time 0.5 --model-scene 1");
    let tree = animated.json("info m.gltf --animation 1 --time 0.5 --model-scene 1");
    let sample = json!({
        "animations": [{ "name": "", "duration": 0.0 }],
        "scenes": [{ "name": "", "default": true }],
        "cameras": [{ "name": "", "projection": "", "near": 0.0 }],
    });
    assert_shape(&tree, &sample, "tree");
    assert!(["fov", "height", "aspect", "far"].iter().all(|key| tree["cameras"][0].get(key).is_some()));
    assert!(tree["lights"].is_array());
}

#[test]
fn a_traced_pixel_keeps_its_json_fields() {
    let folder = Folder::with(format!("mtllib m.mtl\nusemtl m\n{SQUARE}"));
    folder.write("m.mtl", "newmtl m\nmap_Kd t.png\n");
    image::RgbImage::new(2, 2).save(folder.path("t.png")).unwrap();
    let vector = [0.0; 3];
    let rgba = [0.0; 4];
    let sample = json!({
        "pixel": [0, 0], "colour": [0, 0, 0, 0], "left_out": [""],
        "fragments": [{
            "face": 0, "part": "", "fate": "", "front_facing": true, "world": vector, "distance": 0.0, "depth": 0.0,
            "weights": vector, "screen_weights": vector, "uv": [0.0, 0.0], "normal": vector, "alpha": 0.0,
            "texel": { "colour": rgba, "place": [0.0, 0.0], "mip_level": 0.0 },
            "albedo": vector, "to_eye": vector, "ambient": vector, "emissive": vector, "shaded": vector,
            "behind": rgba, "result": rgba,
            "lights": [{
                "to_light": vector, "halfway": vector, "n_dot_l": 0.0, "n_dot_h": 0.0, "diffuse": vector,
                "specular": vector,
            }],
        }],
    });
    assert_shape(&folder.json(&format!("trace m.obj --pixel 20,30 {FACING} --shadows")), &sample, "pixel");
}
