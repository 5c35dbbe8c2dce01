//! The bytes of an image file, kept so that it can be decoded again.

use std::borrow::Cow;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};

use crate::load::storage::Storage;
use crate::scene::TEXTURE_MEMORY;

static HELD_BYTES: AtomicU64 = AtomicU64::new(0);

pub enum Encoded {
    Held(Vec<u8>),
    /// For when too many bytes are held already.
    OnDisk {
        path: PathBuf,
        length: u64,
        checksum: u32,
    },
}

impl Encoded {
    /// `path` is where the bytes were read, which may lie inside an archive.
    pub fn new(bytes: Vec<u8>, path: Option<&Path>) -> Self {
        let length = bytes.len() as u64;
        let held = HELD_BYTES.fetch_add(length, Ordering::Relaxed) + length;
        if held > TEXTURE_MEMORY.encoded
            && let Some(on_disk) = path.and_then(|path| Self::on_disk(&bytes, path))
        {
            HELD_BYTES.fetch_sub(length, Ordering::Relaxed);
            return on_disk;
        }
        Self::Held(bytes)
    }

    fn on_disk(bytes: &[u8], path: &Path) -> Option<Self> {
        let path = std::path::absolute(path).ok()?;
        path.is_file().then(|| Self::OnDisk { path, length: bytes.len() as u64, checksum: checksum_of(bytes) })
    }

    pub fn bytes(&self) -> Result<Cow<'_, [u8]>, String> {
        match self {
            Self::Held(bytes) => Ok(bytes.into()),
            Self::OnDisk { path, length, checksum } => match Storage::Disk.read(path, *length) {
                Ok(bytes) if bytes.len() as u64 == *length && checksum_of(&bytes) == *checksum => Ok(bytes),
                _ => Err("it has changed or gone since the model was opened".to_owned()),
            },
        }
    }
}

impl Drop for Encoded {
    fn drop(&mut self) {
        if let Self::Held(bytes) = self {
            HELD_BYTES.fetch_sub(bytes.len() as u64, Ordering::Relaxed);
        }
    }
}

fn checksum_of(bytes: &[u8]) -> u32 {
    let mut checksum = flate2::Crc::new();
    checksum.update(bytes);
    checksum.sum()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_file_that_changed_or_went_is_an_error() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("image");
        std::fs::write(&path, b"first").unwrap();
        let encoded = Encoded::on_disk(b"first", &path).unwrap();
        assert_eq!(*encoded.bytes().unwrap(), *b"first");
        for other in ["other", "firs", "first and more"] {
            std::fs::write(&path, other).unwrap();
            assert!(encoded.bytes().is_err(), "{other}");
        }
        std::fs::remove_file(&path).unwrap();
        assert!(encoded.bytes().is_err());
    }
}
