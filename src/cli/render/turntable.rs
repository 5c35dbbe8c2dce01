//! The cameras that go once round a model.

use std::f64::consts::TAU;

use glam::{DQuat, DVec3};

use crate::scene::World;
use crate::settings::{Rig, SettingError, Settings};
use crate::viewing::Camera;

/// The degrees between the angles at which the model must fit in the picture.
const FRAMING_STEP: usize = 5;

/// The cameras of each frame.
pub fn turntable(world: &World<'_>, settings: &Settings, frames: u32) -> Result<Vec<Rig>, SettingError> {
    let first = settings.rig(&world.hull)?;
    let centre = first.main().target;
    let axis = first.main().up_axis.vector();
    let about_centre = |turn: DQuat, point: DVec3| centre + turn * (point - centre);

    // Framing the model at every angle keeps it whole, and one size, all the way round.
    let mut swept_hull = Vec::new();
    for degrees in (0..360).step_by(FRAMING_STEP) {
        let turn = DQuat::from_axis_angle(axis, f64::from(degrees).to_radians());
        swept_hull.extend(world.hull.iter().map(|&point| about_centre(turn, point)));
    }
    let camera = *settings.rig(&swept_hull)?.main();

    let mut rigs = Vec::new();
    for frame in 0..frames {
        let turn = DQuat::from_axis_angle(axis, -TAU * f64::from(frame) / f64::from(frames));
        let mut rig = first;
        rig.0[Rig::MAIN] = Camera {
            eye: about_centre(turn, camera.eye),
            target: about_centre(turn, camera.target),
            up: turn * camera.up,
            ..camera
        };
        rigs.push(rig);
    }
    Ok(rigs)
}
