//! The cameras that were read from one data set.

use std::path::{Path, PathBuf};

use super::calibrated::CalibratedCamera;
use crate::load::{LoadError, Remedy, Warning, WarningKind};

const MOST_CAMERAS: usize = 100_000;

#[derive(Clone, Debug)]
pub struct CameraSet {
    cameras: Vec<CalibratedCamera>,
    files: Vec<PathBuf>,
    warnings: Vec<Warning>,
}

impl CameraSet {
    /// `file` is the one that lists the cameras.
    pub(super) fn new(file: &Path, cameras: Vec<CalibratedCamera>) -> Result<Self, LoadError> {
        if cameras.is_empty() {
            return Err(LoadError::new(file, None, "it lists no cameras"));
        }
        if cameras.len() > MOST_CAMERAS {
            return Err(LoadError::new(file, None, format!("it lists more than {MOST_CAMERAS} cameras")));
        }
        Ok(Self { cameras, files: vec![file.to_owned()], warnings: Vec::new() })
    }

    pub(super) fn add_file(&mut self, file: &Path) {
        self.files.push(file.to_owned());
    }

    /// One warning stands for all the `count` cameras whose lens is no plain pinhole.
    pub(super) fn warn_of_distortion(&mut self, file: &Path, count: usize) {
        if count > 0 {
            let total = self.cameras.len();
            let message = format!(
                "lens distortion is left out ({count} of {total} cameras), so pictures match only undistorted photographs"
            );
            self.warnings.push(Warning::new(WarningKind::LensDistortion, file, 0, message));
        }
    }

    pub(super) fn add_hint(&mut self, file: &Path, message: String) {
        self.warnings.push(Warning::hint(Remedy::None, file, message));
    }

    /// There is at least one.
    pub fn cameras(&self) -> &[CalibratedCamera] {
        &self.cameras
    }

    /// Every file that was read.
    pub fn files(&self) -> &[PathBuf] {
        &self.files
    }

    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }
}
