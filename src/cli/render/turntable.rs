//! The cameras that go once round a model.

use std::f64::consts::TAU;

use glam::{DQuat, DVec3};

use crate::scene::World;
use crate::settings::{CameraSettings, Rig, SettingError, Settings};
use crate::viewing::{Bounds, Camera, Projection, swept};

/// The cameras of each frame.
pub fn turntable(world: &World, settings: &Settings, frames: u32) -> Result<Vec<Rig>, SettingError> {
    let first = world.rig(settings)?;
    let hull = world.tight_hull(settings.camera.fit.unwrap_or_default());
    let centre = settings.camera.target.unwrap_or(Bounds::around(hull.iter().copied()).centre());
    let axis = first.main().up_axis.vector();
    let about_centre = |turn: DQuat, point: DVec3| centre + turn * (point - centre);

    // Framing the model at every angle keeps it whole, and one size, all the way round.
    let camera = settings.camera.resolve(settings.viewport(), &swept(&hull, centre, axis))?;
    let mut cameras = Vec::new();
    for frame in 0..frames {
        let turn = DQuat::from_axis_angle(axis, -TAU * f64::from(frame) / f64::from(frames));
        cameras.push(Camera {
            eye: about_centre(turn, camera.eye),
            target: about_centre(turn, camera.target),
            up: turn * camera.up,
            ..camera
        });
    }
    if camera.projection == Projection::OnePoint {
        fit_each(&mut cameras, settings, &hull)?;
    }

    let mut rigs = vec![first; cameras.len()];
    for (rig, camera) in rigs.iter_mut().zip(cameras) {
        rig.0[Rig::MAIN] = camera;
    }
    Ok(rigs)
}

/// The picture plane of one-point perspective does not turn with the eye, so each frame has its own needs. All take
/// the greatest.
fn fit_each(cameras: &mut [Camera], settings: &Settings, hull: &[DVec3]) -> Result<(), SettingError> {
    let stated = &settings.camera;
    if stated.eye.is_some() {
        let mut widest: f64 = 0.0;
        for camera in cameras.iter() {
            let turned = CameraSettings { fov: stated.fov, ..CameraSettings::of(camera, settings.viewport()) };
            widest = widest.max(turned.resolve(settings.viewport(), hull)?.fov);
        }
        for camera in cameras {
            camera.fov = widest;
        }
    } else if stated.distance.is_none() {
        let plane_distance = |camera: &Camera| (camera.eye - camera.target).dot(camera.basis().z_axis);
        let mut farthest: f64 = 0.0;
        for camera in cameras.iter_mut() {
            camera.back_away(camera.eye_size(settings.viewport()), hull, false);
            farthest = farthest.max(plane_distance(camera));
        }
        for camera in cameras {
            camera.eye = camera.target + (camera.eye - camera.target) * (farthest / plane_distance(camera));
        }
    }
    Ok(())
}
