use glam::dcamera::rh::{proj, view::look_at_mat4};
use glam::{DMat4, DVec2, DVec3, UVec2, dvec2, dvec3, uvec2};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;
use crate::choice::Choice;
use crate::viewing::clip::{Planes, clip_polygon, clip_segment};
use crate::viewing::*;

const SIZE: UVec2 = uvec2(800, 600);

pub fn seeded(cases: u32) -> ProptestConfig {
    ProptestConfig { cases, rng_seed: RngSeed::Fixed(2718), failure_persistence: None, ..ProptestConfig::default() }
}

pub fn point(reach: f64) -> impl Strategy<Value = DVec3> {
    prop::array::uniform3(-reach..reach).prop_map(DVec3::from)
}

/// Any projection and lens, from any side.
pub fn any_camera() -> impl Strategy<Value = CameraSettings> {
    (0..8usize, -180.0..180.0, -70.0..70.0, 20.0..90.0, 0.0..360.0f64).prop_map(
        |(kind, azimuth, elevation, fov, angle)| {
            let projection = Projection::ALL[kind % 6 * usize::from(kind < 6)];
            CameraSettings {
                azimuth: Some(azimuth),
                elevation: Some(elevation),
                roll: (!projection.is_upright()).then_some(angle),
                projection: Some(projection),
                fov: (!projection.is_parallel() && kind < 6).then_some(fov),
                oblique_angle: projection.is_oblique().then_some(angle),
                frustum: (kind == 6).then_some([-0.2, 0.6, -0.5, 0.1]),
                intrinsics: (kind == 7).then_some([fov * 4.0, fov * 5.0, 70.0, 40.0]),
                ..CameraSettings::default()
            }
        },
    )
}

fn cube(centre: DVec3, half: f64) -> [DVec3; 8] {
    Bounds { min: centre - half, max: centre + half }.corners()
}

fn worked_view() -> View {
    let settings = CameraSettings {
        eye: Some(dvec3(3.0, 2.0, 4.0)),
        target: Some(DVec3::ZERO),
        fov: Some(60.0),
        near: Some(1.0),
        far: Some(10.0),
        ..CameraSettings::default()
    };
    settings.resolve(SIZE, &[]).unwrap().view(SIZE, &[])
}

#[test]
fn the_matrices_are_glams_own() {
    let view = worked_view();
    let (fov, aspect) = (60f64.to_radians(), 800.0 / 600.0);
    let same = |ours: DMat4, theirs: DMat4| assert!(ours.abs_diff_eq(theirs, 1e-12), "{ours} is not {theirs}");
    same(view.view_from_world, look_at_mat4(dvec3(3.0, 2.0, 4.0), DVec3::ZERO, DVec3::Y));
    same(view.frustum.clip_from_view(DepthRange::OpenGl), proj::opengl::perspective(fov, aspect, 1.0, 10.0));
    same(view.frustum.clip_from_view(DepthRange::WebGpu), proj::directx::perspective(fov, aspect, 1.0, 10.0));
    let skewed = Frustum { low: dvec2(-0.1, -0.4), high: dvec2(0.7, 0.2), near: 2.0, ..view.frustum };
    same(skewed.clip_from_view(DepthRange::OpenGl), proj::opengl::frustum(-0.2, 1.4, -0.8, 0.4, 2.0, 10.0));
    let parallel = Frustum { sight: Sight::Parallel { slant: DVec2::ZERO, plane: 5.0 }, ..skewed };
    same(parallel.clip_from_view(DepthRange::OpenGl), proj::opengl::orthographic(-0.1, 0.7, -0.4, 0.2, 2.0, 10.0));
    let reversed = view.frustum.clip_from_view(DepthRange::Reversed) * glam::dvec4(0.0, 0.0, -4.0, 1.0);
    assert!((reversed.z - (10.0 - 4.0) / 9.0).abs() < 1e-12);
}

#[test]
fn the_worked_face_is_seen_from_the_front_only() {
    let normal = (DVec3::ZERO - dvec3(1.0, 1.0, 0.0)).cross(DVec3::X - dvec3(1.0, 1.0, 0.0));
    assert_eq!(normal, DVec3::Z);
    assert!(faces(normal, DVec3::ZERO, DVec3::Z.extend(1.0)));
    assert!(!faces(normal, DVec3::ZERO, DVec3::NEG_Z.extend(1.0)));
}

#[test]
fn rotation_is_about_x_then_y_then_z() {
    let transform = Transform { translate: DVec3::X, rotate: dvec3(90.0, 90.0, 0.0), scale: DVec3::splat(2.0) };
    assert!(transform.matrix().transform_point3(DVec3::Y).abs_diff_eq(dvec3(3.0, 0.0, 0.0), 1e-12));
}

#[test]
fn clipping_cuts_where_the_planes_are() {
    let planes = Planes::new(DepthRange::WebGpu);
    let [inside, right, before] =
        [dvec3(0.0, 0.0, 0.5), dvec3(4.0, 0.0, 0.5), dvec3(0.0, 0.5, -0.5)].map(|p| p.extend(1.0));
    assert_eq!(planes.outcode(before).names(), ["near"]);
    assert_eq!(clip_segment(&planes.0, inside, right), Some([0.0, 0.25]));
    assert_eq!(clip_segment(&planes.0, right, before), None);
    assert_eq!(clip_polygon(&planes.0, &[inside, right, before]).len(), 4);
}

#[test]
fn depth_resolution_is_the_gap_that_changes_the_stored_value() {
    let frustum = Frustum { near: 0.01, far: 100.0, ..worked_view().frustum };
    let gap = DepthBuffer::Bits16.resolution(&frustum, 2.0);
    let steps = (DepthBuffer::Bits16.stored(&frustum, 2.0 + gap) - DepthBuffer::Bits16.stored(&frustum, 2.0)) * 65535.0;
    assert!((steps - 1.0).abs() < 0.01);
    assert!(
        DepthBuffer::FloatReversed.resolution(&frustum, 50.0) * 1000.0 < DepthBuffer::Float.resolution(&frustum, 50.0)
    );
}

#[test]
fn orbiting_stops_at_the_poles_without_a_flip() {
    let mut camera = CameraSettings::default().resolve(SIZE, &cube(DVec3::ZERO, 1.0)).unwrap();
    let right = camera.aim().x_axis;
    for tilt in [7.0, -7.0] {
        (0..40).for_each(|_| camera.orbit(0.0, tilt));
        assert!(camera.aim().x_axis.abs_diff_eq(right, 1e-9));
        assert!((camera.angles().1 - 90.0 * tilt.signum()).abs() < 1e-6);
    }
}

#[test]
fn orbiting_keeps_the_targets_size_in_upright_projections() {
    for projection in [Projection::OnePoint, Projection::TwoPoint] {
        let settings = CameraSettings { projection: Some(projection), ..CameraSettings::default() };
        let mut camera = settings.resolve(SIZE, &cube(DVec3::ZERO, 1.0)).unwrap();
        let height = camera.target_height();
        camera.orbit(100.0, 30.0);
        assert!((camera.target_height() - height).abs() < 1e-9);
    }
}

#[test]
fn zooming_over_empty_space_never_stalls() {
    let hull = cube(DVec3::ZERO, 1.0);
    let mut camera = CameraSettings::default().resolve(SIZE, &hull).unwrap();
    for _ in 0..300 {
        let before = camera.eye;
        camera.zoom(&camera.view(SIZE, &hull), dvec2(400.0, 300.0), None, 0.85, 1.7);
        assert!(camera.eye.distance(before) > 0.004);
    }
}

#[test]
fn the_dolly_zoom_holds_the_targets_size_all_the_way_to_parallel() {
    let mut camera = CameraSettings::default().resolve(SIZE, &cube(DVec3::ZERO, 1.0)).unwrap();
    let height = camera.target_height();
    for fov in [110.0, 20.0, 1.0, 0.0, 45.0] {
        camera.dolly(fov);
        assert_eq!(camera.projection.is_parallel(), fov == 0.0);
        assert!((camera.target_height() - height).abs() < 1e-9);
    }
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn the_whole_model_is_framed_at_any_size_and_place(settings in any_camera(), exponent in -3.5..5.0f64, offset in point(5e6)) {
        let hull = cube(offset, 10f64.powf(exponent));
        let view = settings.resolve(SIZE, &hull).unwrap().view(SIZE, &hull);
        let planes = Planes::new(DepthRange::WebGpu);
        for corner in hull {
            let clip = view.frustum.clip_from_view(DepthRange::WebGpu) * view.view_from_world.transform_point3(corner).extend(1.0);
            prop_assert_eq!(planes.outcode(clip).names(), Vec::<&str>::new());
        }
        prop_assert!(view.frustum.far - view.frustum.near < 4.0 * 10f64.powf(exponent));
    }

    #[test]
    fn zoom_and_pan_keep_the_point_under_the_pointer(settings in any_camera(), held in point(1.0), factor in 0.3..3.0) {
        let hull = cube(DVec3::ZERO, 1.0);
        let mut camera = settings.resolve(SIZE, &hull).unwrap();
        let view = camera.view(SIZE, &hull);
        let pixel = view.pixel_of(held).unwrap();
        prop_assert!(view.ray(pixel).at(view.distance_of(held)).abs_diff_eq(held, 1e-9));
        camera.zoom(&view, pixel, Some(view.distance_of(held)), factor, 1.7);
        let view = camera.view(SIZE, &hull);
        prop_assert!(view.pixel_of(held).unwrap().abs_diff_eq(pixel, 1e-6));
        camera.pan(&view, dvec2(30.0, -20.0), view.distance_of(held));
        prop_assert!(camera.view(SIZE, &hull).pixel_of(held).unwrap().abs_diff_eq(pixel + dvec2(30.0, -20.0), 1e-6));
    }

    #[test]
    fn a_cameras_settings_give_the_same_view(settings in any_camera()) {
        let hull = cube(DVec3::ONE, 2.0);
        let camera = settings.resolve(SIZE, &hull).unwrap();
        prop_assert_eq!(CameraSettings::of(&camera, SIZE).resolve(SIZE, &hull).unwrap().view(SIZE, &hull), camera.view(SIZE, &hull));
    }

    #[test]
    fn flags_over_a_saved_camera_never_contradict_it(saved in any_camera(), flags in any_camera(), kept in 0..16u8) {
        let hull = cube(DVec3::ZERO, 1.0);
        let saved = CameraSettings::of(&saved.resolve(SIZE, &hull).unwrap(), SIZE);
        let flags = CameraSettings {
            azimuth: flags.azimuth.filter(|_| kept & 1 != 0),
            elevation: flags.elevation.filter(|_| kept & 2 != 0),
            projection: flags.projection.filter(|_| kept & 4 != 0),
            fov: flags.fov.filter(|_| kept & 8 != 0),
            ..CameraSettings::default()
        };
        let camera = camera_over(&flags, &saved, || DVec3::ZERO).resolve(SIZE, &hull);
        prop_assert!(camera.is_ok(), "{camera:?}");
        prop_assert!(flags.azimuth.is_none_or(|azimuth| (camera.unwrap().angles().0 - azimuth).abs() < 1e-6));
    }
}
