//! Camera settings that cannot be given together.

use super::SettingError;
use crate::viewing::Projection;

const BOTH_PLACE: &str = "both place the eye";
const BOTH_SIZE: &str = "both set the size of the view";

/// Two settings, and why they exclude each other.
const EXCLUSIVE: [(&str, &str, &str); 10] = [
    ("eye", "view", BOTH_PLACE),
    ("eye", "azimuth", BOTH_PLACE),
    ("eye", "elevation", BOTH_PLACE),
    ("eye", "distance", BOTH_PLACE),
    ("view", "azimuth", BOTH_PLACE),
    ("view", "elevation", BOTH_PLACE),
    ("fov", "frustum", BOTH_SIZE),
    ("fov", "intrinsics", BOTH_SIZE),
    ("frustum", "intrinsics", BOTH_SIZE),
    ("height", "frustum", BOTH_SIZE),
];

/// `given` names the settings that have a value. `projection_flag` is the one that chose the projection.
pub fn check_conflicts(given: &[&str], projection: Projection, projection_flag: &str) -> Result<(), SettingError> {
    for (name, other, reason) in EXCLUSIVE {
        if given.contains(&name) && given.contains(&other) {
            return Err(SettingError::conflict(name, other, reason));
        }
    }
    let ruled_out_by_projection = [
        ("fov", projection.is_parallel(), "a parallel projection has no field of view"),
        ("height", !projection.is_parallel(), "a height is for parallel projections"),
        ("intrinsics", projection != Projection::Perspective, "a pinhole camera is plain perspective"),
        ("frustum", projection.is_upright(), "that projection shifts the window itself"),
        ("stereo", projection.is_parallel(), "stereo needs perspective"),
        ("roll", projection.is_upright(), "it stays upright"),
        ("oblique-angle", !projection.is_oblique(), "the angle is for cavalier and cabinet"),
    ];
    for (name, is_ruled_out, reason) in ruled_out_by_projection {
        if is_ruled_out && given.contains(&name) {
            return Err(SettingError::conflict(name, projection_flag, reason));
        }
    }
    for name in ["eye-separation", "convergence"] {
        if given.contains(&name) && !given.contains(&"stereo") {
            return Err(SettingError::new(name, "needs --stereo"));
        }
    }
    Ok(())
}
