//! glTF's materials, from the file to the pixel.

use image::{Rgba, RgbaImage};
use serde_json::{Value, json};

use crate::support::*;

const BLACK: [u8; 3] = [0; 3];
const WHITE: [u8; 3] = [255; 3];
const RED: [u8; 3] = [255, 0, 0];
const GREEN: [u8; 3] = [0, 255, 0];
const BLUE: [u8; 3] = [0, 0, 255];
/// Top left, top right, bottom left and bottom right.
const QUARTERS: [[u32; 2]; 4] = [[16, 16], [48, 16], [16, 48], [48, 48]];
const MIDDLE: [u32; 2] = [32, 32];

/// A square that fills a picture taken with `FACING`, and an image whose quarters are red, green, blue and white.
struct Square {
    folder: Folder,
    json: Value,
}

impl Square {
    /// Its second UVs are mirrored. Its colours, once they are switched on, are clear at the left and solid at the right.
    fn new(material: Value) -> Self {
        let positions = [-1.0, -1.0, 0.0, 1.0, -1.0, 0.0, 1.0, 1.0, 0.0, -1.0, 1.0, 0.0];
        let uvs = [0.0, 1.0, 1.0, 1.0, 1.0, 0.0, 0.0, 0.0];
        let second_uvs = [1.0, 1.0, 0.0, 1.0, 0.0, 0.0, 1.0, 0.0];
        let colours = [0.0, 1.0, 1.0, 0.0].map(|alpha| [1.0, 0.5, 0.01, alpha]).concat();
        let numbers: Vec<f32> = [&positions[..], &uvs, &second_uvs, &colours].concat();
        let folder = Folder::new();
        folder.write("m.bin", bytemuck::cast_slice::<f32, u8>(&numbers));
        let texels = [RED, GREEN, BLUE, WHITE].map(|[red, green, blue]| Rgba([red, green, blue, 255]));
        let image = RgbaImage::from_fn(32, 32, |x, y| texels[(y / 16 * 2 + x / 16) as usize]);
        image.save(folder.path("quarters.png")).unwrap();

        let accessor = |offset: u32, kind: &str| json!({"bufferView": 0, "byteOffset": offset, "componentType": 5126, "count": 4, "type": kind});
        let attributes = json!({"POSITION": 0, "TEXCOORD_0": 1, "TEXCOORD_1": 2});
        let json = json!({
            "asset": {"version": "2.0"},
            "scenes": [{"nodes": [0]}],
            "nodes": [{"mesh": 0}],
            "meshes": [{"primitives": [{"attributes": attributes, "mode": 6, "material": 0}]}],
            "buffers": [{"uri": "m.bin", "byteLength": 176}],
            "bufferViews": [{"buffer": 0, "byteLength": 176}],
            "accessors": [accessor(0, "VEC3"), accessor(48, "VEC2"), accessor(80, "VEC2"), accessor(112, "VEC4")],
            "materials": [material],
            "textures": [{"source": 0, "sampler": 0}],
            "samplers": [{}],
            "images": [{"uri": "quarters.png"}],
        });
        Self { folder, json }
    }

    fn textured(info: Value) -> Self {
        Self::new(json!({"pbrMetallicRoughness": {"baseColorTexture": info}}))
    }

    fn with_colours(mut self) -> Self {
        self.json["meshes"][0]["primitives"][0]["attributes"]["COLOR_0"] = json!(3);
        self
    }

    fn saved(&self) -> &Folder {
        self.folder.write("m.gltf", self.json.to_string());
        &self.folder
    }

    fn render(&self, flags: &str) -> RgbaImage {
        self.saved().render(&format!("m.gltf {FACING} --strict {flags}"))
    }

    #[track_caller]
    fn assert_quarters(&self, expected: [[u8; 3]; 4]) {
        for samples in [1, 4] {
            let image = self.render(&format!("--shading unlit --samples {samples}"));
            for (pixel, colour) in QUARTERS.into_iter().zip(expected) {
                assert_colour(&image, pixel, colour);
            }
        }
    }
}

fn transformed(transform: Value) -> Square {
    Square::textured(json!({"index": 0, "extensions": {"KHR_texture_transform": transform}}))
}

#[test]
fn each_map_follows_its_own_uv_set() {
    Square::textured(json!({"index": 0})).assert_quarters([RED, GREEN, BLUE, WHITE]);
    Square::textured(json!({"index": 0, "texCoord": 1})).assert_quarters([GREEN, RED, WHITE, BLUE]);
    transformed(json!({"texCoord": 1})).assert_quarters([GREEN, RED, WHITE, BLUE]);
}

#[test]
fn transforms_scale_then_turn_then_shift() {
    transformed(json!({"offset": [0.5, 0], "scale": [0.5, 1]})).assert_quarters([GREEN, GREEN, WHITE, WHITE]);
    // u, v goes to v, 1 - u.
    let quarter_turn = json!({"rotation": std::f64::consts::FRAC_PI_2, "offset": [0, 1]});
    transformed(quarter_turn).assert_quarters([BLUE, RED, WHITE, GREEN]);
}

#[test]
fn samplers_repeat_clamp_and_mirror() {
    for (wrap, expected) in
        [(10497, [RED, GREEN, BLUE, WHITE]), (33071, [GREEN, GREEN, WHITE, WHITE]), (33648, [GREEN, RED, WHITE, BLUE])]
    {
        let mut square = transformed(json!({"offset": [1, 0]}));
        square.json["samplers"][0]["wrapS"] = json!(wrap);
        square.assert_quarters(expected);
    }
    let mut square = Square::textured(json!({"index": 0}));
    square.json["samplers"][0]["magFilter"] = json!(9728);
    assert_colour(&square.render("--shading unlit"), [31, 16], RED);
}

#[test]
fn a_minifying_filter_without_mipmaps_gets_none() {
    // Each pixel spans a whole image, and has its centre in the red quarter.
    let mut square = transformed(json!({"scale": [64, 64], "offset": [-0.25, -0.25]}));
    assert_colour(&square.render("--shading unlit --samples 1"), [40, 30], [188; 3]);
    square.json["samplers"][0]["minFilter"] = json!(9729);
    assert_colour(&square.render("--shading unlit --samples 1"), [40, 30], RED);
}

#[test]
fn factor_texture_and_vertex_colour_multiply_in_linear_light() {
    let core = json!({"baseColorFactor": [0.5, 0.5, 1, 0.1], "baseColorTexture": {"index": 0}});
    let square = Square::new(json!({"pbrMetallicRoughness": core})).with_colours();
    square.assert_quarters([[188, 0, 0], [0, 137, 0], [0, 0, 25], [188, 137, 25]]);
}

#[test]
fn vertex_alpha_blends_and_masks_in_pictures_and_depth() {
    let blended = Square::new(json!({"alphaMode": "BLEND"})).with_colours().render("--shading unlit");
    assert_colour(&blended, [15, 32], [135, 98, 8]);

    let masked = Square::new(json!({"alphaMode": "MASK", "alphaCutoff": 0.75})).with_colours();
    let depths = masked.saved().depth(&format!("m.gltf {FACING} --shading unlit"));
    assert_eq!(depths[32].iter().filter(|depth| **depth > 0.0).count(), 16);
    assert_colour(&masked.folder.image("out.png"), [46, 32], BLACK);
    assert_colour(&masked.folder.image("out.png"), [50, 32], [255, 188, 25]);
}

#[test]
fn backs_are_culled_unless_something_asks_for_them() {
    for (double_sided, scale, flags, is_seen) in [
        (false, [1, 1, 1], "", true),
        (false, [-1, 1, 1], "", true),
        (false, [1, 1, -1], "", false),
        (false, [-1, 1, -1], "", false),
        (true, [-1, 1, -1], "", true),
        (true, [-1, 1, -1], "--cull back", false),
        (false, [-1, 1, -1], "--cull front", true),
        (false, [-1, 1, -1], "--two-sided", true),
        (false, [-1, 1, -1], "--highlight back-faces", true),
    ] {
        let mut square = Square::new(json!({"doubleSided": double_sided}));
        square.json["nodes"][0]["scale"] = json!(scale);
        let depths = square.saved().depth(&format!("m.gltf {FACING} {flags}"));
        assert_eq!(depths[32][32] > 0.0, is_seen, "{scale:?} {flags}");
        assert_eq!(square.folder.image("out.png").get_pixel(32, 32)[0] > 60, is_seen, "{scale:?} {flags}");
    }
}

#[test]
fn trace_knows_a_single_sided_face() {
    let report = Square::new(json!({})).saved().ok("trace m.gltf --view back --face 1");
    assert!(report.contains("its material is single-sided"), "{report}");
}

#[test]
fn green_in_a_normal_map_points_up_the_image() {
    let square = Square::new(json!({"normalTexture": {"index": 0}}));
    RgbaImage::from_pixel(2, 2, Rgba([128, 204, 230, 255])).save(square.folder.path("quarters.png")).unwrap();
    assert_colour(&square.render("--shading normals"), MIDDLE, [128, 204, 230]);
}

#[test]
fn unlit_emissive_and_specular_glossiness_materials_have_their_colours() {
    let grey = json!({"baseColorFactor": [0.5, 0.5, 0.5, 1]});
    let unlit =
        json!({"pbrMetallicRoughness": grey, "emissiveFactor": [1, 0, 0], "extensions": {"KHR_materials_unlit": {}}});
    assert_colour(&Square::new(unlit).render(""), MIDDLE, [188; 3]);

    let lamp = Square::new(json!({
        "pbrMetallicRoughness": {"baseColorFactor": [0, 0, 0, 1]},
        "emissiveFactor": [0.125, 0, 0],
        "extensions": {"KHR_materials_emissive_strength": {"emissiveStrength": 4}},
    }));
    assert_colour(&lamp.render("--shading phong --tone-map none"), MIDDLE, [188, 0, 0]);
    assert_colour(&lamp.render("--shading unlit"), MIDDLE, BLACK);

    let glossy = json!({"KHR_materials_pbrSpecularGlossiness": {"diffuseTexture": {"index": 0}}});
    Square::new(json!({"pbrMetallicRoughness": grey, "extensions": glossy})).assert_quarters([RED, GREEN, BLUE, WHITE]);
}

#[test]
fn glass_is_translucent_under_blinn_phong_but_listed_as_stated() {
    let glass = Square::new(json!({
        "pbrMetallicRoughness": {"metallicFactor": 0, "roughnessFactor": 0.25},
        "extensions": {"KHR_materials_transmission": {"transmissionFactor": 1}},
    }));
    let flags = FACING.replace("000000", "transparent");
    let alpha = glass.saved().render(&format!("m.gltf {flags} --shading phong")).get_pixel(32, 32)[3];
    assert!(alpha.abs_diff(64) <= 2, "{alpha}");
    let text = glass.folder.ok("info m.gltf");
    assert!(text.contains("material 0: #ffffff, metallic 0, roughness 0.25, transmission 1\n"), "{text}");
}

#[test]
fn lines_and_points_are_textured() {
    for (mode, flags) in [(0, "--point-size 12"), (2, "--line-width 12")] {
        let mut square = transformed(json!({"texCoord": 1, "scale": [0.5, 0.5], "offset": [0.25, 0.25]}));
        square.json["meshes"][0]["primitives"][0]["mode"] = json!(mode);
        let image = square.render(flags);
        assert_colour(&image, [1, 1], GREEN);
        assert_colour(&image, [62, 62], BLUE);
    }
}

#[test]
fn an_extension_offers_an_image_and_the_plain_one_stands_by() {
    let mut square = Square::textured(json!({"index": 0}));
    square.json["textures"][0]["extensions"] = json!({"EXT_texture_webp": {"source": 1}});
    square.json["images"] = json!([{"uri": "quarters.png"}, {"uri": "red.webp"}]);
    let fallback = square.saved().render(&format!("m.gltf {FACING} --shading unlit"));
    assert_colour(&fallback, QUARTERS[1], GREEN);
    RgbaImage::from_pixel(2, 2, Rgba([255, 0, 0, 255])).save(square.folder.path("red.webp")).unwrap();
    square.assert_quarters([RED; 4]);
}

#[test]
fn each_fault_is_named_with_its_place_and_the_rest_is_drawn() {
    let place = "materials[0].pbrMetallicRoughness.baseColorTexture";
    for (pointer, value, words) in [
        ("/materials/0/pbrMetallicRoughness/baseColorTexture", json!({"index": 7}), [place, "textures[7]"]),
        (
            "/materials/0/pbrMetallicRoughness/baseColorTexture",
            json!({"index": 0, "texCoord": 2}),
            [place, "TEXCOORD_2"],
        ),
        ("/materials/0", json!({"alphaMode": "FOG"}), ["materials[0]", "alphaMode"]),
        (
            "/materials/0",
            json!({"extensions": {"KHR_materials_sheen": {"sheenColorFactor": 1}}}),
            ["sheen", "3 numbers"],
        ),
        ("/textures/0", json!({"source": 7}), [place, "images[7]"]),
        ("/textures/0", json!({}), [place, "no image"]),
        ("/textures/0/sampler", json!(7), [place, "samplers[7]"]),
        ("/samplers/0", json!({"wrapS": 1}), [place, "wrapping mode"]),
        ("/images/0", json!({"uri": "lost.png"}), ["images[0]", "not found"]),
        ("/images/0", json!({"uri": "m.bin"}), ["images[0]", "cannot be read"]),
        ("/images/0", json!({"bufferView": 7}), ["images[0]", "cannot be read"]),
        ("/images/0", json!({}), ["images[0]", "neither"]),
    ] {
        let mut square = Square::textured(json!({"index": 0}));
        *square.json.pointer_mut(pointer).unwrap() = value;
        square.saved().run("info m.gltf --strict").fails(1, &["m.gltf", words[0], words[1]]);
        let image = square.folder.render(&format!("m.gltf {FACING} --shading unlit"));
        assert_colour(&image, QUARTERS[3], WHITE);
    }
}
