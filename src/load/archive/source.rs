//! An archive's packed bytes, which several threads read at once.

use std::fs::File;
use std::io::{self, Cursor, Read, Seek, SeekFrom};
use std::sync::{Arc, Mutex, PoisonError};

use crate::load::stream::read_up_to;

const LARGEST_IN_MEMORY: u64 = 2 << 30;

trait Seekable: Read + Seek + Send {}

impl<T: Read + Seek + Send> Seekable for T {}

/// Each clone has a position of its own.
#[derive(Clone)]
pub struct Source {
    bytes: Arc<Mutex<dyn Seekable>>,
    length: u64,
    position: u64,
}

impl Source {
    pub fn of_file(file: File) -> io::Result<Self> {
        let length = file.metadata()?.len();
        Ok(Self { bytes: Arc::new(Mutex::new(file)), length, position: 0 })
    }

    /// An archive's index is at its end, so one that comes as a stream is held in memory, still packed.
    pub fn of_stream(stream: impl Read) -> io::Result<Self> {
        let bytes = read_up_to(stream, LARGEST_IN_MEMORY)?;
        let length = bytes.len() as u64;
        Ok(Self { bytes: Arc::new(Mutex::new(Cursor::new(bytes))), length, position: 0 })
    }

    pub fn length(&self) -> u64 {
        self.length
    }
}

impl Read for Source {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let mut bytes = self.bytes.lock().unwrap_or_else(PoisonError::into_inner);
        bytes.seek(SeekFrom::Start(self.position))?;
        let length = bytes.read(buffer)?;
        self.position += length as u64;
        Ok(length)
    }
}

impl Seek for Source {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let position = match to {
            SeekFrom::Start(position) => Some(position),
            SeekFrom::End(offset) => self.length.checked_add_signed(offset),
            SeekFrom::Current(offset) => self.position.checked_add_signed(offset),
        };
        self.position = position.ok_or(io::ErrorKind::InvalidInput)?;
        Ok(self.position)
    }
}
