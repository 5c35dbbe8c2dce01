//! The settings that overrule materials: `--texture`, `--filter`, `--alpha` and `--colour-space`.

use frusta::{AlphaMode, RenderError, Renderer, Shading, StandardView};
use image::{ImageFormat, RgbaImage};

use crate::materials::{BLUE, GREEN, RED, WHITE, assert_quarters, encoded, quarters, square};
use crate::support::*;

#[track_caller]
fn unlit(folder: &Folder, flags: &str) -> RgbaImage {
    folder.render(&format!("m.obj {FACING} --shading unlit {flags}"))
}

#[test]
fn a_texture_goes_upright_on_faces_with_uvs_and_no_texture() {
    let folder = square("Kd 0 1 0");
    assert_quarters(&unlit(&folder, "--texture t.png --strict"), [RED, GREEN, BLUE, WHITE]);
    let magnified = FACING.replace("64x64", "256x256");
    assert_colour(&folder.render(&format!("m.obj {magnified} --shading unlit --texture t.png")), [0, 0], RED);
    folder.write("m.obj", SQUARE);
    assert_quarters(&unlit(&folder, "--texture t.png --strict"), [RED, GREEN, BLUE, WHITE]);

    let half_mapped = SQUARE.replace("f 1/1 2/2 3/3 4/4", "f 1/1 2/2 3/3\nf 1 3 4");
    folder.write("m.obj", format!("mtllib m.mtl\nusemtl a\n{half_mapped}"));
    let image = unlit(&folder, "--texture t.png --strict");
    assert_colour(&image, [48, 48], WHITE);
    assert_colour(&image, [16, 16], GREEN);
}

#[test]
fn a_texture_that_cannot_be_used_is_told_and_none_is_written_over() {
    let folder = square("map_Kd t.png");
    folder.write("black.png", encoded(ImageFormat::Png, |_, _| [0, 0, 0, 255]));
    assert_colour(&unlit(&folder, "--texture black.png"), [16, 16], RED);
    folder.run("render m.obj -o out.png --texture black.png --strict").fails(1, &["black.png", "not used"]);
    folder.run("render m.obj -o out.png --texture gone.png").fails(1, &["gone.png", "no such file"]);
    folder.run("render m.obj -o out.png --texture m.mtl").fails(1, &["m.mtl", "cannot be read"]);
    folder.run("render m.obj -o black.png --texture black.png").fails(2, &["never written over"]);
}

#[test]
fn a_scenes_texture_is_relative_to_its_file() {
    let folder = Folder::with(SQUARE);
    folder.write("scenes/t.png", quarters(ImageFormat::Png));
    folder.write("scenes/s.toml", "version = 1\n[picture]\ntexture = 't.png'\n[[node]]\nmodel = '../m.obj'\n");
    assert_quarters(&folder.render(&format!("scenes/s.toml {FACING} --shading unlit")), [RED, GREEN, BLUE, WHITE]);
}

#[test]
fn the_nearest_filter_keeps_texels_square() {
    let folder = square("map_Kd -s 0.0625 0.0625 -o 0.46875 0.46875 t.png");
    let sharp = unlit(&folder, "--filter nearest");
    assert_colour(&sharp, [31, 31], RED);
    assert_colour(&sharp, [32, 32], WHITE);
    assert!(difference(&sharp, &unlit(&folder, "")) > 0.2);
}

#[test]
fn an_alpha_mode_overrules_opacity_and_maps() {
    for material in ["Kd 1 1 1\nd 0.25", "map_Kd t.png", "Kd 1 1 1\nmap_d t.png"] {
        let folder = square(material);
        folder.write("t.png", encoded(ImageFormat::Png, |_, _| [255, 255, 255, 64]));
        for (mode, grey) in [("opaque", 255), ("cutout", 0), ("blend", 137)] {
            assert_colour(&unlit(&folder, &format!("--alpha {mode}")), [32, 32], [grey; 3]);
        }
    }
}

#[test]
fn a_colour_space_overrules_the_librarys() {
    let folder = square("Kd 0.5 0.5 0.5");
    assert_colour(&unlit(&folder, "--colour-space linear"), [32, 32], [188; 3]);
    folder.write("m.mtl", "# Blender MTL File\nnewmtl a\nKd 0.5 0.5 0.5\n");
    assert_colour(&unlit(&folder, "--colour-space srgb"), [32, 32], [128; 3]);
}

#[test]
fn one_renderer_follows_changes_to_the_settings() {
    let folder = Folder::with(SQUARE);
    folder.write("t.png", encoded(ImageFormat::Png, |_, _| [255, 0, 0, 64]));
    let scene = frusta::load(folder.path("m.obj")).unwrap().scene;
    let mut settings = frusta::Settings::default();
    settings.size = [64, 64];
    settings.camera.view = Some(StandardView::Front);
    settings.picture.shading = Shading::Unlit;
    let mut renderer = Renderer::new().unwrap();
    let plain = renderer.render(&scene, &settings).unwrap();

    settings.picture.texture = Some(folder.path("t.png"));
    assert!(renderer.render(&scene, &settings).unwrap().pixel(32, 32)[0] < 160);
    settings.picture.alpha = Some(AlphaMode::Opaque);
    assert_eq!(renderer.render(&scene, &settings).unwrap().pixel(32, 32), [255, 0, 0, 255]);
    settings.picture.texture = None;
    assert!(renderer.render(&scene, &settings).unwrap().rgba() == plain.rgba());
    settings.picture.texture = Some(folder.path("gone.png"));
    assert!(matches!(renderer.render(&scene, &settings), Err(RenderError::Load(_))));
}
