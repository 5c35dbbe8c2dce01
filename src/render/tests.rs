use std::cell::{Cell, RefCell};
use std::fmt::Write;

use glam::{UVec2, dvec3};
use proptest::prelude::*;
use proptest::test_runner::TestRunner;

use super::*;
use crate::scene::PictureImages;
use crate::scene::Scene;
use crate::settings::tests::{any_camera, seeded};
use crate::settings::{Cull, Settings};

pub fn scene(text: &str) -> Scene {
    crate::load_from(text.as_bytes(), "model.obj").unwrap().scene
}

pub fn renderer_with(change: impl FnOnce(&mut Gpu)) -> Renderer {
    let mut gpu = Gpu::headless().unwrap();
    change(&mut gpu);
    Renderer::on(gpu)
}

/// llvmpipe's anisotropic filter turns the least change into noise, so pictures are compared without it.
pub fn isotropic_gpu() -> Gpu {
    let mut gpu = Gpu::headless().unwrap();
    gpu.profile.level_rule = gpu::LevelRule::Exact;
    gpu
}

fn small() -> Settings {
    Settings { size: [200, 150], ..Settings::default() }
}

fn stats(renderer: &mut Renderer, scene: &Scene, settings: &Settings, detail: f64) -> DrawStats {
    let world = scene.world(settings);
    let (rig, options) = (
        settings.rig(&world.hull).unwrap(),
        DrawOptions { detail, ..DrawOptions::exact(&settings.picture, PictureImages::NONE) },
    );
    let target = renderer.gpu.target("test", settings.size.into(), wgpu::TextureFormat::Rgba8UnormSrgb, 1);
    let drawn = renderer.draw_camera(&world, rig.main(), settings, options, &target).unwrap().0;
    renderer.gpu.finish().unwrap();
    drawn
}

#[test]
fn a_mesh_larger_than_one_buffer_is_split_and_looks_the_same() {
    let wave: String =
        (0..30_000).map(|i| format!("v {} {} {} 1 0.5 0\n", i % 200, i / 200, (f64::from(i) * 0.1).sin())).collect();
    let quads = (1..29_000).filter(|i| i % 200 != 0).map(|i| format!("f {i} {} {} {}\n", i + 1, i + 201, i + 200));
    let (surface, cloud) = (scene(&(wave.clone() + &quads.collect::<String>())), scene(&wave));
    let mut settings = small();
    settings.picture.edges = true;
    // The first limit splits only the indices; the second the vertices too.
    for (scene, limit) in [(&surface, 500_000), (&surface, 40_000), (&cloud, 40_000)] {
        let mut whole = Renderer::new().unwrap();
        let mut split = renderer_with(|gpu| gpu.buffer_limit = limit);
        assert!(split.render(scene, &settings).unwrap() == whole.render(scene, &settings).unwrap());
        assert!(
            stats(&mut split, scene, &settings, 1.0).draw_calls > stats(&mut whole, scene, &settings, 1.0).draw_calls
        );
    }
}

#[test]
fn many_parts_share_draw_calls_and_those_outside_are_culled() {
    let mut text = String::new();
    for index in 0..100_000u64 {
        // Scattered, so that file order is no help.
        let place = index * 7919 % 100_000;
        let (x, y) = (place % 400, place / 400);
        writeln!(text, "g {index}\nusemtl m{}\nv {x} {y} 0\nv {x}.5 {y} 0\nv {x} {y}.5 0\nf -3 -2 -1", index % 10_000)
            .unwrap();
    }
    let scene = scene(&text);
    let mut settings = small();
    let mut renderer = renderer_with(|gpu| gpu.profile = gpu::Profile::SOFTWARE);
    let all = stats(&mut renderer, &scene, &settings, 1.0);
    assert_eq!((all.culling.parts_drawn, all.culling.parts_outside, all.draw_calls), (100_000, 0, 1));
    (settings.camera.height, settings.camera.azimuth) = (Some(60.0), Some(0.0));
    let some = stats(&mut renderer, &scene, &settings, 1.0);
    assert!((4800..5000).contains(&some.culling.parts_drawn) && some.triangles == some.culling.parts_drawn, "{some:?}");
    assert!(some.culling.parts_drawn + some.culling.parts_outside == 100_000 && some.draw_calls < 300, "{some:?}");
}

#[test]
fn simplified_meshes_are_used_only_when_asked_for() {
    let hills: String = (0..40_000)
        .map(|i| format!("v {} {} {}\n", i % 200, i / 200, (f64::from(i % 200) * 0.1).sin() * 9.0))
        .collect();
    let quads = (1..39_000).filter(|i| i % 200 != 0).map(|i| format!("f {i} {} {} {}\n", i + 1, i + 201, i + 200));
    let (scene, mut renderer) = (scene(&(hills + &quads.collect::<String>())), Renderer::new().unwrap());
    let before = renderer.render(&scene, &small()).unwrap();
    scene.nodes()[0].model().unwrap().simplify();
    let [exact, coarse] = [1.0, 0.2].map(|detail| stats(&mut renderer, &scene, &small(), detail).triangles);
    assert!(exact > 77_000 && (exact / 20..=exact / 5).contains(&coarse), "{coarse} of {exact}");
    assert!(renderer.render(&scene, &small()).unwrap() == before);
}

/// One behind the other, of 117,000 triangles in all.
pub fn two_rough_sheets() -> Scene {
    let height = |i: i32| (f64::from(i) * 0.37).sin() * 1.5 + f64::from(i / 30_000 * 60);
    let rough = |i: i32| format!("v {} {} {}\n", i % 300, i / 300 % 100, height(i));
    let quads = (1..59_000).filter(|i| i % 300 != 0).map(|i| format!("f {i} {} {} {}\n", i + 1, i + 301, i + 300));
    scene(&(0..60_000).map(rough).chain(quads).collect::<String>())
}

#[test]
fn small_triangle_culling_changes_no_pixel_and_no_depth() {
    let scene = two_rough_sheets();
    let renderers =
        RefCell::new([true, false].map(|culls| renderer_with(|gpu| gpu.profile.culls_small_triangles = culls)));
    // From the nearer distances, the near plane and the picture's sides cut the mesh.
    let culled_cases = Cell::new(0);
    let cases = (
        any_camera(),
        30.0..900.0,
        prop::sample::select(&[1, 1, 4]),
        prop::sample::select(&[Cull::None, Cull::Back, Cull::Front]),
        any::<bool>(),
    );
    let outcome = TestRunner::new(seeded(20)).run(&cases, |(camera, distance, samples, cull, is_mirrored)| {
        let mut settings = Settings { size: [161, 120], camera, ..Settings::default() };
        (settings.camera.distance, settings.camera.near, settings.picture.samples) =
            (Some(distance), Some(distance / 2.0), samples);
        settings.picture.cull = cull;
        settings.transform.scale.x = if is_mirrored { -1.0 } else { 1.0 };
        let draw = |renderer: &mut Renderer| {
            let depth = renderer.render_depth(&scene, &settings).unwrap();
            (
                renderer.render(&scene, &settings).unwrap(),
                depth.distances().to_vec(),
                stats(renderer, &scene, &settings, 1.0).triangles,
            )
        };
        let [culled, whole] = renderers.borrow_mut().each_mut().map(draw);
        prop_assert!(culled == whole);
        let mut fresh = Renderer::on(renderers.borrow()[0].gpu.clone());
        fresh.render_depth(&scene, &settings).unwrap();
        culled_cases.set(culled_cases.get() + usize::from(fresh.frame.models().mesh_counts() == [0]));
        Ok(())
    });
    outcome.unwrap();
    assert!(culled_cases.get() >= 8, "{culled_cases:?}");
}

#[test]
fn a_model_used_twice_is_uploaded_once_and_freed_with_its_scene() {
    let (mut twice, mut renderer) = (scene("v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n"), Renderer::new().unwrap());
    twice.append(twice.clone());
    twice.nodes_mut()[1].transform.translate = dvec3(2.0, 0.0, 0.0);
    assert_eq!(
        (stats(&mut renderer, &twice, &small(), 1.0).triangles, renderer.frame.models().mesh_counts().len()),
        (2, 1)
    );
    drop(twice);
    renderer.render(&Scene::default(), &small()).unwrap();
    assert!(renderer.frame.models().mesh_counts().is_empty());
}

#[test]
fn a_lost_device_is_an_error_not_a_panic() {
    let (scene, mut renderer) = (crate::load(crate::load::COURTYARD).unwrap().scene, Renderer::new().unwrap());
    renderer.render(&scene, &small()).unwrap();
    renderer.gpu.device.destroy();
    for _ in 0..2 {
        assert_eq!(renderer.render(&scene, &small()).err(), Some(RenderError::DeviceLost));
        assert_eq!(renderer.render_depth(&scene, &small()).err(), Some(RenderError::DeviceLost));
    }
}

#[test]
fn the_renderer_works_again_after_a_refused_allocation() {
    let (scene, mut renderer) = (scene("v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n"), Renderer::new().unwrap());
    let good = renderer.render(&scene, &small()).unwrap();
    renderer.gpu.target("test", UVec2::splat(renderer.gpu.largest_texture() + 1), wgpu::TextureFormat::Rgba8Unorm, 1);
    assert!(matches!(renderer.render(&scene, &small()), Err(RenderError::Device(_))));
    assert!(renderer.render(&scene, &small()).unwrap() == good);
}

#[test]
fn a_tree_uploads_each_mesh_once_and_looks_like_its_flattened_copy() {
    let mut flattened = String::new();
    for x in [0, 2, 4, 6, 8, 10] {
        writeln!(flattened, "v {x} 0 0\nv {0} 0 0\nv {0} 1 0\nv {x} 1 0\nf -4 -3 -2\nf -4 -2 -1", x + 1).unwrap();
    }
    let mut settings = small();
    settings.camera.eye = Some(dvec3(5.5, 0.5, 16.0));
    settings.camera.target = Some(dvec3(5.5, 0.5, 0.0));
    let tree = crate::scene::tests::cart();
    let mut renderer = Renderer::new().unwrap();
    let picture = renderer.render(&tree, &settings).unwrap();
    assert_eq!(renderer.frame.models().mesh_counts(), [1, 1]);
    assert!(picture == renderer.render(&scene(&flattened), &settings).unwrap());
}
