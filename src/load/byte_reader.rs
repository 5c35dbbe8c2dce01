//! A window on a stream, for readers that take it a record or a block of records at a time.

use std::io::{self, Read};
use std::path::Path;

use super::stream::Stream;
use super::warning::Warnings;
use super::{LoadError, WarningKind};

/// A block stays in a core's own cache.
const BLOCK_BYTES: usize = 128 << 10;
const CTRL_Z: u8 = 0x1a;

/// An error looks like the end of the stream, until [`Self::finish`] tells of it.
pub struct ByteReader<'a> {
    stream: Stream<'a>,
    buffer: Vec<u8>,
    /// How much of the buffer is used up.
    start: usize,
    has_ended: bool,
    error: Option<io::Error>,
}

impl<'a> ByteReader<'a> {
    pub fn new(stream: Stream<'a>) -> Self {
        Self { stream, buffer: Vec::new(), start: 0, has_ended: false, error: None }
    }

    /// The bytes in hand: at least `least`, unless the stream ends first. Memory grows only as bytes arrive.
    #[inline]
    pub fn peek(&mut self, least: usize) -> &[u8] {
        if self.buffer.len() - self.start < least {
            self.refill(least);
        }
        &self.buffer[self.start..]
    }

    /// Passes over bytes that have been peeked at.
    #[inline]
    pub fn consume(&mut self, length: usize) {
        self.start += length;
    }

    #[cold]
    fn refill(&mut self, least: usize) {
        self.buffer.drain(..self.start);
        self.start = 0;
        while self.buffer.len() < least && !self.has_ended {
            self.buffer.reserve(BLOCK_BYTES + 1);
            match self.stream.by_ref().take(BLOCK_BYTES as u64).read_to_end(&mut self.buffer) {
                Ok(length) => self.has_ended = length < BLOCK_BYTES,
                Err(error) => {
                    self.error = Some(error);
                    self.has_ended = true;
                }
            }
        }
    }

    /// Ends the stream here.
    pub fn fail(&mut self, error: io::Error) {
        self.start = self.buffer.len();
        self.has_ended = true;
        self.error = Some(error);
    }

    /// Reads to the end, and counts the bytes that were left. Mere padding counts as none.
    pub fn skip_rest(&mut self) -> u64 {
        let mut length = 0;
        let mut is_padding = true;
        loop {
            let bytes = self.peek(1);
            if bytes.is_empty() {
                return if is_padding { 0 } else { length };
            }
            is_padding &= bytes.iter().all(|&byte| byte == 0 || byte == CTRL_Z || byte.is_ascii_whitespace());
            length += bytes.len() as u64;
            self.start = self.buffer.len();
        }
    }

    /// Damaged packing is a warning, since what came before it is good. Any other error refuses the file.
    pub fn finish(mut self, path: &Path, line: usize, warnings: &mut Warnings) -> Result<(), LoadError> {
        // A checksum is only checked at the end.
        self.skip_rest();
        let Some(error) = self.error else { return Ok(()) };
        if error.kind() != io::ErrorKind::InvalidData {
            return Err(LoadError::at(path, line, error.to_string()));
        }
        warnings.list(WarningKind::TruncatedFile, path, line, error.to_string());
        Ok(())
    }
}
