//! Where a model's companion files are kept. All access to them goes through here.

use std::borrow::Cow;
use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::archive::Archive;
use super::{builtin, names};
use crate::canonical::canonicalize;

pub enum Storage {
    Disk,
    /// The samples inside the binary.
    Builtin,
    /// Nothing outside it can be reached.
    Archive(Arc<Archive>),
}

pub struct Entry {
    pub path: PathBuf,
    /// Every way to read its name, whose code page is not known.
    pub names: Vec<String>,
    pub is_folder: bool,
}

impl Storage {
    /// Reads a whole file, unless it is larger than `limit` bytes.
    pub fn read(&self, path: &Path, limit: u64) -> io::Result<Cow<'static, [u8]>> {
        match self {
            Self::Disk => read_regular_file(path, limit).map(Cow::Owned),
            Self::Builtin => builtin::file(path).map(Cow::Borrowed).ok_or_else(|| io::ErrorKind::NotFound.into()),
            Self::Archive(archive) => archive.read(path, limit).map(Cow::Owned),
        }
    }

    pub fn is_file(&self, path: &Path) -> bool {
        match self {
            Self::Disk => path.is_file(),
            Self::Builtin => builtin::file(path).is_some(),
            Self::Archive(archive) => archive.is_file(path),
        }
    }

    /// What a folder holds, in any order. Nothing, if it cannot be listed.
    pub fn entries(&self, folder: &Path) -> Vec<Entry> {
        match self {
            Self::Disk => list_folder(folder),
            Self::Builtin => Vec::new(),
            Self::Archive(archive) => list_archive_folder(archive, folder),
        }
    }

    /// The same path for all the ways to name one file.
    pub fn canonical(&self, path: PathBuf) -> PathBuf {
        match self {
            Self::Disk => canonicalize(&path).unwrap_or(path),
            Self::Builtin => path,
            Self::Archive(archive) => archive.canonical(path),
        }
    }
}

/// Reads no more than the file's stated length: some under /proc state none and never end.
fn read_regular_file(path: &Path, limit: u64) -> io::Result<Vec<u8>> {
    let metadata = fs::metadata(path)?;
    if !metadata.is_file() {
        return Err(io::Error::other("it is not a regular file"));
    }
    if metadata.len() > limit {
        return Err(io::Error::other(format!("it is larger than the limit of {} MiB", limit >> 20)));
    }
    let mut bytes = Vec::with_capacity(metadata.len() as usize);
    File::open(path)?.take(metadata.len()).read_to_end(&mut bytes)?;
    Ok(bytes)
}

fn list_archive_folder(archive: &Archive, folder: &Path) -> Vec<Entry> {
    let mut entries = Vec::new();
    for (path, names) in archive.children(folder) {
        let is_folder = !archive.is_file(&path);
        entries.push(Entry { path, names, is_folder });
    }
    entries
}

fn list_folder(folder: &Path) -> Vec<Entry> {
    let Ok(listing) = fs::read_dir(folder) else { return Vec::new() };
    let mut entries = Vec::new();
    for entry in listing.flatten() {
        let is_folder = entry.file_type().is_ok_and(|kind| kind.is_dir());
        let names = names::readings(entry.file_name().as_encoded_bytes());
        entries.push(Entry { path: entry.path(), names, is_folder });
    }
    entries
}
