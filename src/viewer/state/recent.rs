//! The files that were last opened or saved.

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::source_files::is_on_disk;

const MOST_FILES: usize = 10;

/// The latest comes first.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct RecentFiles(Vec<PathBuf>);

impl RecentFiles {
    pub fn paths(&self) -> &[PathBuf] {
        &self.0[..self.0.len().min(MOST_FILES)]
    }

    pub fn note(&mut self, path: &Path) {
        let Ok(absolute) = std::path::absolute(path) else { return };
        // JSON can hold only Unicode.
        if !is_on_disk(path) || absolute.to_str().is_none() {
            return;
        }
        self.0.retain(|known| *known != absolute);
        self.0.insert(0, absolute);
        self.0.truncate(MOST_FILES);
    }
}
