//! Pictures that are drawn to a budget.

use std::sync::Arc;

use glam::{DMat4, DVec3, dvec3};

use super::capture::Texels;
use super::tests::{renderer_with, scene};
use super::*;
use crate::scene::PictureImages;
use crate::scene::tests::{mesh, node, scene_of};
use crate::scene::{DetailPlan, DetailView, Scene, World};
use crate::settings::{Settings, Shading};

const SIDE: i32 = 200;

fn hill_points() -> String {
    let height = |x: f64, y: f64| (x * 0.1).sin() * 4.0 + (x * 0.9).sin() * (y * 0.7).cos();
    let vertex = |i: i32| format!("v {} {} {}\n", i % SIDE, i / SIDE, height((i % SIDE).into(), (i / SIDE).into()));
    (0..SIDE * SIDE).map(vertex).collect()
}

/// 79,202 triangles, in the parts `south` and `north`.
fn hills() -> String {
    let quads = |rows: std::ops::Range<i32>| -> String {
        let firsts = (rows.start * SIDE + 1..rows.end * SIDE).filter(|i| i % SIDE != 0);
        firsts.map(|i| format!("f {i} {} {} {}\n", i + 1, i + SIDE + 1, i + SIDE)).collect()
    };
    format!("{}g south\n{}g north\n{}", hill_points(), quads(0..SIDE / 2), quads(SIDE / 2..SIDE - 1))
}

fn simplified(text: &str) -> Scene {
    let scene = scene(text);
    scene.nodes()[0].model().unwrap().simplify();
    scene
}

fn looking(eye: DVec3, target: DVec3) -> Settings {
    let mut settings = Settings { size: [200, 150], ..Settings::default() };
    settings.camera.eye = Some(eye);
    settings.camera.target = Some(target);
    settings.camera.fov = Some(35.0);
    settings.picture.samples = 1;
    settings
}

fn from_afar() -> Settings {
    looking(dvec3(100.0, 100.0, 400.0), dvec3(100.0, 100.0, 0.0))
}

fn from_close_by() -> Settings {
    looking(dvec3(60.0, 60.0, 30.0), dvec3(60.0, 60.0, 0.0))
}

struct Drawn {
    pixels: Vec<u8>,
    stats: DrawStats,
}

impl Drawn {
    /// The mean, over all bytes.
    fn difference(&self, other: &Self) -> f64 {
        let gaps = self.pixels.iter().zip(&other.pixels).map(|(a, b)| f64::from(a.abs_diff(*b)));
        gaps.sum::<f64>() / self.pixels.len() as f64
    }

    /// How many pixels differ from the top left one.
    fn covered(&self) -> usize {
        self.pixels.chunks(4).filter(|pixel| **pixel != self.pixels[..4]).count()
    }
}

fn draw_with(renderer: &mut Renderer, world: &World, settings: &Settings, options: DrawOptions<'_>) -> Drawn {
    let rig = settings.rig(&world.hull).unwrap();
    let target = renderer.gpu.target("test", settings.size.into(), wgpu::TextureFormat::Rgba8UnormSrgb, 1);
    let stats = renderer.draw_camera(world, rig.main(), settings, options, &target).unwrap().0;
    let mut capture =
        Capture::new(&renderer.gpu, settings.size.into(), Outputs::COLOUR, settings.picture.background).unwrap();
    capture.add(&target, Texels::Colours, &[glam::UVec2::ZERO]).unwrap();
    Drawn { pixels: capture.finish().unwrap().take_image().rgba().to_vec(), stats }
}

fn draw(renderer: &mut Renderer, scene: &Scene, settings: &Settings, detail: f64) -> Drawn {
    draw_with(
        renderer,
        &scene.world(settings),
        settings,
        DrawOptions { detail, ..DrawOptions::exact(&settings.picture, PictureImages::NONE) },
    )
}

#[test]
fn a_cut_keeps_to_its_budget_and_uses_most_of_it() {
    let scene = simplified(&hills());
    let mut renderer = Renderer::new().unwrap();
    for budget in [2000, 9000, 70_000] {
        let stats = draw(&mut renderer, &scene, &from_afar(), budget as f64 / 79_202.0).stats;
        assert!((budget * 2 / 3..=budget).contains(&stats.triangles), "{stats:?} for {budget}");
        assert_eq!(stats.spending.unwrap().elements, stats.triangles);
    }
}

#[test]
fn from_close_by_a_cut_is_far_more_exact_than_a_whole_level_of_the_same_size() {
    let scene = simplified(&hills());
    let mut renderer = Renderer::new().unwrap();
    let mut settings = from_close_by();
    settings.picture.shading = Shading::Normals;
    let exact = draw(&mut renderer, &scene, &settings, 1.0);
    let cut = draw(&mut renderer, &scene, &settings, 0.05);

    let world = scene.world(&settings);
    let plan = DetailPlan::new(&world, &DetailView::even(1.0), 79_202 / 20);
    let options = DrawOptions { plan: Some(&plan), ..DrawOptions::exact(&settings.picture, PictureImages::NONE) };
    let whole = draw_with(&mut renderer, &world, &settings, options);
    let errors = [cut.difference(&exact), whole.difference(&exact)];
    assert!(errors[0] * 5.0 < errors[1], "{errors:?}");
}

#[test]
fn a_large_cut_comes_from_pages_that_are_uploaded_once() {
    let scene = simplified(&hills());
    let mut settings = looking(dvec3(100.0, 100.0, 260.0), dvec3(100.0, 100.0, 0.0));
    // The second limit splits the pages, and their vertices.
    for (limit, wireframe) in [(1 << 28, false), (200_000, false), (1 << 28, true)] {
        settings.picture.wireframe = wireframe;
        settings.picture.shading = if wireframe { Shading::Lit } else { Shading::Normals };
        let mut renderer = renderer_with(|gpu| gpu.buffer_limit = limit);
        let cut = draw(&mut renderer, &scene, &settings, 0.999);
        let spending = cut.stats.spending.unwrap();
        assert!(spending.elements > 50_000 && !spending.is_limited, "{spending:?}");
        let preparations = renderer.gpu.preparations();
        assert!(draw(&mut renderer, &scene, &settings, 0.999).pixels == cut.pixels);
        assert_eq!(renderer.gpu.preparations(), preparations);
        let exact = draw(&mut renderer, &scene, &settings, 1.0);
        // A cut outlines triangles, and so has the diagonals too.
        assert!(if wireframe { cut.covered() >= exact.covered() / 2 } else { cut.difference(&exact) < 0.01 });
    }
}

#[test]
fn hidden_parts_take_none_of_the_budget() {
    let mut scene = simplified(&hills());
    let mut renderer = Renderer::new().unwrap();
    let both = draw(&mut renderer, &scene, &from_afar(), 0.1);
    scene.nodes_mut()[0].edit_hidden(|names| names.extend(["north".to_owned()]));
    let one = draw(&mut renderer, &scene, &from_afar(), 0.1);
    assert!(one.covered().abs_diff(both.covered() / 2) < both.covered() / 20);
    assert!(one.stats.triangles > 7000 && one.stats.triangles <= 7920, "{:?}", one.stats);
}

#[test]
fn what_is_occluded_takes_none_of_the_budget() {
    let wall_to =
        |top: i32| format!("g wall\nv -30 -30 20\nv 230 -30 20\nv 230 {top} 20\nv -30 {top} 20\nf -4 -3 -2 -1\n");
    let mut renderer = renderer_with(|gpu| {
        gpu.profile.fewest_triangles_to_occlude = 0;
        gpu.profile.triangles_per_call = 0;
    });
    let walled = simplified(&(hills() + &wall_to(230)));
    let draft = draw(&mut renderer, &walled, &from_afar(), 0.001);
    assert_eq!(draft.stats.triangles, 2);
    assert!(draft.pixels == draw(&mut renderer, &walled, &from_afar(), 1.0).pixels);

    let half_walled = simplified(&(hills() + &wall_to(115)));
    let stats = draw(&mut renderer, &half_walled, &from_afar(), 0.1).stats;
    assert!(stats.culling.parts_occluded == 1 && (7000..=7920).contains(&stats.triangles), "{stats:?}");
}

#[test]
fn what_is_out_of_view_still_casts_its_shadow() {
    let roof = "v 0 0 60\nv 200 0 60\nv 200 200 60\nv 0 200 60\nf -4 -3 -2 -1\n";
    let [open, roofed] = ["", roof].map(|extra| simplified(&(hills() + extra)));
    let mut renderer = Renderer::new().unwrap();
    let mut settings = looking(dvec3(100.0, 100.0, 30.0), dvec3(100.0, 100.0, 0.0));
    settings.picture.shadows = true;
    let exact = draw(&mut renderer, &roofed, &settings, 1.0);
    let unshadowed = draw(&mut renderer, &open, &settings, 1.0).difference(&exact);
    let cut = draw(&mut renderer, &roofed, &settings, 0.1).difference(&exact);
    assert!(unshadowed > 10.0 && cut < unshadowed / 10.0, "{cut} and {unshadowed}");
}

#[test]
fn copies_share_whole_levels_by_their_size_on_the_screen() {
    let tile = mesh("tile", &hills());
    let model = Arc::clone(&tile.model);
    model.simplify();
    let place = |row: i32| DMat4::from_translation(dvec3(0.0, 0.0, f64::from(row) * -300.0));
    let scene = scene_of((0..200).map(|row| node("copy", None, Some(0), place(row))).collect(), vec![tile]);
    let settings = from_afar();
    let world = scene.world(&settings);
    let view = settings.rig(&world.hull).unwrap().main().view(settings.size.into(), &world.hull);
    let plan = DetailPlan::new(&world, &DetailView::new(&view, false), 200_000);
    let cuts: Vec<_> = (0..world.instances.len()).map(|instance| plan.lod_of(instance).unwrap()).collect();
    let counts: Vec<usize> = cuts.iter().map(|cut| cut.element_count()).collect();
    assert_eq!(counts.iter().sum::<usize>(), plan.spending().elements);
    assert!((150_000..=200_000).contains(&plan.spending().elements), "{:?}", plan.spending());
    assert!(counts[0] > counts[199] * 50, "{counts:?}");
    assert!(cuts[20..].iter().all(|cut| cut.level.is_some()) && counts[20..].is_sorted_by(|near, far| near >= far));
    assert!(cuts[198] == cuts[199]);
}

#[test]
fn a_thinned_cloud_has_no_holes_and_is_whole_from_close_by() {
    let scene = simplified(&hill_points());
    let mut renderer = Renderer::new().unwrap();
    let exact = draw(&mut renderer, &scene, &from_afar(), 1.0);
    let thinned = draw(&mut renderer, &scene, &from_afar(), 0.04);
    assert!((1000..=1600).contains(&thinned.stats.spending.unwrap().elements), "{:?}", thinned.stats);
    let coverage = thinned.covered() as f64 / exact.covered() as f64;
    assert!((0.95..1.15).contains(&coverage), "{coverage}");

    let exact = draw(&mut renderer, &scene, &from_close_by(), 1.0);
    assert!(draw(&mut renderer, &scene, &from_close_by(), 0.2).difference(&exact) < 0.05);
}

#[test]
fn a_dense_cloud_covers_the_same_ground_with_a_hundredth_of_its_points() {
    let vertex = |i: i32| format!("v {} {} 0 1 1 1\n", f64::from(i % 700) / 3.5, f64::from(i / 700) / 3.5);
    let scene = simplified(&(0..490_000).map(vertex).collect::<String>());
    let mut renderer = Renderer::new().unwrap();
    let exact = draw(&mut renderer, &scene, &from_afar(), 1.0);
    let thinned = draw(&mut renderer, &scene, &from_afar(), 0.01);
    assert!((3000..=4900).contains(&thinned.stats.spending.unwrap().elements), "{:?}", thinned.stats);
    let coverage = thinned.covered() as f64 / exact.covered() as f64;
    assert!((0.8..1.15).contains(&coverage), "{coverage}");
}
