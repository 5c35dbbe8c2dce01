//! The axis gizmo's views, free orbit, the section's grip and blank viewports, without a window.

use std::path::Path;

use glam::{DVec2, DVec3, DVec4, UVec2, dvec2, dvec3};

use super::cameras::Cameras;
use super::sight::{Blank, why_blank};
use super::tools::section_grip::SectionGrip;
use crate::choice::Choice;
use crate::load;
use crate::scene::Piece;
use crate::settings::{Picture, Settings};
use crate::viewing::{Bounds, Camera, Projection, UpAxis};

const SIZE: UVec2 = UVec2::new(800, 600);

fn camera_at(eye: DVec3) -> Camera {
    Camera { eye, target: DVec3::ZERO, up: DVec3::Y, fov: 40.0, height: 6.0, ..*Cameras::default().main() }
}

fn cube() -> Bounds {
    Bounds::around([DVec3::NEG_ONE, DVec3::ONE])
}

#[test]
fn each_end_of_an_axis_is_looked_from_and_then_its_opposite() {
    for up_axis in [UpAxis::Y, UpAxis::Z] {
        for direction in DVec3::AXES.into_iter().flat_map(|axis| [axis, -axis]) {
            let mut cameras = Cameras::default();
            *cameras.active_mut() = camera_at(dvec3(3.0, 4.0, 5.0));
            cameras.set_up_axis(up_axis);
            for expected in [direction, -direction] {
                cameras.look_from_axis(direction);
                cameras.finish_glides();
                assert!(cameras.main().eye.normalize().abs_diff_eq(expected, 1e-9), "{up_axis:?} {expected}");
            }
        }
    }
}

#[test]
fn free_orbit_passes_the_pole_and_leaving_it_stands_upright() {
    let mut cameras = Cameras::default();
    *cameras.active_mut() = camera_at(DVec3::Z * 5.0);
    cameras.set_free_orbit(true);
    for _ in 0..18 {
        cameras.active_mut().orbit_freely(0.0, 10.0);
    }
    assert!(cameras.main().eye.abs_diff_eq(DVec3::NEG_Z * 5.0, 1e-9));
    assert!(cameras.main().up.abs_diff_eq(DVec3::NEG_Y, 1e-9));
    cameras.set_free_orbit(false);
    cameras.finish_glides();
    assert!(cameras.main().eye.abs_diff_eq(DVec3::NEG_Z * 5.0, 1e-9));
    assert_eq!(cameras.main().up, DVec3::Y);
}

#[test]
fn the_grip_follows_the_pointer_in_every_projection() {
    for &projection in Projection::ALL {
        let view = Camera { projection, ..camera_at(dvec3(4.0, 2.0, 5.0)) }.view(SIZE, &cube().corners());
        let grip = SectionGrip::find(&view, DVec4::X, &cube()).unwrap();
        for offset in [-0.8, 0.5] {
            let along = view.pixel_of(DVec3::X * offset).unwrap() - grip.pixel();
            let section = grip.section_after(along + along.perp() * 0.3);
            assert!((section[3] - offset).abs() < 1e-9, "{projection:?} {section:?}");
        }
        for sign in [-1.0, 1.0] {
            let stop = grip.section_after(grip.direction().unwrap() * sign * 1e6)[3];
            assert!((1.0..1.1).contains(&(stop * sign)), "{projection:?} {stop}");
        }
    }
}

#[test]
fn a_plane_that_faces_the_eye_is_pushed_away_by_dragging_up() {
    let camera = Camera { projection: Projection::Orthographic, ..camera_at(DVec3::Z * 5.0) };
    for sign in [-1.0, 1.0] {
        let grip = SectionGrip::find(&camera.view(SIZE, &cube().corners()), DVec4::Z * sign, &cube()).unwrap();
        assert_eq!(grip.direction(), None::<DVec2>);
        assert!((grip.section_after(dvec2(0.0, -50.0))[3] * sign + 0.5).abs() < 1e-9);
    }
}

#[test]
fn a_blank_view_is_told_from_one_that_shows_something() {
    // Two triangles of one part, with a gap between them at the origin.
    let text = "v -9 -1 0\nv -8 0 0\nv -9 1 0\nv 9 -1 0\nv 9 1 0\nv 8 0 0\nf 1 2 3\nf 4 5 6\n";
    let mut scene = load::load_from(text.as_bytes(), Path::new("gap.obj")).unwrap().scene;
    let blank = |scene: &crate::scene::Scene, camera: Camera, section| {
        let world = scene.world(&Settings::default());
        why_blank(scene, &world, &Picture { section, ..Picture::default() }, &camera, &world.view(&camera, SIZE))
    };
    let whole = camera_at(DVec3::Z * 40.0);
    assert_eq!(blank(&scene, whole, None), None);
    assert_eq!(blank(&scene, whole, Some([1.0, 0.0, 0.0, 0.0])), None);
    assert_eq!(blank(&scene, whole, Some([1.0, 0.0, 0.0, -10.0])), Some(Blank::CutAway));
    assert_eq!(blank(&scene, Camera { near: Some(1.0), far: Some(2.0), ..whole }, None), Some(Blank::Clipped));
    assert_eq!(blank(&scene, Camera { target: DVec3::Z * 50.0, ..whole }, None), Some(Blank::OutOfView));
    assert_eq!(blank(&scene, camera_at(DVec3::Z * 3.0), None), Some(Blank::OutOfView));
    assert_eq!(blank(&scene, camera_at(DVec3::Z * 1e6), None), Some(Blank::OutOfView));
    scene.set_shown(0, Piece::Part(0), false);
    assert_eq!(blank(&scene, whole, None), Some(Blank::AllHidden));
}
