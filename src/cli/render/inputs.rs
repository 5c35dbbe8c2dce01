//! Keeping a batch from writing over the files that it reads.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use crate::cli::outcome::Failure;
use crate::output::identity;
use crate::scene::Scene;

/// Every model, material library and texture that has been read so far.
#[derive(Default)]
pub struct InputFiles(HashSet<PathBuf>);

impl InputFiles {
    pub fn add(&mut self, scene: &Scene) {
        self.0.extend(scene.files().into_iter().map(identity));
    }

    pub fn check_output(&self, output: &Path) -> Result<(), Failure> {
        if output.is_file() && self.0.contains(&identity(output)) {
            return Err(Failure::Usage(format!("{} is read by a model, and is never written over", output.display())));
        }
        Ok(())
    }
}
