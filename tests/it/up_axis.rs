//! Which way is up, by the flags and by the model.

use serde_json::json;

use crate::gltf_files::Gltf;
use crate::support::{Folder, TRIANGLE, difference};

/// Holds `m.obj`, `m.glb`, and a wedge in `m.stl`.
fn models() -> Folder {
    let folder = Folder::with(TRIANGLE);
    let facet = |corners: [&str; 3]| {
        format!("facet normal 0 0 0\nouter loop\nvertex {}\nendloop\nendfacet\n", corners.join("\nvertex "))
    };
    let facets = facet(["0 0 0", "1 0 0", "0 0 3"]) + &facet(["0 0 0", "0 2 0", "1 0 0"]);
    folder.write("m.stl", format!("solid wedge\n{facets}endsolid\n"));
    folder.write("m.glb", Gltf::square().glb());
    folder
}

#[test]
fn info_gives_the_unit_and_up_axis_that_a_format_has() {
    let folder = models();
    for (model, expected) in
        [("m.obj", json!([null, null])), ("m.stl", json!([null, "z"])), ("m.glb", json!([1.0, "y"]))]
    {
        let report = folder.json(&format!("info {model}"));
        assert_eq!(json!([report.get("unit").unwrap(), report.get("up_axis").unwrap()]), expected);
    }
}

#[test]
fn auto_is_the_first_models_axis_and_scripts_keep_y() {
    let folder = models();
    folder.write("auto.toml", "version = 1\n[camera]\nup-axis = 'auto'\n[[node]]\nmodel = 'm.stl'");
    let matrices = |line: &str| folder.json(&format!("trace {line} --vertex 1"))["matrices"].clone();
    let upright = matrices("m.stl --up-axis z");
    for line in ["m.stl --up-axis auto", "m.stl --up z", "m.stl --up-axis y --up=z", "auto.toml"] {
        assert_eq!(matrices(line), upright, "{line}");
    }
    assert_eq!(matrices("m.stl"), matrices("m.stl --up-axis y"));
    assert_ne!(matrices("m.stl"), upright);
    assert_eq!(matrices("m.obj --up-axis auto"), matrices("m.obj"));
    assert_eq!(folder.ok("term m.stl --ascii"), folder.ok("term m.stl --ascii --up z"));
    assert_ne!(folder.ok("term m.stl --ascii"), folder.ok("term m.stl --ascii --up y"));

    let loaded = frusta::load(folder.path("auto.toml")).unwrap();
    let mut settings = loaded.settings.clone();
    settings.size = [32, 32];
    let picture = frusta::Renderer::new().unwrap().render(&loaded.scene, &settings).unwrap();
    assert_eq!(picture.rgba(), folder.render("m.stl --size 32 --up z").as_raw());
}

#[test]
fn minus_y_is_the_model_turned_over_with_its_grid() {
    let folder = models();
    let turned = folder.render("m.stl --size 96 --grid --rotate 180,0,0");
    assert!(difference(&folder.render("m.stl --size 96 --grid --up -y"), &turned) < 0.1);
    assert!(
        difference(&folder.render("m.stl --size 96 --up-axis -y"), &folder.render("m.stl --size 96 --rotate 180,0,0"))
            < 0.01
    );
}
