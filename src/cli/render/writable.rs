//! Finding out that an output cannot be written, before any time is spent on it.

use std::collections::HashSet;
use std::io;
use std::path::{Path, PathBuf};

use super::names::is_standard_stream;
use crate::load::folder_of;
use crate::output::{PendingFile, WriteError, identity};

/// It leaves nothing behind. Missing folders are made later, once there is something to put in them.
pub fn check<'a>(outputs: impl Iterator<Item = &'a PathBuf>) -> Result<(), WriteError> {
    let mut tried = HashSet::new();
    for output in outputs.filter(|output| !is_standard_stream(output)) {
        check_one(output, &mut tried).map_err(|cause| WriteError::new(output, cause))?;
    }
    Ok(())
}

fn check_one(output: &Path, tried: &mut HashSet<PathBuf>) -> io::Result<()> {
    match output.metadata() {
        Ok(metadata) if metadata.is_dir() => return Err(io::ErrorKind::IsADirectory.into()),
        // Opening a pipe or a device only to try it would be seen at its other end.
        Ok(metadata) if !metadata.is_file() => return Ok(()),
        Err(cause) if cause.kind() != io::ErrorKind::NotFound => return Err(cause),
        _ => {}
    }
    let real = identity(output);
    let Some(folder) = folder_of(&real).ancestors().find(|path| path.symlink_metadata().is_ok()) else {
        return Err(io::ErrorKind::NotFound.into());
    };
    if tried.insert(folder.to_owned()) {
        // Permissions do not tell of read-only disks or network shares, so a file is begun, and dropped.
        PendingFile::create(&folder.join(".frusta-trial")).map_err(|error| error.cause)?;
    }
    Ok(())
}
