//! A limit on the memory that a file's counts can ask for.
//!
//! Checking counts against buffers is not enough: sparse and compressed data, and data that is used many times, all
//! make much out of little.

use std::sync::atomic::{AtomicU64, Ordering};

const LEAST_BYTES: u64 = 256 << 20;
const MOST_BYTES: u64 = 16 << 30;
/// Draco, the densest of real data, comes to about a quarter of this.
const BYTES_PER_FILE_BYTE: u64 = 200;

pub struct Budget {
    limit: u64,
    spent: AtomicU64,
}

impl Budget {
    /// `file_bytes` counts the model and its buffers.
    pub fn for_file(file_bytes: usize) -> Self {
        let limit = LEAST_BYTES + file_bytes as u64 * BYTES_PER_FILE_BYTE;
        Self { limit: limit.min(MOST_BYTES), spent: AtomicU64::new(0) }
    }

    pub fn remaining(&self) -> u64 {
        self.limit - self.spent.load(Ordering::Relaxed)
    }

    /// Call it before making `count` items of `size` bytes each.
    pub fn spend(&self, count: usize, size: usize) -> Result<(), String> {
        let bytes = (count as u64).saturating_mul(size as u64);
        let add = |spent: u64| spent.checked_add(bytes).filter(|&total| total <= self.limit);
        if self.spent.try_update(Ordering::Relaxed, Ordering::Relaxed, add).is_err() {
            let limit = self.limit >> 20;
            return Err(format!("{count} more items would pass the limit of {limit} MiB for a file of this size"));
        }
        Ok(())
    }

    pub fn spend_on<T>(&self, count: usize) -> Result<(), String> {
        self.spend(count, size_of::<T>())
    }
}
