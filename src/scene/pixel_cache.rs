//! The large images that were decoded last, as many as fit their share of memory.

use std::collections::VecDeque;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::pixels::Pixels;
use super::texture_memory::TEXTURE_MEMORY;

struct Entry {
    slot: u64,
    pixels: Arc<Pixels>,
}

/// The last one used is at the back.
static ENTRIES: Mutex<VecDeque<Entry>> = Mutex::new(VecDeque::new());
static NEXT_SLOT: AtomicU64 = AtomicU64::new(0);

/// One image's place in the cache, which is emptied when this is dropped.
pub struct CacheSlot(u64);

impl CacheSlot {
    pub fn new() -> Self {
        Self(NEXT_SLOT.fetch_add(1, Ordering::Relaxed))
    }

    pub fn get(&self) -> Option<Arc<Pixels>> {
        let mut entries = entries();
        let entry = self.remove_from(&mut entries)?;
        let pixels = Arc::clone(&entry.pixels);
        entries.push_back(entry);
        Some(pixels)
    }

    pub fn fill(&self, pixels: &Arc<Pixels>) {
        let mut entries = entries();
        self.remove_from(&mut entries);
        let mut held = pixels.byte_count() + entries.iter().map(|entry| entry.pixels.byte_count()).sum::<u64>();
        while held > TEXTURE_MEMORY.decoded
            && let Some(oldest) = entries.pop_front()
        {
            held -= oldest.pixels.byte_count();
        }
        entries.push_back(Entry { slot: self.0, pixels: Arc::clone(pixels) });
    }

    pub fn clear(&self) {
        self.remove_from(&mut entries());
    }

    fn remove_from(&self, entries: &mut VecDeque<Entry>) -> Option<Entry> {
        let index = entries.iter().rposition(|entry| entry.slot == self.0)?;
        entries.remove(index)
    }
}

impl Drop for CacheSlot {
    fn drop(&mut self) {
        self.clear();
    }
}

fn entries() -> MutexGuard<'static, VecDeque<Entry>> {
    ENTRIES.lock().unwrap_or_else(PoisonError::into_inner)
}
