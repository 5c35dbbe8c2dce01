//! Taking a view matrix and a projection matrix apart.

use glam::{DMat3, DMat4, DVec2, DVec3, DVec4, dvec2};

use super::DepthRange;

/// How far the axes of a view may be from unit and square. Three printed decimals pass.
const ROTATION_TOLERANCE: f64 = 2e-3;
/// How far an entry that must be 0 or 1 may be from that.
const ENTRY_TOLERANCE: f64 = 1e-5;

/// Why a matrix is no part of a camera.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum MatrixFault {
    ViewBottomRow,
    NotRotation,
    MirroredView,
    ProjectionBottomRow,
    LooksAlongPositiveZ,
    MixedAxes,
    FlippedPicture,
    Flat,
    Planes { near: f64, far: f64 },
}

/// What a view matrix comes to.
#[derive(Clone, Copy, Debug)]
pub struct ViewParts {
    pub eye: DVec3,
    pub direction: DVec3,
    pub up: DVec3,
}

impl ViewParts {
    pub fn of(view_from_world: DMat4) -> Result<Self, MatrixFault> {
        if !view_from_world.row(3).abs_diff_eq(DVec4::W, ENTRY_TOLERANCE) {
            return Err(MatrixFault::ViewBottomRow);
        }
        let rotation = DMat3::from_mat4(view_from_world);
        if !(rotation * rotation.transpose()).abs_diff_eq(DMat3::IDENTITY, ROTATION_TOLERANCE) {
            return Err(MatrixFault::NotRotation);
        }
        if rotation.determinant() < 0.0 {
            return Err(MatrixFault::MirroredView);
        }
        let direction = -rotation.row(2).normalize();
        let up = rotation.row(1).reject_from_normalized(direction).normalize();
        // The true inverse, and not the transpose, since the entries may have been rounded.
        let eye = rotation.inverse() * -view_from_world.w_axis.truncate();
        Ok(Self { eye, direction, up })
    }
}

/// What a projection matrix comes to.
#[derive(Clone, Copy, Debug)]
pub struct ProjectionParts {
    pub parallel: bool,
    /// The window's centre: at distance 1 in perspective, and at distance 0 in a parallel projection.
    pub centre: DVec2,
    pub half_size: DVec2,
    /// How far a point moves in a parallel picture for each unit of distance.
    pub slant: DVec2,
    pub near: f64,
    /// `None` is infinitely far.
    pub far: Option<f64>,
}

impl ProjectionParts {
    pub fn of(clip_from_view: DMat4, range: DepthRange) -> Result<Self, MatrixFault> {
        let [x, y, z, w] = [0, 1, 2, 3].map(|row| clip_from_view.row(row));
        let parallel = w.abs_diff_eq(DVec4::W, ENTRY_TOLERANCE);
        if w.abs_diff_eq(DVec4::Z, ENTRY_TOLERANCE) {
            return Err(MatrixFault::LooksAlongPositiveZ);
        }
        if !parallel && !w.abs_diff_eq(DVec4::NEG_Z, ENTRY_TOLERANCE) {
            return Err(MatrixFault::ProjectionBottomRow);
        }
        let scale = dvec2(x.x, y.y);
        let mut zeros = vec![x.y, y.x, z.x, z.y];
        if !parallel {
            zeros.extend([x.w, y.w]);
        }
        if zeros.iter().any(|entry| entry.abs() > scale.abs().max_element() * ENTRY_TOLERANCE) {
            return Err(MatrixFault::MixedAxes);
        }
        let depth_scale = if parallel { z.z } else { z.w };
        if scale.abs().min_element() < 1e-50 || depth_scale.abs() < 1e-50 {
            return Err(MatrixFault::Flat);
        }
        if scale.min_element() < 0.0 {
            return Err(MatrixFault::FlippedPicture);
        }

        let (at_near, at_far) = range.ends();
        let distance_at = |depth: f64| if parallel { (z.w - depth) / z.z } else { z.w / (depth + z.z) };
        let near = distance_at(at_near);
        let far = distance_at(at_far);
        // Some libraries stop an infinite projection just short of the far depth, which puts the plane past infinity.
        let is_infinite = !parallel && (at_far + z.z).abs() < ENTRY_TOLERANCE && !(0.0..1e50).contains(&far);
        let is_in_order = is_infinite || near < far;
        if !near.is_finite() || !is_in_order || (!parallel && near <= 0.0) {
            return Err(MatrixFault::Planes { near, far });
        }
        let shear = dvec2(x.z, y.z) / scale;
        Ok(Self {
            parallel,
            centre: if parallel { -dvec2(x.w, y.w) / scale } else { shear },
            half_size: scale.recip(),
            slant: if parallel { -shear } else { DVec2::ZERO },
            near,
            far: (!is_infinite).then_some(far),
        })
    }

    /// The vertical angle between the top and bottom planes of a perspective projection, in degrees.
    pub fn fov(&self) -> f64 {
        ((self.centre.y + self.half_size.y).atan() - (self.centre.y - self.half_size.y).atan()).to_degrees()
    }

    /// Left, right, bottom and top: on the near plane, or in a parallel projection at the distance `plane`.
    pub fn window(&self, plane: f64) -> [f64; 4] {
        let scale = if self.parallel { 1.0 } else { self.near };
        let centre = self.centre - self.slant * plane;
        let low = (centre - self.half_size) * scale;
        let high = (centre + self.half_size) * scale;
        [low.x, high.x, low.y, high.y]
    }
}
