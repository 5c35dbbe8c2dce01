//! Physical materials, against values worked out by hand and against the conservation of energy.

use std::f64::consts::{PI, TAU};
use std::fmt::Write;

use glam::DVec3;
use image::{Rgba, RgbaImage};
use serde_json::{Value, json};

use crate::support::*;

const MIDDLE: [u32; 2] = [32, 32];
const BARE: &str = "--projection orthographic --lighting none --tone-map none --strict";
/// A light from the eye that makes a white matt surface 0.5.
const HEAD_ON: &str = "--environment none --light direction=[0,0,1],intensity=0.5";

fn linear(byte: u8) -> f64 {
    let value = f64::from(byte) / 255.0;
    if value <= 0.04045 { value / 12.92 } else { ((value + 0.055) / 1.055).powf(2.4) }
}

#[track_caller]
fn assert_red(image: &RgbaImage, [x, y]: [u32; 2], expected: f64) {
    let found = linear(image.get_pixel(x, y)[0]);
    assert!((found - expected).abs() < 0.002 + expected * 0.02, "{found} is not {expected}");
}

fn with_material(model: &str, statements: &str) -> Folder {
    let folder = Folder::with(format!("mtllib m.mtl\nusemtl m\n{model}"));
    folder.write("m.mtl", format!("# Blender MTL File\nnewmtl m\n{}\n", statements.replace("; ", "\n")));
    folder
}

fn lit_square(statements: &str, flags: &str) -> RgbaImage {
    with_material(SQUARE, statements).render(&format!("m.obj {FACING} {BARE} {HEAD_ON} {flags}"))
}

/// A unit ball, with exact normals.
fn ball() -> String {
    const STEPS: u32 = 48;
    let mut text = String::new();
    for ring in 0..=STEPS {
        for step in 0..STEPS {
            let down = f64::from(ring) / f64::from(STEPS) * PI;
            let around = f64::from(step) / f64::from(STEPS) * TAU;
            let DVec3 { x, y, z } = DVec3::new(down.sin() * around.cos(), down.cos(), down.sin() * around.sin());
            writeln!(text, "v {x} {y} {z}\nvn {x} {y} {z}").unwrap();
        }
    }
    for first in 0..STEPS * STEPS {
        let next = first / STEPS * STEPS + (first + 1) % STEPS;
        let [a, b, c, d] = [first, next, next + STEPS, first + STEPS].map(|index| index + 1);
        writeln!(text, "f {a}//{a} {b}//{b} {c}//{c} {d}//{d}").unwrap();
    }
    text
}

/// A square with normals and UVs. Its tangents, if it is to have them, point up and not along u.
fn gltf_square(material: Value, has_tangents: bool, texel: [u8; 4]) -> Folder {
    let positions = [-1.0, -1.0, 0.0, 1.0, -1.0, 0.0, 1.0, 1.0, 0.0, -1.0, 1.0, 0.0];
    let uvs = [0.0, 1.0, 1.0, 1.0, 1.0, 0.0, 0.0, 0.0];
    let numbers: Vec<f32> =
        [&positions[..], &[0.0, 0.0, 1.0].repeat(4), &uvs, &[0.0, 1.0, 0.0, 1.0].repeat(4)].concat();
    let folder = Folder::new();
    folder.write("m.bin", bytemuck::cast_slice::<f32, u8>(&numbers));
    RgbaImage::from_pixel(4, 4, Rgba(texel)).save(folder.path("map.png")).unwrap();
    let accessor = |offset: u32, kind: &str| json!({"bufferView": 0, "byteOffset": offset, "componentType": 5126, "count": 4, "type": kind});
    let mut attributes = json!({"POSITION": 0, "NORMAL": 1, "TEXCOORD_0": 2});
    if has_tangents {
        attributes["TANGENT"] = json!(3);
    }
    let json = json!({
        "asset": {"version": "2.0"},
        "scenes": [{"nodes": [0]}],
        "nodes": [{"mesh": 0}],
        "meshes": [{"primitives": [{"attributes": attributes, "mode": 6, "material": 0}]}],
        "buffers": [{"uri": "m.bin", "byteLength": 192}],
        "bufferViews": [{"buffer": 0, "byteLength": 192}],
        "accessors": [accessor(0, "VEC3"), accessor(48, "VEC3"), accessor(96, "VEC2"), accessor(128, "VEC4")],
        "materials": [material],
        "textures": [{"source": 0}],
        "images": [{"uri": "map.png"}],
    });
    folder.write("m.gltf", json.to_string());
    folder
}

/// An even radiance of 0.5.
fn add_furnace(folder: &Folder) {
    let header = b"#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y 2 +X 4\n";
    folder.write("even.hdr", [&header[..], &[128; 4].repeat(8)].concat());
}

#[test]
fn a_white_ball_vanishes_in_a_white_furnace() {
    let ball = ball();
    let plain =
        [0.0, 0.1, 0.25, 0.5, 0.75, 1.0].map(|roughness| [0, 1].map(|metal| format!("Pr {roughness}; Pm {metal}")));
    let layered = ["Pr 0.6; Pm 0.5", "Pr 0.8; Pc 1; Pcr 0.3", "Pr 0.5; Ps 1", "Pr 0.3; Ni 2.4"].map(String::from);
    for statements in plain.as_flattened().iter().chain(&layered) {
        let folder = with_material(&ball, &format!("Kd 1 1 1; {statements}"));
        add_furnace(&folder);
        let image = folder.render(&format!("m.obj {FACING} {BARE} --environment even.hdr --samples 1"));
        let covered: Vec<f64> = image.pixels().filter(|pixel| pixel[0] > 0).map(|pixel| linear(pixel[0])).collect();
        assert!(covered.len() > 3000);
        assert!(covered.iter().all(|value| (value / 0.5 - 1.0).abs() < 0.02), "{statements}");
    }
}

/// A square is lit from each ring of the sky in turn, and the rings are summed.
#[test]
fn rough_white_metal_loses_nothing_of_a_lamp() {
    const RINGS: u32 = 8;
    let folder = with_material(SQUARE, "Kd 1 1 1; Pm 1; Pr 1");
    let mut albedo = 0.0;
    for ring in 0..RINGS {
        let cosine = (f64::from(ring) + 0.5) / f64::from(RINGS);
        let light = format!("--light direction=[{},0,{cosine}]", (1.0 - cosine * cosine).sqrt());
        let image = folder.render(&format!("m.obj {FACING} {BARE} --environment none {light}"));
        albedo += 2.0 * linear(image.get_pixel(32, 32)[0]) / f64::from(RINGS);
    }
    assert!((albedo - 1.0).abs() < 0.02, "{albedo}");
}

/// Head on, GGX reflects f0 / (4 α²) of a light.
#[test]
fn a_highlight_has_the_height_that_ggx_gives() {
    let peak = |f0: f64| 0.5 * f0 / (4.0 * 0.4f64.powi(4));
    assert_red(&lit_square("Kd 0 0 0; Pr 0.4", ""), MIDDLE, peak(0.04));
    assert_red(&lit_square("Kd 0 0 0; Pr 0.4; Ni 2", ""), MIDDLE, peak(1.0 / 9.0));
    assert_red(&lit_square("Kd 0.1 0 0; Pr 0.4; Pm 1", ""), MIDDLE, peak(0.1));
    assert_red(&lit_square("Kd 0.5 0 0; Pr 0.4", ""), MIDDLE, peak(0.04) + 0.5 * 0.5 * 0.96);
    assert_red(&lit_square("Kd 0 0 0; Pr 0.4; Pc 1; Pcr 0.4", ""), MIDDLE, peak(0.04) * 1.96);
}

#[test]
fn shading_chooses_the_model_for_every_material() {
    let phong = "Kd 0.5 0 0; Ks 0.2 0.2 0.2; Ns 76.125";
    let physical = format!("{phong}; Pr 0.4");
    assert_eq!(lit_square(&physical, "--shading phong"), lit_square(phong, ""));
    assert!(difference(&lit_square(phong, "--shading pbr"), &lit_square(&physical, "")) < 0.5);
    assert_eq!(lit_square(&physical, "--shading flat"), lit_square(&physical, ""));
    assert_ne!(lit_square(&physical, ""), lit_square(phong, ""));
}

#[test]
fn maps_in_an_mtl_file_do_as_its_numbers_do() {
    let folder = with_material(SQUARE, "Kd 0.1 0 0; map_Pr rough.png; Pm 0; map_Pm metal.png");
    RgbaImage::from_pixel(2, 2, Rgba([102, 102, 102, 255])).save(folder.path("rough.png")).unwrap();
    RgbaImage::from_pixel(4, 4, Rgba([204, 204, 204, 255])).save(folder.path("metal.png")).unwrap();
    let mapped = folder.render(&format!("m.obj {FACING} {BARE} {HEAD_ON}"));
    assert!(difference(&mapped, &lit_square("Kd 0.1 0 0; Pr 0.4; Pm 0.8", "")) < 0.5);
}

#[test]
fn gltf_extensions_and_their_maps_set_the_highlight() {
    let map = json!({"index": 0});
    let black = json!({"baseColorFactor": [0, 0, 0, 1], "metallicFactor": 0, "metallicRoughnessTexture": map});
    let glossy =
        json!({"diffuseFactor": [0, 0, 0, 1], "specularFactor": [0.1, 0, 0], "specularGlossinessTexture": map});
    let coat = json!({"clearcoatFactor": 0.5, "clearcoatTexture": map, "clearcoatRoughnessFactor": 1, "clearcoatRoughnessTexture": map});
    for (extensions, f0) in [
        (json!({}), 0.04),
        (json!({"KHR_materials_specular": {"specularColorFactor": [2, 1, 1], "specularTexture": map}}), 0.048),
        (json!({"KHR_materials_pbrSpecularGlossiness": glossy}), 0.1),
        (json!({"KHR_materials_clearcoat": coat}), 0.02 + 0.04 * 0.98),
    ] {
        let material = json!({"pbrMetallicRoughness": black, "extensions": extensions});
        let image =
            gltf_square(material, false, [255, 102, 0, 153]).render(&format!("m.gltf {FACING} {BARE} {HEAD_ON}"));
        assert_red(&image, MIDDLE, 0.5 * f0 / (4.0 * 0.4f64.powi(4)));
    }
}

#[test]
fn an_occlusion_map_dims_only_ambient_light() {
    let matt = json!({"KHR_materials_specular": {"specularFactor": 0}});
    let material =
        json!({"pbrMetallicRoughness": {"metallicFactor": 0}, "occlusionTexture": {"index": 0}, "extensions": matt});
    let folder = gltf_square(material, false, [51, 255, 255, 255]);
    add_furnace(&folder);
    for shading in ["lit", "phong"] {
        let render = |light: &str| folder.render(&format!("m.gltf {FACING} {BARE} --shading {shading} {light}"));
        assert_red(&render(HEAD_ON), MIDDLE, 0.5);
        assert_red(&render("--environment even.hdr"), MIDDLE, 0.1);
    }
}

#[test]
fn a_normal_map_follows_the_files_tangents_or_else_the_uvs() {
    let normals = |has_tangents: bool| {
        let folder = gltf_square(json!({"normalTexture": {"index": 0}}), has_tangents, [189, 209, 204, 255]);
        folder.render(&format!("m.gltf {FACING} --shading normals"))
    };
    assert_colour(&normals(false), MIDDLE, [189, 209, 204]);
    assert_colour(&normals(true), MIDDLE, [46, 189, 204]);
}

#[test]
fn a_material_with_every_map_is_drawn() {
    let map = json!({"index": 0});
    let material = json!({
        "pbrMetallicRoughness": {"baseColorTexture": map, "metallicRoughnessTexture": map, "metallicFactor": 0},
        "normalTexture": map, "occlusionTexture": map, "emissiveTexture": map, "alphaMode": "BLEND",
        "extensions": {
            "KHR_materials_specular": {"specularTexture": map, "specularColorTexture": map},
            "KHR_materials_sheen": {"sheenColorFactor": [1, 1, 1], "sheenColorTexture": map, "sheenRoughnessTexture": map},
            "KHR_materials_clearcoat":
                {"clearcoatFactor": 1, "clearcoatTexture": map, "clearcoatRoughnessTexture": map, "clearcoatNormalTexture": map},
            "KHR_materials_transmission": {"transmissionFactor": 0.5, "transmissionTexture": map},
            "KHR_materials_volume": {"thicknessFactor": 0.1, "thicknessTexture": map},
        },
    });
    let folder = gltf_square(material, true, [128, 128, 255, 240]);
    let image = folder.render(&format!("m.gltf {FACING} --shadows --occlusion --strict"));
    let [red, _, blue, _] = image.get_pixel(32, 32).0;
    assert!(red > 20 && blue > red);
}
