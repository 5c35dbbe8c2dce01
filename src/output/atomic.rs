//! A file is written under a temporary name, and takes its real one only when it is complete.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};

use crate::canonical::canonicalize;
use crate::load::folder_of;
use crate::text::printable;

/// The temporary files that exist now, for clearing up after Ctrl+C.
static TEMPORARY_PATHS: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());
static SERIAL: AtomicU64 = AtomicU64::new(0);

fn temporary_paths() -> MutexGuard<'static, Vec<PathBuf>> {
    TEMPORARY_PATHS.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Removes every unfinished file. No new one can begin while the result is held, so hold it until the process ends.
#[must_use]
pub fn discard_pending_files() -> impl Sized {
    let mut paths = temporary_paths();
    for path in paths.drain(..) {
        let _ = fs::remove_file(path);
    }
    paths
}

/// Why a file could not be written.
#[derive(Debug, thiserror::Error)]
#[error("cannot write {}: {cause}", printable(&path.to_string_lossy()))]
#[non_exhaustive]
pub struct WriteError {
    /// The file.
    pub path: PathBuf,
    /// The system's reason.
    pub cause: io::Error,
}

impl WriteError {
    pub(crate) fn new(path: &Path, cause: io::Error) -> Self {
        Self { path: path.to_owned(), cause }
    }
}

/// The same for every way of naming one file, whether or not it exists yet.
pub fn identity(path: &Path) -> PathBuf {
    canonicalize(path).unwrap_or_else(|_| match (path.file_name(), folder_of(path)) {
        (Some(name), folder) => identity(folder).join(name),
        (None, _) => std::path::absolute(path).unwrap_or_else(|_| path.to_owned()),
    })
}

/// A file being written. Dropping it leaves the destination as it was.
pub struct PendingFile {
    destination: PathBuf,
    /// `None` for standard output, a pipe or a device, which can only be written directly.
    temporary: Option<PathBuf>,
    file: Option<BufWriter<Box<dyn Write + Send>>>,
    /// A second handle to the temporary file, since the boxed writer cannot be synced.
    syncable: Option<File>,
}

impl PendingFile {
    pub fn create(destination: &Path) -> Result<Self, WriteError> {
        let fail = |cause: io::Error| WriteError::new(destination, cause);
        let mut pending = Self { destination: destination.to_owned(), temporary: None, file: None, syncable: None };
        let existing = fs::metadata(destination).ok();
        let file: Box<dyn Write + Send> = if destination == Path::new("-") {
            Box::new(io::stdout())
        } else if existing.as_ref().is_some_and(|metadata| !metadata.is_file()) {
            Box::new(File::options().write(true).open(destination).map_err(fail)?)
        } else {
            // The lock is held until the file is listed, so that Ctrl+C cannot miss it.
            let mut paths = temporary_paths();
            // Several machines may share the folder, so the process number alone is not enough.
            let moment = std::time::UNIX_EPOCH.elapsed().unwrap_or_default().subsec_nanos();
            let name =
                format!(".frusta-{}-{}-{moment}.tmp", std::process::id(), SERIAL.fetch_add(1, Ordering::Relaxed));
            let temporary = folder_of(&identity(destination)).join(name);
            let file = File::create_new(&temporary).map_err(fail)?;
            paths.push(temporary.clone());
            pending.temporary = Some(temporary);
            if let Some(existing) = existing {
                let _ = file.set_permissions(existing.permissions());
            }
            pending.syncable = file.try_clone().ok();
            Box::new(file)
        };
        pending.file = Some(BufWriter::new(file));
        Ok(pending)
    }

    pub fn destination(&self) -> &Path {
        &self.destination
    }

    /// For another program to write. `None` where the destination is written directly.
    pub fn temporary_path(&self) -> Option<&Path> {
        self.temporary.as_deref()
    }

    pub fn error(&self, cause: io::Error) -> WriteError {
        WriteError::new(&self.destination, cause)
    }

    /// Makes the contents safe against a power cut. Worth its time for work that cannot be made again.
    pub fn sync(&mut self) -> Result<(), WriteError> {
        self.flush()
            .and_then(|()| self.syncable.as_ref().map_or(Ok(()), File::sync_all))
            .map_err(|cause| self.error(cause))
    }

    /// Ends writing and frees the handle, for a file that must wait before it is committed.
    pub fn close(&mut self) -> Result<(), WriteError> {
        self.flush().map_err(|cause| self.error(cause))?;
        self.file = None;
        self.syncable = None;
        Ok(())
    }

    pub fn commit(mut self) -> Result<(), WriteError> {
        self.close()?;
        let Some(temporary) = &self.temporary else { return Ok(()) };
        fs::rename(temporary, identity(&self.destination)).map_err(|cause| self.error(cause))
    }

    /// Commits to the first of `names`, all in the destination's folder, that is not taken.
    pub fn commit_as_new(mut self, names: impl Iterator<Item = PathBuf>) -> Result<PathBuf, WriteError> {
        for name in names {
            // Creating it claims the name in one step, where looking first would race with other programs.
            match File::create_new(&name) {
                Err(cause) if cause.kind() == io::ErrorKind::AlreadyExists => continue,
                Err(cause) => return Err(WriteError::new(&name, cause)),
                Ok(claimed) => drop(claimed),
            }
            self.destination = name.clone();
            if let Err(error) = self.commit() {
                let _ = fs::remove_file(&name);
                return Err(error);
            }
            return Ok(name);
        }
        Err(self.error(io::ErrorKind::AlreadyExists.into()))
    }
}

impl Write for PendingFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.file.as_mut().ok_or(io::ErrorKind::BrokenPipe)?.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.as_mut().map_or(Ok(()), Write::flush)
    }
}

impl Drop for PendingFile {
    fn drop(&mut self) {
        self.file = None;
        self.syncable = None;
        if let Some(temporary) = self.temporary.take() {
            let _ = fs::remove_file(&temporary);
            temporary_paths().retain(|path| *path != temporary);
        }
    }
}
