use std::cell::RefCell;

use glam::{DVec3, dvec3};
use proptest::prelude::*;
use proptest::test_runner::TestRunner;

use super::*;
use crate::render::culling::cull;
use crate::render::gpu::{Gpu, Profile};
use crate::render::resources::MeshLayouts;
use crate::render::tests::{renderer_with, scene, two_rough_sheets};
use crate::render::{DrawOptions, ViewContext};
use crate::scene::{PictureImages, Scene};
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

fn with_list(scene: &Scene, settings: &Settings, check: impl FnOnce(DrawList)) {
    let mut gpu = Gpu::headless().unwrap();
    gpu.profile = Profile { culls_small_triangles: true, ..Profile::SOFTWARE };
    let world = scene.world(settings);
    let view = world.view(world.rig(settings).unwrap().main(), settings.size.into());
    let context = ViewContext::unlit(&world, view, DrawOptions::exact(&settings.picture, PictureImages::NONE));
    let list = ListBuilder::new(&gpu, &MeshLayouts::new(&gpu)).build(&context, &cull(&context, &gpu), ListKind::Colour);
    check(list.unwrap());
}

#[test]
fn copies_share_draw_calls_however_they_are_mixed() {
    let two_kinds = copies(&[GEM, &GEM.replace("v 0 1 0", "v 0 0.5 0")], 30, 6.0);
    with_list(&two_kinds, &one_sample(), |list| {
        // Mirrored copies wind the other way, and so need a call of their own.
        assert_eq!((list.stats.draw_calls, list.stats.triangles), (4, 900 * 8));
    });
}

#[test]
fn small_meshes_share_their_buffers_and_look_as_they_would_apart() {
    let tiles: Vec<String> =
        (1..=25).map(|index| GEM.replace("v 0 1 0", &format!("v 0 {} 0", f64::from(index) / 25.0))).collect();
    let all = copies(&tiles.iter().map(String::as_str).collect::<Vec<_>>(), 5, 3.0);
    with_list(&all, &one_sample(), |list| {
        let buffers = |index: usize| &list.queues.opaque[index].mesh.chunks[0];
        assert!((1..25).all(|index| buffers(index).has_buffers_of(buffers(0))));
    });
    // A mesh that was uploaded for an earlier picture is not packed.
    let [mut packed, mut apart] = [(); 2].map(|()| renderer_with(|_| {}));
    for node in all.nodes() {
        let mut alone = Scene::default();
        alone.add(node.clone());
        apart.render(&alone, &one_sample()).unwrap();
    }
    assert!(packed.render(&all, &one_sample()).unwrap() == apart.render(&all, &one_sample()).unwrap());
}

#[test]
fn culling_and_joining_change_no_pixel_even_of_faces_in_one_plane() {
    // The tiles overlap, so that the order decides which is seen.
    let scenes = [copies(&[GEM, TILE], 12, 1.3), copies(&[TILE, TILE, GEM], 14, 3.0)];
    let renderers = RefCell::new([(usize::MAX, 1 << 20), (0, 0)].map(|(to_occlude, per_call)| {
        renderer_with(|gpu| {
            gpu.profile.fewest_triangles_to_occlude = to_occlude;
            gpu.profile.triangles_per_call = per_call;
        })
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
fn translucent_copies_share_a_call_however_they_are_turned() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("gem.obj"), format!("mtllib gem.mtl\nusemtl clear\n{GEM}")).unwrap();
    std::fs::write(folder.path().join("gem.mtl"), "newmtl clear\nd 0.4\n").unwrap();
    let gem = crate::load(folder.path().join("gem.obj")).unwrap().scene;
    let mut row = Scene::default();
    for index in 0..40 {
        let mut copy = gem.clone();
        copy.nodes_mut()[0].transform.translate.z = f64::from(index) * 0.3;
        copy.nodes_mut()[0].transform.rotate.y = f64::from(index) * 25.0;
        row.append(copy);
    }
    with_list(&row, &one_sample(), |list| assert_eq!(list.stats.draw_calls, 1));
}

#[test]
fn tiny_copies_lose_only_the_triangles_that_cover_no_sample() {
    let field = copies(&[GEM], 125, 6.0);
    let mut settings = one_sample();
    with_list(&field, &settings, |list| {
        let kept: usize = list.queues.opaque.iter().map(|call| call.elements.len() / 3 * call.records.len()).sum();
        assert!((1..list.stats.triangles / 2).contains(&kept), "{kept}");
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
        with_list(&sheets, settings, |list| count = list.queues.opaque.iter().map(|call| call.elements.len()).sum());
        count
    };
    let nearest_only = sent(&settings);
    settings.picture.section = Some([0.0, 0.0, 1.0, 30.0]);
    assert!(nearest_only > 0 && nearest_only * 3 < sent(&settings) * 2, "{nearest_only}");
}
