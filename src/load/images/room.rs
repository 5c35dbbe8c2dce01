//! Bounding the memory of the images that loading works on at once.

use std::sync::{Condvar, Mutex, PoisonError};

use glam::UVec2;

use crate::scene::TEXTURE_MEMORY;

/// An image, and what is made of it.
const BYTES_PER_TEXEL: u64 = 7;

static IN_USE: Mutex<u64> = Mutex::new(0);
static FREED: Condvar = Condvar::new();

struct Reservation(u64);

impl Drop for Reservation {
    fn drop(&mut self) {
        *IN_USE.lock().unwrap_or_else(PoisonError::into_inner) -= self.0;
        FREED.notify_all();
    }
}

/// Waits until there is room to work on an image of this size. `work` must not use rayon, whose threads may all be
/// waiting here, nor call this again.
pub fn with_room_for<T>(size: UVec2, work: impl FnOnce() -> T) -> T {
    let bytes = size.as_u64vec2().element_product() * BYTES_PER_TEXEL;
    let is_full = |in_use: &mut u64| *in_use > 0 && *in_use + bytes > TEXTURE_MEMORY.decoding;
    let in_use = IN_USE.lock().unwrap_or_else(PoisonError::into_inner);
    *FREED.wait_while(in_use, is_full).unwrap_or_else(PoisonError::into_inner) += bytes;
    let _reservation = Reservation(bytes);
    work()
}
