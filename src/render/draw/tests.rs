use std::cell::RefCell;

use glam::{DVec3, dvec3};
use proptest::prelude::*;
use proptest::test_runner::TestRunner;

use super::*;
use crate::render::gpu::Gpu;
use crate::render::resources::{MeshLayouts, ModelCache};
use crate::render::tests::{renderer_with, scene, two_rough_sheets};
use crate::render::{DrawOptions, ViewContext};
use crate::scene::PictureImages;
use crate::scene::Scene;
use crate::settings::tests::{any_camera, seeded};
use crate::settings::{Cull, Settings};

const GEM: &str = "v 1 0 0 1 0 0\nv -1 0 0 0 1 0\nv 0 1 0 0 0 1\nv 0 -1 0 1 1 0\nv 0 0 1 0 1 1\nv 0 0 -1 1 0 1\n\
    f 1 3 5\nf 3 2 5\nf 2 4 5\nf 4 1 5\nf 3 1 6\nf 2 3 6\nf 4 2 6\nf 1 4 6\n";
const TILE: &str = "v -1 0 -1 1 0 0\nv -1 0 1 0 1 0\nv 1 0 1 0 0 1\nv 1 0 -1 1 1 1\nf 1 2 3 4\nl 1 3\n";

/// Copies of the models in turn, in rows of `side`, each turned and stretched in its own way.
fn copies(models: &[&str], side: usize, spacing: f64) -> Scene {
    let models: Vec<Scene> = models.iter().map(|text| scene(text)).collect();
    let mut all = Scene::default();
    for index in 0..side * side {
        let mut copy = models[index % models.len()].clone();
        let transform = &mut copy.nodes_mut()[0].transform;
        let place = dvec3((index % side) as f64, 0.0, (index / side) as f64);
        transform.translate = (place - dvec3(0.5, 0.0, 0.5) * side as f64) * spacing;
        transform.rotate.y = index as f64 * 37.0;
        transform.scale = dvec3(if index % 7 == 0 { -1.0 } else { 1.0 }, 0.5 + (index % 3) as f64, 1.0);
        all.append(copy);
    }
    all
}

fn one_sample() -> Settings {
    let mut settings = Settings { size: [200, 150], ..Settings::default() };
    settings.picture.samples = 1;
    settings
}

fn with_list(scene: &Scene, settings: &Settings, check: impl FnOnce(&ViewContext<'_>, DrawList)) {
    let mut gpu = Gpu::headless().unwrap();
    gpu.profile.culls_small_triangles = true;
    let world = scene.world(settings);
    let view = world.view(world.rig(settings).unwrap().main(), settings.size.into());
    let context = ViewContext::unlit(&world, view, DrawOptions::exact(&settings.picture, PictureImages::NONE));
    let list = build_draw_list(&gpu, &MeshLayouts::new(&gpu), &mut ModelCache::default(), &context, ListKind::Colour);
    check(&context, list.unwrap());
}

#[test]
fn copies_share_draw_calls_however_they_are_mixed() {
    let two_kinds = copies(&[GEM, &GEM.replace("v 0 1 0", "v 0 0.5 0")], 30, 6.0);
    with_list(&two_kinds, &one_sample(), |_, list| {
        // Mirrored copies wind the other way, and so need a call of their own.
        assert_eq!((list.stats.draw_calls, list.stats.triangles), (4, 900 * 8));
    });
}

#[test]
fn opaque_things_that_are_apart_are_drawn_from_near_to_far() {
    with_list(&copies(&[GEM; 9], 3, 6.0), &one_sample(), |context, list| {
        // The uniforms are in the order of the instances, from back to front.
        let instances = sort::instances_back_to_front(context);
        let distance = |call: &call::DrawCall| {
            let instance = &context.world.instances[instances[call.instance as usize]];
            context.view.distance_of(instance.world_from_model.w_axis.truncate())
        };
        assert_eq!(list.queues.opaque.len(), 9);
        assert!(list.queues.opaque.iter().map(distance).is_sorted());
    });
}

#[test]
fn order_and_instancing_change_no_pixel_even_of_faces_in_one_plane() {
    // The tiles overlap, so that the order decides which is seen.
    let scenes = [copies(&[GEM, TILE], 12, 1.3), copies(&[TILE, TILE, GEM], 14, 3.0)];
    let renderers = RefCell::new([true, false].map(|skips| {
        renderer_with(|gpu| gpu.profile.fewest_triangles_to_occlude = if skips { 0 } else { usize::MAX })
    }));
    let cases = (any_camera(), 0..2usize, any::<[bool; 3]>(), prop::sample::select(&[1, 1, 4]));
    let outcome =
        TestRunner::new(seeded(16)).run(&cases, |(camera, scene, [is_from_above, edges, shadows], samples)| {
            let mut settings = Settings { size: [200, 150], camera, ..Settings::default() };
            if is_from_above {
                settings.camera = Default::default();
                settings.camera.eye = Some(DVec3::Y * 30.0);
                settings.camera.target = Some(DVec3::ZERO);
                settings.camera.up = Some(DVec3::Z);
            }
            settings.picture.samples = samples;
            settings.picture.edges = edges;
            settings.picture.shadows = shadows && edges;
            let [joined, apart] = renderers.borrow_mut().each_mut().map(|renderer| {
                let ids = renderer.render_ids(&scenes[scene], &settings).unwrap();
                (renderer.render(&scenes[scene], &settings).unwrap(), ids.ids().to_vec())
            });
            prop_assert!(joined == apart);
            Ok(())
        });
    outcome.unwrap();
}

#[test]
fn translucent_copies_that_are_turned_alike_share_a_call_and_look_the_same() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("gem.obj"), format!("mtllib gem.mtl\nusemtl clear\n{GEM}")).unwrap();
    std::fs::write(folder.path().join("gem.mtl"), "newmtl clear\nd 0.4\n").unwrap();
    let gem = crate::load(folder.path().join("gem.obj")).unwrap().scene;
    for (turn, draw_calls) in [(0.0, 1), (25.0, 40)] {
        let mut row = Scene::default();
        for index in 0..40 {
            let mut copy = gem.clone();
            copy.nodes_mut()[0].transform.translate.z = f64::from(index) * 0.3;
            copy.nodes_mut()[0].transform.rotate.y = f64::from(index) * turn;
            row.append(copy);
        }
        with_list(&row, &one_sample(), |_, list| assert_eq!(list.stats.draw_calls, draw_calls));
        let [mut joined, mut apart] = [true, false].map(|skips| {
            renderer_with(|gpu| gpu.profile.fewest_triangles_to_occlude = if skips { 0 } else { usize::MAX })
        });
        assert!(joined.render(&row, &one_sample()).unwrap() == apart.render(&row, &one_sample()).unwrap());
    }
}

#[test]
fn tiny_copies_lose_only_the_triangles_that_cover_no_sample() {
    let field = copies(&[GEM], 125, 6.0);
    let mut settings = one_sample();
    with_list(&field, &settings, |_, list| {
        let survivors = list.queues.opaque.iter().filter_map(|call| call.survivors.as_ref());
        let kept: u32 = survivors.flat_map(|survivors| &survivors.counts).sum();
        assert!((1..list.stats.triangles / 2).contains(&(kept as usize / 3)), "{kept}");
    });
    let [mut thinned, mut whole] =
        [true, false].map(|culls| renderer_with(|gpu| gpu.profile.culls_small_triangles = culls));
    for (samples, cull, elevation) in
        [(1, Cull::None, 50.0), (1, Cull::None, 4.0), (1, Cull::Front, 20.0), (4, Cull::None, 30.0)]
    {
        settings.picture.samples = samples;
        settings.picture.cull = cull;
        settings.camera.elevation = Some(elevation);
        assert!(thinned.render(&field, &settings).unwrap() == whole.render(&field, &settings).unwrap());
    }
}

#[test]
fn small_triangles_behind_others_are_left_out_unless_they_can_be_seen() {
    let sheets = two_rough_sheets();
    let mut settings = one_sample();
    settings.camera.height = Some(400.0);
    settings.camera.azimuth = Some(3.0);
    settings.camera.roll = Some(7.0);
    settings.camera.elevation = Some(2.0);
    let sent = |settings: &Settings| {
        let mut count = 0;
        with_list(&sheets, settings, |_, list| count = list.queues.opaque.iter().map(|call| call.range.len()).sum());
        count
    };
    let nearest_only = sent(&settings);
    settings.picture.section = Some([0.0, 0.0, 1.0, 30.0]);
    assert!(nearest_only > 0 && nearest_only * 3 < sent(&settings) * 2, "{nearest_only}");
}
