use std::cell::RefCell;

use glam::{DVec2, DVec3, dvec3, uvec2};
use proptest::prelude::*;
use proptest::test_runner::TestRunner;

use super::*;
use crate::choice::Choice;
use crate::render::tests::scene;
use crate::render::{DrawOptions, Overlay, Renderer};
use crate::scene::PictureImages;
use crate::scene::Scene;
use crate::settings::tests::{any_camera, point, seeded};
use crate::settings::{Background, CameraSettings, Cull, Settings, Transform};
use crate::viewing::DepthRange;

fn triangle(corners: &[DVec3]) -> Scene {
    scene(&(corners.iter().map(|DVec3 { x, y, z }| format!("v {x} {y} {z}\n")).collect::<String>() + "f 1 2 3\n"))
}

fn settings(camera: CameraSettings) -> Settings {
    Settings { size: [161, 120], camera, ..Settings::default() }
}

/// Two units from the origin, with the near and far planes close by.
fn close_in(camera: &mut CameraSettings) {
    camera.target = Some(DVec3::ZERO);
    camera.distance = Some(2.0);
    camera.near = Some(1.0);
    camera.far = Some(4.0);
}

fn inspect<T>(scene: &Scene, settings: &Settings, look: impl FnOnce(&Pipeline<'_>) -> T) -> T {
    let world = scene.world(settings);
    look(&Pipeline::new(
        &world,
        world.rig(settings).unwrap().main(),
        settings.viewport(),
        &settings.picture,
        PictureImages::NONE,
        None,
    ))
}

/// How far inside a convex polygon a point is, in pixels; negative outside.
fn depth_inside(polygon: &[DVec2], point: DVec2) -> f64 {
    let edges = || polygon.iter().zip(polygon.iter().cycle().skip(1)).filter(|(a, b)| a.distance(**b) > 1e-9);
    let winding = edges().map(|(a, b)| a.perp_dot(*b)).sum::<f64>().signum();
    edges().map(|(a, b)| (b - a).normalize().perp_dot(point - a) * winding).reduce(f64::min).unwrap_or(-1.0)
}

#[test]
fn a_traced_point_has_the_pixel_and_depth_that_the_gpu_gave_it() {
    let renderer = RefCell::new(Renderer::new().unwrap());
    let cases = (
        any_camera(),
        prop::array::uniform3(point(1.0)),
        point(3.0),
        point(180.0),
        prop::sample::select(DepthRange::ALL),
    );
    let checked = std::cell::Cell::new(0);
    let outcome = TestRunner::new(seeded(60)).run(&cases, |(camera, corners, scale, rotate, range)| {
        let (scene, mut settings) = (triangle(&corners), settings(camera));
        settings.transform = Transform { translate: rotate * 1e3, rotate, scale: scale + scale.signum() * 0.5 };
        settings.picture.depth_range = range;
        let depth = renderer.borrow_mut().render_depth(&scene, &settings).unwrap();
        inspect(&scene, &settings, |pipeline| {
            for (x, y) in (0..161)
                .step_by(5)
                .flat_map(|x| (0..120).step_by(5).map(move |y| (x, y)))
                .filter(|&(x, y)| depth.at(x, y) != 0.0)
            {
                let centre = uvec2(x, y).as_dvec2() + 0.5;
                // The point is found by ray casting, with no matrix product in common with the shader's.
                let Some(hit) = pipeline.world.cast(&pipeline.view.ray(centre), pipeline.picture, &Default::default())
                else {
                    continue;
                };
                let Subject::Point(traced) = pipeline.trace(Probe::Point(hit.local)).unwrap().subject else {
                    unreachable!()
                };
                let (window, frustum) = (traced.window.unwrap(), pipeline.view.frustum);
                let drawn = frustum.clip_from_view(range).project_point3(DVec3::NEG_Z * f64::from(depth.at(x, y)));
                prop_assert!(window.truncate().abs_diff_eq(centre, 1e-4));
                prop_assert!((pipeline.view.window_from_ndc(range).transform_point3(drawn).z - window.z).abs() < 2e-3);
                checked.set(checked.get() + 1);
            }
            Ok(())
        })
    });
    outcome.unwrap();
    assert!(checked.get() > 500, "only {} points were checked", checked.get());
}

#[test]
fn the_clipped_polygon_covers_the_pixels_that_the_hardware_drew() {
    let (renderer, cut) = (RefCell::new(Renderer::new().unwrap()), std::cell::Cell::new(0));
    let outcome = TestRunner::new(seeded(120)).run(
        &(any_camera(), prop::array::uniform3(point(4.0))),
        |(mut camera, corners)| {
            close_in(&mut camera);
            camera.height = camera.implied_projection().is_parallel().then_some(3.0);
            let (scene, mut settings) = (triangle(&corners), settings(camera));
            let Subject::Face(face) =
                inspect(&scene, &settings, |pipeline| pipeline.trace(Probe::Face(1))).unwrap().subject
            else {
                unreachable!()
            };
            // Culling the other side also holds `front_facing` against the hardware.
            settings.picture.cull = if face.front_facing { Cull::Back } else { Cull::Front };
            let depth = renderer.borrow_mut().render_depth(&scene, &settings).unwrap();
            let polygon: Vec<DVec2> = face.clipped.iter().map(|corner| corner.window.unwrap().truncate()).collect();
            for (x, y) in (0..161).flat_map(|x| (0..120).map(move |y| (x, y))) {
                let inside = depth_inside(&polygon, uvec2(x, y).as_dvec2() + 0.5);
                prop_assert!(
                    inside.abs() < 0.05 || (inside > 0.0) == (depth.at(x, y) != 0.0),
                    "pixel {x},{y} is {inside} inside"
                );
            }
            cut.set(cut.get() + usize::from(face.clipped.iter().any(|corner| corner.vertex.is_none())));
            Ok(())
        },
    );
    outcome.unwrap();
    assert!(cut.get() > 50);
}

/// The observer's pixels, held against rays cast on the CPU.
#[derive(Default)]
struct Coverage {
    /// Wholly covered by the GPU.
    drawn: usize,
    /// Wholly covered, though the ray meets nothing.
    stray: usize,
    /// Left empty, though rays all over the pixel meet the model.
    missed: usize,
}

fn coverage(renderer: &mut Renderer, pipeline: &Pipeline<'_>, moment: f64) -> Coverage {
    let size = uvec2(240, 180);
    let picture = Observer::picture(pipeline.picture);
    let mut observer = Observer::new(&pipeline.camera, Step::World);
    observer.moment = moment;
    let (context, _) = observer.shot(pipeline, size, DrawOptions::exact(&picture, PictureImages::NONE), None);
    let bare = Overlay::new(&context.view, DepthRange::Reversed, 1.0);
    let image = renderer.render_view(context, bare).unwrap();
    let mut coverage = Coverage::default();
    for (x, y) in (0..size.x).flat_map(|x| (0..size.y).map(move |y| (x, y))) {
        let hits = |offset: DVec2| observer.pick(pipeline, size, uvec2(x, y).as_dvec2() + offset).is_some();
        let alpha = image.pixel(x, y)[3];
        if alpha == 255 {
            coverage.drawn += 1;
            coverage.stray += usize::from(!hits(DVec2::splat(0.5)));
        } else if alpha == 0 && x % 3 == 0 && y % 3 == 0 {
            coverage.missed += usize::from([DVec2::ZERO, DVec2::X, DVec2::Y, DVec2::ONE].into_iter().all(hits));
        }
    }
    coverage
}

#[test]
fn the_observer_draws_each_moment_where_the_cpu_puts_it_and_nothing_behind_the_eye() {
    let renderer = RefCell::new(Renderer::new().unwrap());
    let drawn = std::cell::Cell::new(0);
    let ahead = "v -.3 -.2 0\nv .3 -.2 .2\nv 0 .3 -.2\nf 1 2 3\n";
    let outcome = TestRunner::new(seeded(40)).run(&(any_camera(), 0.0..Step::LAST), |(mut camera, moment)| {
        close_in(&mut camera);
        let mut settings = settings(camera);
        settings.picture.background = Background::Transparent;
        let covered = |scene: &Scene, moment: f64| {
            inspect(scene, &settings, |pipeline| coverage(&mut renderer.borrow_mut(), pipeline, moment))
        };
        let found = covered(&scene(ahead), moment);
        prop_assert_eq!(found.stray, 0);
        prop_assert_eq!(found.missed, 0);
        drawn.set(drawn.get() + usize::from(found.drawn > 0));
        prop_assert!(covered(&scene(ahead), 0.0).drawn > 0);
        let view = inspect(&scene(ahead), &settings, |pipeline| pipeline.view);
        let behind = [dvec3(-5.0, -5.0, 0.1), dvec3(5.0, -5.0, 3.0), dvec3(0.0, 5.0, 9.0)]
            .map(|p| view.world_from_view.transform_point3(p));
        prop_assert!(view.frustum.is_parallel() || covered(&triangle(&behind), Step::Ndc.moment()).drawn == 0);
        Ok(())
    });
    outcome.unwrap();
    // A few cameras see the triangle edge-on.
    assert!(drawn.get() >= 30, "only {} moments drew anything", drawn.get());
}

#[test]
fn only_faces_that_the_camera_sees_from_behind_are_tinted_at_every_stage() {
    let mut renderer = Renderer::new().unwrap();
    let corners = "v -1 -1 0\nv 1 -1 0\nv 0 1 0\n";
    for (elements, mirror, tinted) in
        [("f 1 2 3", 1.0, false), ("f 1 2 3", -1.0, false), ("f 3 2 1", -1.0, true), ("p 1 2 3", 1.0, false)]
    {
        let mut settings = settings(CameraSettings { azimuth: Some(10.0), ..Default::default() });
        settings.transform.scale.x = mirror;
        settings.picture.background = Background::Transparent;
        for &step in Step::ALL {
            let image = inspect(&scene(&format!("{corners}{elements}\n")), &settings, |pipeline| {
                let picture = Observer::picture(pipeline.picture);
                let (context, _) = Observer::new(&pipeline.camera, step).shot(
                    pipeline,
                    uvec2(160, 120),
                    DrawOptions::exact(&picture, PictureImages::NONE),
                    None,
                );
                let bare = Overlay::new(&context.view, DepthRange::Reversed, 1.0);
                renderer.render_view(context, bare).unwrap()
            });
            assert!(image.rgba().iter().any(|&byte| byte != 0), "{elements} draws nothing at {step:?}");
            let blue = image.rgba().as_chunks().0.iter().any(|&[red, _, blue, _]| blue.saturating_sub(red) > 30);
            assert_eq!(blue, tinted, "{elements} under {mirror} at {step:?}");
        }
    }
}

#[test]
fn the_census_counts_each_face_once() {
    let at = |x: f64, z: f64, order: &str| format!("v {x} 0 {z}\nv {} 0 {z}\nv {x} .5 {z}\nf {order}\n", x + 0.5);
    let faces =
        [at(0.0, 0.0, "-3 -2 -1"), at(0.0, 0.1, "-1 -2 -3"), at(1.2, 0.0, "-3 -2 -1"), at(9.0, 0.0, "-3 -2 -1")];
    let mut settings = settings(CameraSettings {
        eye: Some(DVec3::Z),
        target: Some(DVec3::ZERO),
        fov: Some(90.0),
        ..Default::default()
    });
    settings.picture.cull = Cull::Back;
    let census = inspect(&scene(&faces.concat()), &settings, Census::of);
    assert_eq!(census, Census { inside: 2, cut: 1, outside: 1, back_facing: 1, culled: 1, ..Census::default() });
}

#[test]
fn copied_matrices_are_in_each_languages_own_order() {
    let value = glam::DMat4::from_translation(dvec3(1.0, 2.0, 3.0));
    let matrix = Matrix { name: "m", symbol: "M", role: "", value, order: 4 };
    assert!(matrix.source(Language::NumPy).contains("[1.0, 0.0, 0.0, 1.0],\n    [0.0, 1.0, 0.0, 2.0]"));
    for language in [Language::Rust, Language::Wgsl, Language::Glsl] {
        assert!(matrix.source(language).contains("0.0, 0.0, 1.0, 0.0,\n    1.0, 2.0, 3.0, 1.0"));
    }
    wgpu::naga::front::wgsl::parse_str(&matrix.source(Language::Wgsl)).unwrap();
}

#[test]
fn faces_and_vertices_are_numbered_on_through_a_tree() {
    let mut scene = crate::scene::tests::cart();
    scene.hide(&["wheel (1)".to_owned()]);
    let settings = Settings::default();
    let world = scene.world(&settings);
    let rig = world.rig(&settings).unwrap();
    let trace = |probe| {
        let followed = instance_probed(&world, None, probe);
        Pipeline::new(&world, rig.main(), settings.viewport(), &settings.picture, PictureImages::NONE, followed)
            .trace(probe)
    };
    let Subject::Face(last) = trace(Probe::Face(12)).unwrap().subject else { panic!("not a face") };
    assert_eq!(last.part, "post");
    assert_eq!(last.corners.iter().map(|corner| corner.vertex).collect::<Vec<_>>(), [21, 23, 24].map(Some));
    let Subject::Point(vertex) = trace(Probe::Vertex(23)).unwrap().subject else { panic!("not a point") };
    assert_eq!([vertex.model.x, vertex.world.x], [1.0, 11.0]);
    assert!(trace(Probe::Face(3)).unwrap().verdict.contains("switched off"));
    assert!(trace(Probe::Face(13)).unwrap_err().contains("has 12"));
    assert!(trace(Probe::Vertex(0)).unwrap_err().contains("1 to 24"));
}

#[test]
fn what_a_wall_hides_is_counted_and_boxed() {
    let wall = "o wall\nv -4 -4 1\nv 4 -4 1\nv 4 4 1\nv -4 4 1\nf 1 2 3 4\n";
    let scene = scene(&format!("{wall}o behind\nv -1 -1 -2\nv 1 -1 -1\nv 0 1 -1\nf 5 6 7\n"));
    let mut settings = Settings::default();
    settings.camera.eye = Some(dvec3(0.0, 0.0, 20.0));
    let census = inspect(&scene, &settings, Census::of);
    assert_eq!((census.inside, census.occluded_parts, census.occluded_triangles), (2, 1, 1));

    let violet_pixels = |box_occluded: bool| {
        inspect(&scene, &settings, |pipeline| {
            let mut observer = Observer::new(&pipeline.camera, Step::World);
            observer.box_occluded = box_occluded;
            let picture = Observer::picture(pipeline.picture);
            let (context, overlay) =
                observer.shot(pipeline, [400, 300].into(), DrawOptions::exact(&picture, PictureImages::NONE), None);
            let image = crate::Renderer::new().unwrap().render_view(context, overlay).unwrap();
            let is_violet = |&&[red, green, blue, _]: &&[u8; 4]| red > green.saturating_add(10) && blue > red;
            image.rgba().as_chunks().0.iter().filter(is_violet).count()
        })
    };
    assert_eq!(violet_pixels(false), 0);
    assert!(violet_pixels(true) > 30);
}
