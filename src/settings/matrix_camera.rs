//! Restating a camera's matrices as its other settings.

use glam::{DVec2, DVec3};

use super::{CameraSettings, SettingError};
use crate::choice::Choice;
use crate::text::figure;
use crate::viewing::{Bounds, DepthRange, MatrixFault, Projection, ProjectionParts, ViewParts};

/// The target is never nearer than this share of the scene's radius.
const NEAREST_TARGET: f64 = 0.05;

/// The same camera without matrices. `hull` only places the target, which a view matrix does not give.
pub fn restate(stated: &CameraSettings, range: DepthRange, hull: &[DVec3]) -> Result<CameraSettings, SettingError> {
    stated.validate()?;
    let scene = Bounds::around(hull.iter().copied());
    let mut camera = CameraSettings { view_matrix: None, projection_matrix: None, ..stated.clone() };
    if let Some(matrix) = stated.view_matrix {
        let ViewParts { eye, direction, up } =
            ViewParts::of(matrix).map_err(|fault| refusal("view-matrix", fault, range))?;
        let depth = (scene.centre() - eye).dot(direction);
        let distance = if depth > scene.radius() * NEAREST_TARGET { depth } else { scene.radius() };
        camera.eye = Some(eye);
        camera.target = Some(eye + direction * distance.max(eye.length() * 1e-6));
        camera.up = Some(up);
        camera.up_axis = Some(stated.implied_up_axis());
    }
    if let Some(matrix) = stated.projection_matrix {
        let parts = ProjectionParts::of(matrix, range).map_err(|fault| refusal("projection-matrix", fault, range))?;
        set_projection(&mut camera, &parts, &scene);
    }
    Ok(camera)
}

fn set_projection(camera: &mut CameraSettings, parts: &ProjectionParts, scene: &Bounds) {
    camera.near = Some(parts.near);
    camera.far = parts.far;
    if !parts.parallel {
        camera.projection = Some(Projection::Perspective);
        camera.frustum = Some(parts.window(0.0));
        return;
    }
    // An oblique window lies at the target, so that distance has to be settled here.
    let plane = match camera.eye {
        Some(eye) => eye.distance(camera.target.unwrap_or(scene.centre())),
        None => {
            let middle = parts.near.midpoint(parts.far.unwrap_or(parts.near));
            *camera.distance.get_or_insert(middle.max(scene.radius() * NEAREST_TARGET))
        }
    };
    camera.frustum = Some(parts.window(plane));
    camera.projection = Some(Projection::Orthographic);
    if parts.slant != DVec2::ZERO {
        let scale = parts.slant.length();
        camera.projection = Some(if scale < 0.75 { Projection::Cabinet } else { Projection::Cavalier });
        camera.oblique_angle = Some(parts.slant.to_angle().to_degrees());
        camera.oblique_scale = Some(scale);
    }
}

fn refusal(name: &'static str, fault: MatrixFault, range: DepthRange) -> SettingError {
    let reason = match fault {
        MatrixFault::ViewBottomRow => "its bottom row is not 0,0,0,1",
        MatrixFault::NotRotation => "it scales or shears, where a view only turns and moves",
        MatrixFault::MirroredView => "it mirrors the world",
        MatrixFault::ProjectionBottomRow => "its bottom row is neither 0,0,-1,0 (perspective) nor 0,0,0,1 (parallel)",
        MatrixFault::LooksAlongPositiveZ => "its bottom row 0,0,1,0 looks along +Z, where a camera here looks down -Z",
        MatrixFault::MixedAxes => "it holds a view, skewed pixels or a tilted near plane",
        MatrixFault::FlippedPicture => "its x or y scale is negative, which flips the picture",
        MatrixFault::Flat => "its x, y or depth scale is 0, as from a near plane at 0 or an aspect divided as integers",
        MatrixFault::Planes { near, far } => {
            &format!("in the {} depth range, near is {} and far is {}", range.name(), figure(near, 4), figure(far, 4))
        }
    };
    SettingError::new(name, format!("is no camera: {reason}"))
}
