//! The usual mistakes in a camera's matrices, and how each is undone.

use std::f64::consts::PI;

use glam::{DMat4, DVec3, dvec3};

use super::{DepthRange, ViewParts};

/// The whole fields of view, in degrees, that someone may have meant.
const LIKELY_FOVS: std::ops::RangeInclusive<u8> = 10..=150;
/// In radians. Six digits of a matrix give the angle more closely than this.
const ANGLE_TOLERANCE: f64 = 2e-5;

/// A camera as a program has it. Either matrix may be missing.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct CameraMatrices {
    pub view: Option<DMat4>,
    pub projection: Option<DMat4>,
    pub range: DepthRange,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Slip {
    Swapped,
    BothTransposed,
    ViewTransposed,
    ProjectionTransposed,
    CameraToWorld,
    OpenCvAxes,
    LeftHanded,
    OtherRange(DepthRange),
    DegreesForRadians,
    RadiansForDegrees,
    FlippedY,
}

impl Slip {
    /// In the order in which several are undone.
    pub const ALL: [Self; 13] = [
        Self::Swapped,
        Self::BothTransposed,
        Self::ViewTransposed,
        Self::ProjectionTransposed,
        Self::CameraToWorld,
        Self::OpenCvAxes,
        Self::LeftHanded,
        Self::OtherRange(DepthRange::OpenGl),
        Self::OtherRange(DepthRange::WebGpu),
        Self::OtherRange(DepthRange::Reversed),
        Self::DegreesForRadians,
        Self::RadiansForDegrees,
        Self::FlippedY,
    ];

    /// The matrices that were meant; `None` where this slip cannot have been made.
    pub fn undo(self, given: CameraMatrices) -> Option<CameraMatrices> {
        let CameraMatrices { view, projection, .. } = given;
        let mut meant = given;
        match self {
            Self::Swapped => {
                meant.view = projection;
                meant.projection = view;
            }
            Self::BothTransposed => {
                meant.view = Some(view?.transpose());
                meant.projection = Some(projection?.transpose());
            }
            Self::ViewTransposed => meant.view = Some(view?.transpose()),
            Self::ProjectionTransposed => meant.projection = Some(projection?.transpose()),
            Self::CameraToWorld => {
                ViewParts::of(view?).ok()?;
                meant.view = Some(view?.inverse());
            }
            Self::OpenCvAxes => {
                let turn = DMat4::from_scale(dvec3(1.0, -1.0, -1.0));
                meant.view = Some(turn * view?);
                if let Some(projection) = projection.filter(looks_along_positive_z) {
                    meant.projection = Some(projection * turn);
                }
            }
            Self::LeftHanded => {
                // A view that mirrors has only its z reversed. One from a left-handed look-at is turned half round.
                meant.view = view.map(|view| DMat4::from_scale(dvec3(-view.determinant().signum(), 1.0, -1.0)) * view);
                let is_left_handed =
                    |matrix: &DMat4| looks_along_positive_z(matrix) || deepens_along_z(matrix, given.range);
                if let Some(projection) = projection.filter(is_left_handed) {
                    meant.projection = Some(projection * DMat4::from_scale(dvec3(1.0, 1.0, -1.0)));
                }
            }
            Self::OtherRange(range) => meant.range = projection.and(Some(range))?,
            Self::DegreesForRadians => {
                let half_angle = projection?.y_axis.y.recip().atan();
                let gives_it = |fov: &f64| (fov / 2.0 - half_angle).sin().abs() < ANGLE_TOLERANCE;
                let fov = LIKELY_FOVS.map(f64::from).find(gives_it)?;
                meant.projection = Some(with_fov(projection?, fov.to_radians())?);
            }
            Self::RadiansForDegrees => {
                let fov = (2.0 * projection?.y_axis.y.recip().atan()).to_degrees();
                if !(0.1..PI * 0.9).contains(&fov) {
                    return None;
                }
                meant.projection = Some(with_fov(projection?, fov)?);
            }
            Self::FlippedY => {
                let flipped = projection.filter(|matrix| matrix.y_axis.y < 0.0)?;
                meant.projection = Some(DMat4::from_scale(dvec3(1.0, -1.0, 1.0)) * flipped);
            }
        }
        (meant != given).then_some(meant)
    }
}

fn looks_along_positive_z(projection: &DMat4) -> bool {
    projection.z_axis.w > 0.0
}

/// Whether a parallel projection has its far plane toward +Z.
fn deepens_along_z(projection: &DMat4, range: DepthRange) -> bool {
    let (at_near, at_far) = range.ends();
    projection.z_axis.w == 0.0 && projection.z_axis.z * (at_far - at_near) > 0.0
}

/// A perspective projection with another vertical field of view, in radians.
fn with_fov(projection: DMat4, fov: f64) -> Option<DMat4> {
    let factor = 1.0 / (fov / 2.0).tan() / projection.y_axis.y;
    let is_perspective = projection.z_axis.w != 0.0;
    is_perspective.then(|| projection * DMat4::from_scale(DVec3::new(factor, factor, 1.0)))
}
