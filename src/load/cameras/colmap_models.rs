//! COLMAP's camera models, as far as a pinhole can follow them.

use glam::{DVec2, dvec2};

use super::calibrated::Intrinsics;

/// Its parameters are one or two focal lengths, the principal point, and then the distortion.
pub struct CameraModel {
    pub name: &'static str,
    focal_lengths: usize,
    pub parameters: usize,
}

const fn model(name: &'static str, focal_lengths: usize, parameters: usize) -> CameraModel {
    CameraModel { name, focal_lengths, parameters }
}

/// In the order of their numbers in a binary file.
pub const MODELS: [CameraModel; 18] = [
    model("SIMPLE_PINHOLE", 1, 3),
    model("PINHOLE", 2, 4),
    model("SIMPLE_RADIAL", 1, 4),
    model("RADIAL", 1, 5),
    model("OPENCV", 2, 8),
    model("OPENCV_FISHEYE", 2, 8),
    model("FULL_OPENCV", 2, 12),
    model("FOV", 2, 5),
    model("SIMPLE_RADIAL_FISHEYE", 1, 4),
    model("RADIAL_FISHEYE", 1, 5),
    model("THIN_PRISM_FISHEYE", 2, 12),
    model("RAD_TAN_THIN_PRISM_FISHEYE", 2, 16),
    model("SIMPLE_DIVISION", 1, 4),
    model("DIVISION", 2, 5),
    model("SIMPLE_FISHEYE", 1, 3),
    model("FISHEYE", 2, 4),
    model("EUCM", 2, 6),
    model("EQUIRECTANGULAR", 0, 2),
];

/// What COLMAP calls a camera. Many images may share one.
pub struct ColmapLens {
    pub id: u32,
    pub intrinsics: Intrinsics,
    pub is_distorted: bool,
}

impl CameraModel {
    pub fn lens(&self, id: u32, size: DVec2, parameters: &[f64]) -> Result<ColmapLens, String> {
        if self.focal_lengths == 0 {
            return Err(format!("an {} camera is a panorama, which cannot be drawn", self.name));
        }
        if parameters.len() != self.parameters {
            return Err(format!("{} takes {} parameters, not {}", self.name, self.parameters, parameters.len()));
        }
        let (focal, rest) = parameters.split_at(self.focal_lengths);
        let (centre, distortion) = rest.split_at(2);
        let intrinsics = Intrinsics::new(size, dvec2(focal[0], focal[focal.len() - 1]), DVec2::from_slice(centre))?;
        // EUCM's second term only scales what its first brings in.
        let distortion = if self.name == "EUCM" { &distortion[..1] } else { distortion };
        // A fisheye bends straight lines even with no coefficients.
        let is_distorted = self.name.contains("FISHEYE") || distortion.iter().any(|&term| term != 0.0);
        Ok(ColmapLens { id, intrinsics, is_distorted })
    }
}
