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

/// The settings that each matrix takes the place of.
const IN_VIEW_MATRIX: [&str; 9] = ["camera", "eye", "target", "up", "view", "azimuth", "elevation", "distance", "roll"];
const IN_PROJECTION_MATRIX: [&str; 10] =
    ["camera", "projection", "fov", "height", "frustum", "intrinsics", "near", "far", "oblique-angle", "oblique-scale"];

/// `given` names the settings that have a value. `projection_flag` is the one that chose the projection.
pub fn check_conflicts(given: &[&str], projection: Projection, projection_flag: &str) -> Result<(), SettingError> {
    for (matrix, replaced) in [("view-matrix", &IN_VIEW_MATRIX[..]), ("projection-matrix", &IN_PROJECTION_MATRIX[..])] {
        if given.contains(&matrix)
            && let Some(other) = replaced.iter().find(|name| given.contains(name))
        {
            return Err(SettingError::conflict(matrix, other, "the matrix already settles that"));
        }
    }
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
        ("view-matrix", projection.is_upright(), "that projection turns the camera itself"),
        ("oblique-scale", !projection.is_oblique(), "the scale is for cavalier and cabinet"),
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
