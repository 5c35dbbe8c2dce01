//! The limit on unpacked size, shared by all that is read from one archive.

use std::io::{self, Read};
use std::sync::atomic::{AtomicU64, Ordering};

use crate::load::stream::{Stream, check_unpacked_size};

/// Counts the bytes that really come out. The sizes that an archive states may be false.
pub struct Budget {
    packed: u64,
    unpacked: AtomicU64,
}

impl Budget {
    pub fn new(packed: u64) -> Self {
        Self { packed, unpacked: AtomicU64::new(0) }
    }

    pub fn check(&self) -> io::Result<()> {
        check_unpacked_size(self.unpacked.load(Ordering::Relaxed), self.packed)
    }

    /// The same bytes, ending in an error once the limit is passed.
    pub fn meter<'a>(&'a self, stream: Stream<'a>) -> Stream<'a> {
        Box::new(MeteredReader { stream, budget: self })
    }
}

struct MeteredReader<'a> {
    stream: Stream<'a>,
    budget: &'a Budget,
}

impl Read for MeteredReader<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.stream.read(buffer)?;
        self.budget.unpacked.fetch_add(length as u64, Ordering::Relaxed);
        self.budget.check()?;
        Ok(length)
    }
}
