//! What `info` says of materials and their files, and what is said of missing UVs.

use image::RgbaImage;
use serde_json::json;

use crate::support::*;

#[test]
fn info_lists_colours_and_what_became_of_each_texture() {
    let folder = Folder::with(format!("mtllib m.mtl\nusemtl wood\n{SQUARE}usemtl nowhere\nf 1 2 3\n"));
    let wood = "newmtl wood\nKd 1 0.2 0\nd 0.5\nnorm bad.png\nmap_Ke gone\u{1b}.png\nmap_Kd -s 2 2 C:\\art\\Oak.png\n";
    folder.write("m.mtl", format!("{wood}newmtl spare\nmap_Kd spare.png\n"));
    folder.write("bad.png", "no image");
    RgbaImage::from_pixel(4, 2, [255; 4].into()).save(folder.path("oak.png")).unwrap();

    let report: serde_json::Value = serde_json::from_str(&folder.run("info m.obj --json").out).unwrap();
    let [wood, spare, nowhere] = [0, 1, 2].map(|index| &report["materials"][index]);
    assert_eq!(json!([wood["base_colour"], wood["opacity"], wood["alpha"]]), json!(["#ff3300", 0.5, "blend"]));
    let [found, missing, unreadable] = [0, 1, 2].map(|index| &wood["textures"][index]);
    assert_eq!(
        json!([found["slot"], found["name"], found["size"]]),
        json!(["base_colour", "C:\\art\\Oak.png", [4, 2]])
    );
    assert!(found["path"].as_str().unwrap().ends_with("oak.png"));
    assert_eq!(json!([missing["slot"], missing["status"], missing["path"]]), json!(["emissive", "missing", null]));
    assert!(unreadable["status"] == "unreadable" && unreadable["reason"].is_string());
    assert_eq!(spare["textures"][0]["status"], "skipped");
    assert_eq!(json!([wood["defined"], nowhere["defined"]]), json!([true, false]));

    let text = folder.run("info m.obj").out;
    for line in
        ["wood: #ff3300, opacity 0.5", "Oak.png: 4 × 2, at ", "gone\\u{1b}.png: missing", "nowhere: not defined"]
    {
        assert!(text.contains(line), "{line} is not in {text}");
    }
}

#[test]
fn the_checker_warns_of_a_model_without_uvs() {
    let folder = Folder::with(TRIANGLE);
    folder.write("mapped.obj", SQUARE);
    for command in ["render -o out.png --size 16x16", "term --size 16x8"] {
        folder.run(&format!("{command} m.obj --shading checker --strict")).fails(0, &["m.obj", "no UVs"]);
        folder.run(&format!("{command} mapped.obj --shading checker --strict")).fails(0, &[]);
    }
}
