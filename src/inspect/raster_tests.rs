use std::cell::{Cell, RefCell};

use glam::{DVec2, DVec3, dvec2, dvec3};
use proptest::prelude::*;
use proptest::test_runner::TestRunner;

use super::coverage::Coverage;
use super::*;
use crate::render::Renderer;
use crate::render::tests::scene;
use crate::scene::PictureImages;
use crate::scene::Scene;
use crate::settings::tests::seeded;
use crate::settings::{Background, Settings};
use crate::viewing::DepthRange;

const SIDE: u32 = 16;

/// From the origin down -z, with sides at 45 degrees.
fn settings() -> Settings {
    let mut settings = Settings { size: [SIDE; 2], ..Settings::default() };
    settings.camera.eye = Some(DVec3::ZERO);
    settings.camera.target = Some(DVec3::NEG_Z);
    settings.camera.fov = Some(90.0);
    settings.camera.near = Some(0.5);
    settings.camera.far = Some(10.0);
    settings.picture.background = Background::Transparent;
    settings
}

/// Each corner is a place in the picture, and a distance.
fn triangle(corners: [DVec3; 3]) -> Scene {
    let mut text = String::new();
    for corner in corners {
        let across = (corner.truncate() / f64::from(SIDE) * 2.0 - 1.0) * corner.z;
        text += &format!("v {} {} {}\n", across.x, -across.y, -corner.z);
    }
    scene(&(text + "f 1 2 3\n"))
}

fn raster(scene: &Scene, settings: &Settings, probe: Option<Probe>) -> Option<Raster> {
    let world = scene.world(settings);
    let rig = world.rig(settings).unwrap();
    let pipeline = Pipeline::new(&world, rig.main(), settings.viewport(), &settings.picture, PictureImages::NONE, None);
    let traced = probe.map(|probe| pipeline.trace(probe).unwrap().subject);
    Raster::of(&pipeline, traced.as_ref())
}

#[test]
fn the_covered_samples_are_those_that_the_gpu_covers() {
    let renderer = RefCell::new(Renderer::new().unwrap());
    // Corners on a coarse lattice put many samples on edges, but only once snapping has undone the nudge.
    let corner = (1..15u32, 1..15u32, -0.0012..0.0012, 1.0..5.0);
    let cases = (prop::array::uniform3(corner), any::<bool>());
    let kept_ties = Cell::new(0);
    let dropped_ties = Cell::new(0);
    let outcome = TestRunner::new(seeded(80)).run(&cases, |(corners, multisampled)| {
        let mut settings = settings();
        settings.picture.samples = if multisampled { 4 } else { 1 };
        let offset = if multisampled { dvec2(0.375, 0.125) } else { DVec2::splat(0.5) };
        let scene = triangle(corners.map(|(x, y, nudge, distance): (u32, u32, f64, f64)| {
            (dvec2(x.into(), y.into()) + offset + nudge).extend(distance)
        }));
        let Some(raster) = raster(&scene, &settings, Some(Probe::Face(1))) else { return Ok(()) };
        let image = renderer.borrow_mut().render(&scene, &settings).unwrap();
        for (x, y) in (0..SIDE).flat_map(|x| (0..SIDE).map(move |y| (x, y))) {
            let mut covered = 0;
            for offset in raster.sample_offsets {
                let coverage = raster.triangle.coverage(dvec2(x.into(), y.into()) + offset);
                covered += usize::from(coverage.is_covered());
                kept_ties.set(kept_ties.get() + u32::from(coverage == Coverage::OnTopLeftEdge));
                dropped_ties.set(dropped_ties.get() + u32::from(coverage == Coverage::OnOtherEdge));
            }
            let drawn = f64::from(image.pixel(x, y)[3]) / 255.0 * raster.sample_offsets.len() as f64;
            prop_assert_eq!(covered, drawn.round() as usize, "at {}, {}", x, y);
        }
        Ok(())
    });
    outcome.unwrap();
    assert!(kept_ties.get() > 50 && dropped_ties.get() > 50, "{kept_ties:?} and {dropped_ties:?}");
}

#[test]
fn halfway_across_the_screen_is_a_quarter_of_the_way_to_a_corner_three_times_as_far() {
    let scene = triangle([dvec3(2.0, 2.0, 1.0), dvec3(14.0, 2.0, 3.0), dvec3(2.0, 14.0, 1.0)]);
    for probe in [None, Some(Probe::Face(1)), Some(Probe::Vertex(2)), Some(Probe::Point(dvec3(-0.5, 0.5, -1.0)))] {
        let weights = raster(&scene, &settings(), probe).unwrap().triangle.weights(dvec2(8.0, 2.0)).unwrap();
        assert!(weights.screen.abs_diff_eq(dvec3(0.5, 0.5, 0.0), 1e-6), "{weights:?}");
        assert!(weights.perspective.abs_diff_eq(dvec3(0.75, 0.25, 0.0), 1e-6), "{weights:?}");
    }
}

#[test]
fn a_triangle_behind_the_eye_has_no_pixels() {
    let scene = triangle([dvec3(2.0, 2.0, -1.0), dvec3(14.0, 2.0, -3.0), dvec3(2.0, 14.0, -1.0)]);
    assert!(raster(&scene, &settings(), Some(Probe::Face(1))).is_none());
}

#[test]
fn the_clip_caption_gives_the_chosen_inequalities() {
    assert!(Step::Clip.caption(false, DepthRange::OpenGl).contains("-w ≤ z ≤ w"));
    assert!(Step::Clip.caption(false, DepthRange::WebGpu).contains("0 ≤ z ≤ w"));
    assert!(Step::Clip.caption(true, DepthRange::Reversed).contains("0 ≤ z ≤ w"));
}
