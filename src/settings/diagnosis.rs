//! Why a camera's matrices show nothing, and what would mend them.

use glam::{DVec3, DVec4, UVec2};

use super::matrix_camera::restate;
use super::{CameraSettings, SettingError, matrix_text};
use crate::choice::Choice;
use crate::viewing::{Bounds, CameraMatrices, DepthRange, Slip};

const MOST_MENDS: usize = 3;
/// How many slips may have been made at once.
const MOST_SLIPS: usize = 3;
/// The scene is sampled at this many places along each side of its box.
const SAMPLES_PER_SIDE: u32 = 9;

/// A camera with matrices, and what it is to show.
#[derive(Clone, Copy)]
pub struct MatrixCheck<'a> {
    pub camera: &'a CameraSettings,
    pub range: DepthRange,
    pub size: UVec2,
    pub hull: &'a [DVec3],
}

/// Slips which, undone, give a camera that sees the scene.
#[derive(Clone, Debug)]
pub struct Mend {
    slips: Vec<Slip>,
    pub matrices: CameraMatrices,
}

impl MatrixCheck<'_> {
    /// The camera without matrices. Where they are no camera, the error names the likely slips.
    pub fn restated(&self) -> Result<CameraSettings, SettingError> {
        if !self.camera.has_matrices() {
            return Ok(self.camera.clone());
        }
        self.camera.validate()?;
        restate(self.camera, self.range, self.hull).map_err(|error| error.followed_by(&self.advice()))
    }

    /// For matrices that are a camera but show nothing.
    pub fn warning(&self) -> Option<String> {
        if !self.camera.has_matrices() {
            return None;
        }
        let reason = self.why_blank().ok()??;
        Some(format!("the matrices show nothing: {reason}{}", self.advice()))
    }

    /// Where the scene is, if it is wholly out of sight. An error means that the matrices are no camera.
    pub fn why_blank(&self) -> Result<Option<&'static str>, SettingError> {
        let corners = self.in_clip_space(self.given(), self.hull)?;
        Ok(side_missed(&corners))
    }

    /// The mends that undo the fewest slips, the likeliest first.
    pub fn mends(&self) -> Vec<Mend> {
        let samples = samples(self.hull);
        let mut tried = vec![Mend { slips: Vec::new(), matrices: self.given() }];
        let mut blank_camera = None;
        for _ in 0..MOST_SLIPS {
            tried = tried.iter().flat_map(Mend::with_one_more_slip).collect();
            let mut scored: Vec<(f64, &Mend)> = Vec::new();
            for mend in &tried {
                let Ok(points) = self.in_clip_space(mend.matrices, &samples) else { continue };
                blank_camera.get_or_insert_with(|| mend.clone());
                let is_new = scored.iter().all(|(_, other)| other.matrices != mend.matrices);
                let seen = points.iter().filter(|&&point| side_missed(&[point]).is_none()).count();
                if is_new && seen > 0 {
                    scored.push((seen as f64 * self.likelihood(mend), mend));
                }
            }
            if !scored.is_empty() {
                scored.sort_by(|a, b| b.0.total_cmp(&a.0));
                return scored.into_iter().take(MOST_MENDS).map(|(_, mend)| mend.clone()).collect();
            }
        }
        // Nothing brings the scene into view. Making a camera of what was none is still a step.
        if self.why_blank().is_err() { blank_camera.into_iter().collect() } else { Vec::new() }
    }

    /// A camera that stands on its head is seldom the one that was meant, and a missing inverse is the commonest slip.
    fn likelihood(&self, mend: &Mend) -> f64 {
        let axis = self.camera.implied_up_axis().vector();
        if mend.matrices.view.is_some_and(|view| view.row(1).truncate().dot(axis) < -0.1) {
            0.25
        } else if mend.slips.contains(&Slip::CameraToWorld) {
            1.1
        } else {
            1.0
        }
    }

    pub fn given(&self) -> CameraMatrices {
        CameraMatrices { view: self.camera.view_matrix, projection: self.camera.projection_matrix, range: self.range }
    }

    /// With depth from 0 to w, whatever the matrices' own range.
    fn in_clip_space(&self, matrices: CameraMatrices, points: &[DVec3]) -> Result<Vec<DVec4>, SettingError> {
        let stated = CameraSettings {
            view_matrix: matrices.view,
            projection_matrix: matrices.projection,
            ..self.camera.clone()
        };
        let camera = restate(&stated, matrices.range, self.hull)?.resolve(self.size, self.hull)?;
        let clip_from_world = camera.view(self.size, self.hull).clip_from_world(DepthRange::WebGpu);
        Ok(points.iter().map(|point| clip_from_world * point.extend(1.0)).collect())
    }

    fn advice(&self) -> String {
        let mut text = String::new();
        for (index, mend) in self.mends().iter().enumerate() {
            // No full stop follows a flag, where it would be copied with it.
            let opening = if index == 0 { ". Likely" } else { "  Or" };
            text += &format!("{opening}: {}. Try {}", mend.cause(), mend.flags(self.given()));
        }
        text
    }
}

impl Mend {
    pub fn cause(&self) -> String {
        self.slips.iter().map(|&slip| cause_of(slip)).collect::<Vec<_>>().join("; and ")
    }

    /// The flags that differ from those given.
    fn flags(&self, given: CameraMatrices) -> String {
        let CameraMatrices { view, projection, range } = self.matrices;
        let mut flags = Vec::new();
        let mut dropped = String::new();
        for (name, matrix, before) in [("view", view, given.view), ("projection", projection, given.projection)] {
            if let Some(matrix) = matrix.filter(|&matrix| Some(matrix) != before) {
                flags.push(format!("--{name}-matrix={}", matrix_text(matrix)));
            } else if matrix.is_none() && before.is_some() {
                dropped = format!(" without --{name}-matrix");
            }
        }
        if range != given.range {
            flags.push(format!("--depth-range={}", range.name()));
        }
        flags.join(" ") + &dropped
    }

    fn with_one_more_slip(&self) -> Vec<Self> {
        let last = Slip::ALL.iter().position(|slip| Some(slip) == self.slips.last());
        let mut longer = Vec::new();
        for &slip in &Slip::ALL[last.map_or(0, |index| index + 1)..] {
            if let Some(matrices) = slip.undo(self.matrices) {
                longer.push(Self { slips: [&self.slips[..], &[slip]].concat(), matrices });
            }
        }
        longer
    }
}

fn cause_of(slip: Slip) -> &'static str {
    match slip {
        Slip::Swapped => "the view and projection matrices are swapped",
        Slip::BothTransposed => "both matrices are transposed",
        Slip::ViewTransposed => "the view matrix is transposed",
        Slip::ProjectionTransposed => "the projection matrix is transposed",
        Slip::CameraToWorld => "the view matrix is camera-to-world, in place of its inverse",
        Slip::OpenCvAxes => "the camera has OpenCV axes, with Y down and +Z ahead",
        Slip::LeftHanded => "the camera is left-handed, with +Z ahead",
        Slip::OtherRange(DepthRange::OpenGl) => "the projection is for the opengl depth range, -1 to 1",
        Slip::OtherRange(DepthRange::WebGpu) => "the projection is for the webgpu depth range, 0 to 1",
        Slip::OtherRange(DepthRange::Reversed) => "the projection is for the reversed depth range, 1 to 0",
        Slip::DegreesForRadians => "the field of view was given in degrees to a function that takes radians",
        Slip::RadiansForDegrees => "the field of view was given in radians to a function that takes degrees",
        Slip::FlippedY => "the projection flips Y, as for Vulkan",
    }
}

/// The side of the viewing volume that all these clip-space points lie beyond.
fn side_missed(points: &[DVec4]) -> Option<&'static str> {
    let outward = [
        (DVec4::NEG_W, "the model is behind the eye"),
        (DVec4::NEG_Z, "the model is nearer than the near plane"),
        (DVec4::Z - DVec4::W, "the model is beyond the far plane"),
        (DVec4::NEG_X - DVec4::W, "the model is left of the picture"),
        (DVec4::X - DVec4::W, "the model is right of the picture"),
        (DVec4::NEG_Y - DVec4::W, "the model is below the picture"),
        (DVec4::Y - DVec4::W, "the model is above the picture"),
    ];
    let is_beyond = |plane: DVec4| !points.is_empty() && points.iter().all(|point| plane.dot(*point) > 0.0);
    outward.into_iter().find(|(plane, _)| is_beyond(*plane)).map(|(_, side)| side)
}

fn samples(hull: &[DVec3]) -> Vec<DVec3> {
    if hull.is_empty() {
        return Vec::new();
    }
    let Bounds { min, max } = Bounds::around(hull.iter().copied());
    let side = SAMPLES_PER_SIDE;
    let place = |index: u32| glam::uvec3(index % side, index / side % side, index / side / side).as_dvec3();
    (0..side.pow(3)).map(|index| min + (max - min) * place(index) / f64::from(side - 1)).collect()
}
