use std::fmt::Write;

use glam::{DVec3, UVec2, dvec3};
use image::{Rgb, RgbImage, Rgba, RgbaImage};
use proptest::prelude::*;
use proptest::test_runner::TestRunner;

use super::TextureStreamer;
use crate::output::Image;
use crate::render::Renderer;
use crate::render::gpu::Gpu;
use crate::render::tests::isotropic_gpu;
use crate::scene::Scene;
use crate::settings::tests::seeded;
use crate::settings::{Settings, Shading};
use crate::viewing::Projection;

const SIDE: u32 = 2048;
/// Holds one such texture whole, and is too small for it to be loaded whole without measuring.
const ROOM_FOR_ONE: u64 = 30 << 20;

fn renderer_with(gpu: &Gpu, budget: u64) -> Renderer {
    let mut renderer = Renderer::on(gpu.clone());
    *renderer.textures() = TextureStreamer::new(gpu, budget);
    renderer
}

/// With detail at every level.
fn pattern(x: u32, y: u32) -> [u8; 3] {
    [x ^ y, (x / 3) ^ (y / 5), (x * y) >> 9].map(|value| (value * 37) as u8)
}

fn photo(size: UVec2) -> RgbImage {
    RgbImage::from_fn(size.x, size.y, |x, y| Rgb(pattern(x, y)))
}

/// A bumpy sheet two units wide, around `x`, which leaves a border of its image unused.
fn sheet(x: f64) -> String {
    const CELLS: i32 = 24;
    let mut text = String::new();
    for cell in 0..CELLS * CELLS {
        for [across, up] in [[0, 0], [1, 0], [1, 1], [0, 1]] {
            let u = f64::from(cell % CELLS + across) / f64::from(CELLS);
            let v = f64::from(cell / CELLS + up) / f64::from(CELLS);
            let height = (u * 9.0).sin() * (v * 7.0).cos() * 0.1;
            writeln!(text, "v {} {} {height}", x + u * 2.0 - 1.0, v * 2.0 - 1.0).unwrap();
            writeln!(text, "vt {} {}", 0.05 + u * 0.9, 0.05 + v * 0.9).unwrap();
        }
        text += "f -4/-4 -3/-3 -2/-2 -1/-1\n";
    }
    text
}

/// `save` writes the images into the folder, which is gone before anything is drawn.
fn scene(model: &str, library: &str, save: impl FnOnce(&std::path::Path)) -> Scene {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("m.obj"), format!("mtllib m.mtl\n{model}")).unwrap();
    std::fs::write(folder.path().join("m.mtl"), library).unwrap();
    save(folder.path());
    let loaded = crate::load(folder.path().join("m.obj")).unwrap();
    assert_eq!(loaded.warnings, []);
    loaded.scene
}

fn photo_scene(model: &str, size: UVec2) -> Scene {
    let save = |folder: &std::path::Path| photo(size).save(folder.join("t.jpg")).unwrap();
    scene(&format!("usemtl m\n{model}"), "newmtl m\nmap_Kd t.jpg\n", save)
}

fn looking(eye: DVec3, target: DVec3) -> Settings {
    let mut settings = Settings { size: [96, 64], ..Settings::default() };
    settings.camera.eye = Some(eye);
    settings.camera.target = Some(target);
    settings.picture.samples = 1;
    settings
}

fn from_distance(distance: f64) -> Settings {
    looking(DVec3::Z * distance, DVec3::ZERO)
}

/// llvmpipe's level of detail is a float, whose last bit depends on how many levels lie above it.
fn are_same(a: &Image, b: &Image) -> bool {
    a.rgba().iter().zip(b.rgba()).map(|(a, b)| u32::from(a.abs_diff(*b))).sum::<u32>() <= 1
}

fn assert_same_from_any_view(scene: &Scene) {
    let gpu = isotropic_gpu();
    let whole = std::cell::RefCell::new(renderer_with(&gpu, u64::MAX));
    let streamed = std::cell::RefCell::new(renderer_with(&gpu, ROOM_FOR_ONE));
    let levels = std::cell::RefCell::new(Vec::new());
    let directions = [-1.0..1.0, -1.0..1.0, -1.0..1.0].prop_map(DVec3::from);
    let views = (directions, -0.5..2.0f64, any::<[bool; 4]>());
    let outcome = TestRunner::new(seeded(12)).run(&views, |(direction, power, switches)| {
        let [is_multisampled, is_supersampled, is_parallel, has_occlusion] = switches;
        let mut settings = looking(direction.normalize() * power.exp2(), dvec3(0.1, 0.2, 0.0));
        settings.picture.samples = if is_multisampled { 4 } else { 1 };
        settings.picture.supersample = if is_supersampled { 2 } else { 1 };
        settings.picture.occlusion = has_occlusion;
        settings.camera.projection =
            if is_parallel { Projection::Orthographic } else { Projection::Perspective }.into();
        let mut streamed = streamed.borrow_mut();
        *streamed.textures() = TextureStreamer::new(&gpu, ROOM_FOR_ONE);
        prop_assert!(are_same(&streamed.render(scene, &settings)?, &whole.borrow_mut().render(scene, &settings)?));
        levels.borrow_mut().extend(streamed.textures().levels());
        Ok(())
    });
    outcome.unwrap();
    assert_eq!(whole.borrow_mut().textures().levels(), [Some(0)]);
    assert!(levels.borrow().iter().filter(|&&level| level > Some(0)).count() >= 6, "{levels:?}");
}

#[test]
fn dropping_levels_of_a_photo_changes_no_pixel() {
    assert_same_from_any_view(&photo_scene(&sheet(0.0), UVec2::new(2000, 1496)));
}

#[test]
fn dropping_levels_of_a_cut_out_changes_no_pixel() {
    let fence = RgbaImage::from_fn(SIDE, SIDE, |x, y| {
        let [red, green, blue] = pattern(x, y);
        Rgba([red, green, blue, if (x / 37 + y / 61) % 3 == 0 { 0 } else { 255 }])
    });
    let model = format!("usemtl m\n{}", sheet(0.0));
    assert_same_from_any_view(&scene(&model, "newmtl m\nmap_Kd t.png\n", |at| fence.save(at.join("t.png")).unwrap()));
}

#[test]
fn a_renderer_refines_as_it_comes_closer_and_decodes_no_more_than_that_takes() {
    let scene = photo_scene(&sheet(0.0), UVec2::splat(SIDE));
    let gpu = isotropic_gpu();
    let mut whole = renderer_with(&gpu, u64::MAX);
    let mut streamed = renderer_with(&gpu, ROOM_FOR_ONE);
    streamed.render_depth(&scene, &from_distance(4.0)).unwrap();
    assert_eq!(streamed.textures().levels(), [None]);
    let mut levels = Vec::new();
    for distance in [8.0, 4.0, 2.0, 1.0, 0.5, 0.25, 0.12, 0.06, 4.0] {
        let settings = from_distance(distance);
        assert!(
            are_same(&streamed.render(&scene, &settings).unwrap(), &whole.render(&scene, &settings).unwrap()),
            "from {distance}"
        );
        levels.extend(streamed.textures().levels());
    }
    assert_eq!([levels[0], levels[8]], [Some(2), Some(0)]);
    assert_eq!(streamed.textures().arrivals().all, 2);
    assert_eq!(streamed.take_warnings(), []);
}

#[test]
fn views_that_cannot_be_measured_get_every_level() {
    let scene = photo_scene(&sheet(0.0), UVec2::splat(1024));
    let gpu = isotropic_gpu();
    let changes: [fn(&mut Settings); 3] = [
        |settings| settings.picture.edges = true,
        |settings| settings.picture.shading = Shading::MipLevel,
        |settings| settings.picture.interpolation = crate::settings::Interpolation::Affine,
    ];
    for change in changes {
        let mut renderer = renderer_with(&gpu, ROOM_FOR_ONE);
        let mut settings = from_distance(8.0);
        change(&mut settings);
        renderer.render(&scene, &settings).unwrap();
        assert_eq!(renderer.textures().levels(), [Some(0)]);
    }
}

#[test]
fn a_triangle_on_one_texel_needs_every_level_only_if_it_covers_a_sample() {
    let gpu = isotropic_gpu();
    // The middle of the picture is a corner of four pixels.
    for (size, level) in [(0.001, 2), (0.5, 0)] {
        let speck = format!("v 0 0 0.2\nv {size} 0 0.2\nv 0 {size} 0.2\nvt 0.5 0.5\nf -3/-1 -2/-1 -1/-1\n");
        let mut renderer = renderer_with(&gpu, ROOM_FOR_ONE);
        renderer.render(&photo_scene(&(sheet(0.0) + &speck), UVec2::splat(SIDE)), &from_distance(4.0)).unwrap();
        assert_eq!(renderer.textures().levels(), [Some(level)]);
    }
}

#[test]
fn levels_make_room_for_others_and_detail_is_only_lowered_with_a_warning() {
    let model = format!("usemtl a\n{}usemtl b\n{}", sheet(-1.0), sheet(1.0));
    let scene = scene(&model, "newmtl a\nmap_Kd a.jpg\nnewmtl b\nmap_Kd b.jpg\n", |folder| {
        photo(UVec2::splat(SIDE)).save(folder.join("a.jpg")).unwrap();
        std::fs::copy(folder.join("a.jpg"), folder.join("b.jpg")).unwrap();
    });
    let close_to = |x: f64| looking(dvec3(x, 0.0, 0.15), DVec3::X * x);
    let gpu = isotropic_gpu();
    let mut whole = renderer_with(&gpu, u64::MAX);
    let mut streamed = renderer_with(&gpu, ROOM_FOR_ONE);
    for (settings, levels) in [(close_to(-1.0), None), (close_to(1.0), Some([1, 0])), (from_distance(6.0), None)] {
        assert!(are_same(&streamed.render(&scene, &settings).unwrap(), &whole.render(&scene, &settings).unwrap()));
        assert!(levels.is_none_or(|levels| streamed.textures().levels() == levels.map(Some)));
        assert_eq!(streamed.take_warnings(), []);
    }
    streamed.render(&scene, &from_distance(0.03)).unwrap();
    assert!(streamed.textures().levels().contains(&Some(1)));
    let warnings = streamed.take_warnings();
    assert!(warnings.len() == 1 && warnings[0].message.contains("less detail"), "{warnings:?}");
}

#[test]
fn a_texture_wider_than_the_adapter_allows_is_scaled_down() {
    let gpu = isotropic_gpu();
    for height in [3, 20] {
        let image = RgbImage::from_pixel(gpu.largest_texture() * 2 + 2, height, Rgb([0, 200, 0]));
        let model = format!("usemtl m\n{}", sheet(0.0));
        let scene = scene(&model, "newmtl m\nmap_Kd t.png\n", |folder| image.save(folder.join("t.png")).unwrap());
        let mut settings = from_distance(1.0);
        settings.picture.shading = Shading::Unlit;
        let mut renderer = renderer_with(&gpu, u64::MAX);
        assert_eq!(renderer.render(&scene, &settings).unwrap().pixel(48, 32), [0, 200, 0, 255]);
        assert_eq!(renderer.take_warnings(), []);
    }
}
