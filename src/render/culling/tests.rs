use std::cell::{Cell, RefCell};
use std::fmt::Write;

use glam::{DVec3, dvec3};
use proptest::prelude::*;
use proptest::test_runner::TestRunner;

use super::*;
use crate::render::tests::{renderer_with, scene};
use crate::render::{DrawOptions, ViewContext};
use crate::scene::{PictureImages, Scene};
use crate::settings::tests::{any_camera, seeded};
use crate::settings::{AlphaMode, Cull, Settings, Shading};
use crate::viewing::{Bounds, DepthBuffer};

const BOX_FACES: &str = "f -8 -6 -5 -7\nf -4 -3 -1 -2\nf -8 -7 -3 -4\nf -6 -2 -1 -5\nf -8 -4 -2 -6\nf -7 -5 -1 -3\n";

fn cuboid(centre: DVec3, half: DVec3) -> String {
    let corners = Bounds { min: centre - half, max: centre + half }.corners();
    corners.map(|corner| format!("v {} {} {}\n", corner.x, corner.y, corner.z)).concat() + BOX_FACES
}

fn room_with_a_chest() -> Scene {
    scene(&format!("o room\n{}o chest\n{}", cuboid(DVec3::ZERO, DVec3::splat(4.0)), cuboid(DVec3::ZERO, DVec3::ONE)))
}

fn stats(scene: &Scene, settings: &Settings) -> CullStats {
    let world = scene.world(settings);
    let view = world.view(world.rig(settings).unwrap().main(), settings.size.into());
    let options = DrawOptions::exact(&settings.picture, PictureImages::NONE);
    find_occluded(&ViewContext::unlit(&world, view, options), |_, _| {})
}

#[test]
fn a_closed_room_hides_what_is_in_it_across_its_corners_and_diagonals() {
    let scene = room_with_a_chest();
    let mut settings = Settings::default();
    for (azimuth, cull) in [(0.0, Cull::None), (45.0, Cull::None), (200.0, Cull::Back)] {
        settings.camera.azimuth = Some(azimuth);
        settings.picture.cull = cull;
        let expected = CullStats { parts_drawn: 1, parts_outside: 0, parts_occluded: 1, triangles_occluded: 12 };
        assert_eq!(stats(&scene, &settings), expected);
    }
}

#[test]
fn nothing_is_occluded_by_a_surface_that_can_be_seen_through() {
    let scene = room_with_a_chest();
    let changes: [fn(&mut Settings); 5] = [
        |settings| settings.picture.cull = Cull::Front,
        |settings| settings.picture.wireframe = true,
        |settings| settings.picture.shading = Shading::Overdraw,
        |settings| settings.picture.section = Some([0.0, 0.0, 1.0, 0.0]),
        |settings| {
            settings.camera.eye = Some(dvec3(0.0, 0.0, 10.0));
            settings.camera.near = Some(7.0);
        },
    ];
    for change in changes {
        let mut settings = Settings::default();
        change(&mut settings);
        assert_eq!(stats(&scene, &settings).triangles_occluded, 0, "{settings:?}");
    }

    let folder = tempfile::tempdir().unwrap();
    let walls = cuboid(DVec3::ZERO, DVec3::splat(4.0));
    let text = format!("mtllib m.mtl\no chest\n{}o room\nusemtl pane\n{walls}", cuboid(DVec3::ZERO, DVec3::ONE));
    std::fs::write(folder.path().join("m.obj"), text).unwrap();
    std::fs::write(folder.path().join("m.mtl"), "newmtl pane\nd 0.5\n").unwrap();
    let glazed = crate::load(folder.path().join("m.obj")).unwrap().scene;
    let mut settings = Settings::default();
    assert_eq!(stats(&glazed, &settings).parts_occluded, 0);
    settings.picture.alpha = Some(AlphaMode::Opaque);
    assert_eq!(stats(&glazed, &settings).parts_occluded, 1);
}

#[test]
fn a_slit_far_narrower_than_a_pixel_is_not_taken_for_wall() {
    let wall = |gap: f64| {
        let [left, right] = [-2.0 - gap, 2.0 + gap].map(|x| {
            let [low, high] = [x - 2.0, x + 2.0];
            format!("v {low} -4 2\nv {high} -4 2\nv {high} 4 2\nv {low} 4 2\nf -4 -3 -2 -1\n")
        });
        scene(&format!("o wall\n{left}{right}o chest\n{}", cuboid(DVec3::ZERO, DVec3::ONE)))
    };
    let mut settings = Settings::default();
    settings.camera.eye = Some(dvec3(0.3, 0.0, 14.0));
    assert_eq!([0.0, 1e-5].map(|gap| stats(&wall(gap), &settings).parts_occluded), [1, 0]);
}

/// Nine houses on a floor, each with a heap of small crates, some of which poke out. Some lack a wall.
fn village(has_parts: bool) -> Scene {
    let mut text = cuboid(dvec3(0.0, -0.6, 0.0), dvec3(2.0, 0.1, 2.0));
    for house in 0..9 {
        let centre = dvec3(f64::from(house % 3 - 1), 0.0, f64::from(house / 3 - 1)) * 1.3;
        let name = |part: String| if has_parts { format!("o {part}\n") } else { String::new() };
        text += &name(format!("house {house}"));
        let walls = cuboid(centre, DVec3::splat(0.5));
        text += if house % 4 == 1 { walls.trim_end().rsplit_once('f').unwrap().0 } else { &walls };
        for index in 0..160 {
            if index % 20 == 0 {
                text += &name(format!("crates {house} {index}"));
            }
            let heap = DVec3::splat(f64::from(index / 20 + house)) * dvec3(1.7, 2.3, 3.1);
            let scatter = DVec3::splat(f64::from(index)) * dvec3(0.7, 1.9, 2.9);
            let spread = if has_parts { 0.47 } else { 0.2 };
            let place = centre + heap.map(f64::sin) * spread + scatter.map(f64::sin) * 0.03;
            write!(text, "{}", cuboid(place, DVec3::splat(0.02))).unwrap();
        }
    }
    scene(&text)
}

#[test]
fn occlusion_culling_changes_no_pixel_no_depth_and_no_id() {
    let villages = [village(true), village(false)];
    let renderers = RefCell::new([true, false].map(|skips| {
        renderer_with(|gpu| gpu.profile.fewest_triangles_to_occlude = if skips { 0 } else { usize::MAX })
    }));
    let culled_cases = [Cell::new(0), Cell::new(0)];
    let buffers = &[DepthBuffer::FloatReversed, DepthBuffer::FloatReversed, DepthBuffer::Bits16, DepthBuffer::Float];
    let pictures = (
        prop::sample::select(&[1, 4]),
        prop::sample::select(&[Cull::None, Cull::None, Cull::Back, Cull::Front]),
        prop::sample::select(buffers),
        prop::bool::weighted(0.2),
    );
    let cases = (any_camera(), 0.5..6.0, 0..2usize, any::<bool>(), pictures);
    let outcome = TestRunner::new(seeded(48)).run(&cases, |(camera, distance, village, is_mirrored, picture)| {
        let mut settings = Settings { size: [241, 180], camera, ..Settings::default() };
        settings.camera.distance = Some(distance);
        settings.camera.target = Some(DVec3::ZERO);
        settings.transform.scale.x = if is_mirrored { -1.0 } else { 1.0 };
        (settings.picture.samples, settings.picture.cull, settings.picture.depth_buffer, settings.picture.edges) =
            picture;
        let scene = &villages[village];
        let [culled, whole] = renderers.borrow_mut().each_mut().map(|renderer| {
            let depth = renderer.render_depth(scene, &settings).unwrap();
            let ids = renderer.render_ids(scene, &settings).unwrap();
            (renderer.render(scene, &settings).unwrap(), depth.distances().to_vec(), ids.ids().to_vec())
        });
        prop_assert!(culled == whole);
        let count = &culled_cases[village];
        count.set(count.get() + usize::from(stats(scene, &settings).triangles_occluded > 0));
        Ok(())
    });
    outcome.unwrap();
    assert!(culled_cases.iter().all(|count| count.get() >= 6), "{culled_cases:?}");
}
