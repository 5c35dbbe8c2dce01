//! Pictures drawn in small tiles, against the same drawn in one piece.

use super::Renderer;
use super::tests::{isotropic_gpu, scene};
use super::tiling::TileLimits;
use crate::output::Image;
use crate::scene::Scene;
use crate::settings::{Background, Layout, Settings};
use crate::viewing::{Projection, Stereo};

fn in_small_tiles() -> Renderer {
    let mut renderer = Renderer::on(isotropic_gpu());
    renderer.tiles.limits = TileLimits { most_pixels: 0, tile_side: 72, ..renderer.tiles.limits };
    renderer
}

fn courtyard() -> Scene {
    crate::load("builtin:courtyard").unwrap().scene
}

/// Rounding moves a few edges by a sample, and cut-outs are dithered anew. One seam would be 151 pixels long.
#[track_caller]
fn assert_alike(tiled: &Image, whole: &Image, case: &str) {
    let pairs = tiled.rgba().chunks(4).zip(whole.rgba().chunks(4));
    let unlike = pairs.filter(|(a, b)| a.iter().zip(*b).any(|(a, b)| a.abs_diff(*b) > 6)).count();
    assert!(unlike < 110, "{case}: {unlike} pixels differ");
}

fn changed(change: impl FnOnce(&mut Settings)) -> Settings {
    let mut settings = Settings { size: [203, 151], ..Settings::default() };
    settings.picture.grid = true;
    settings.picture.axes = true;
    change(&mut settings);
    settings
}

fn with_shadows(settings: &mut Settings) {
    settings.picture.shadows = true;
    settings.picture.ground = true;
}

#[test]
fn tiles_leave_no_seam_in_pictures_or_depth_maps() {
    let scene = courtyard();
    let mut whole = Renderer::on(isotropic_gpu());
    let mut tiled = in_small_tiles();
    for (case, settings) in [
        ("vanishing", changed(|settings| settings.picture.vanishing = true)),
        ("occlusion", changed(|settings| settings.picture.occlusion = true)),
        ("shadows", changed(with_shadows)),
        ("supersample", changed(|settings| settings.picture.supersample = 3)),
        ("transparent", changed(|settings| settings.picture.background = Background::Transparent)),
        ("quad", changed(|settings| settings.picture.layout = Layout::Quad)),
        ("cabinet", changed(|settings| settings.camera.projection = Some(Projection::Cabinet))),
        ("anaglyph", changed(|settings| settings.camera.stereo = Some(Stereo::Anaglyph))),
        ("side by side", changed(|settings| settings.camera.stereo = Some(Stereo::SideBySide))),
    ] {
        assert_alike(&tiled.render(&scene, &settings).unwrap(), &whole.render(&scene, &settings).unwrap(), case);
        let tiled_depth = tiled.render_depth(&scene, &settings).unwrap();
        let whole_depth = whole.render_depth(&scene, &settings).unwrap();
        let pairs = tiled_depth.distances().iter().zip(whole_depth.distances());
        let unlike = pairs.filter(|(a, b)| (*a - *b).abs() > b.abs() * 1e-3).count();
        assert!(unlike < 20, "{case}: {unlike} distances differ");
    }
}

#[test]
fn wide_marks_reach_into_tiles_that_their_parts_lie_outside() {
    let scene = scene("v 0 0 0\nv 1 0 0\nv 0 1 0\nv 1 1 0\nv 0.4 0.5 0\ng a\np 1\ng b\np 5\ng c\nl 2 4\ng d\np 3\n");
    let settings = changed(|settings| {
        settings.picture.point_size = Some(70.0);
        settings.picture.line_width = Some(50.0);
    });
    let whole = Renderer::on(isotropic_gpu()).render(&scene, &settings).unwrap();
    assert_alike(&in_small_tiles().render(&scene, &settings).unwrap(), &whole, "marks");
}
