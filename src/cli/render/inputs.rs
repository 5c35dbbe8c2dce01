//! Keeping a batch from writing over the files that it reads.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use crate::cli::outcome::Failure;
use crate::load::Loaded;
use crate::output::identity;
use crate::settings::Environment;

/// Every model, material library and texture that has been read so far.
#[derive(Default)]
pub struct InputFiles(HashSet<PathBuf>);

impl InputFiles {
    pub fn add(&mut self, loaded: &Loaded) {
        self.0.extend(loaded.scene.files().into_iter().map(identity));
        self.0.extend(loaded.settings.picture.texture.as_deref().map(identity));
        self.0.extend(loaded.settings.picture.environment.as_ref().and_then(Environment::file).map(identity));
    }

    pub fn check_output(&self, output: &Path) -> Result<(), Failure> {
        if output.is_file() && self.0.contains(&identity(output)) {
            return Err(Failure::Usage(format!("{} is read by a model, and is never written over", output.display())));
        }
        Ok(())
    }
}
