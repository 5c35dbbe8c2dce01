//! Telling whether a file is still the one that was read.

use std::io;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use super::storage::Storage;

/// Differs once a file has been saved again.
#[derive(PartialEq)]
pub struct FileVersion {
    path: PathBuf,
    length: u64,
    modified: Option<SystemTime>,
}

impl FileVersion {
    pub fn of(path: &Path) -> io::Result<Self> {
        let metadata = path.metadata()?;
        let path = Storage::Disk.canonical(path.to_owned());
        Ok(Self { path, length: metadata.len(), modified: metadata.modified().ok() })
    }
}
