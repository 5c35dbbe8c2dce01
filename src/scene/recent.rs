//! The last few results of a costly function.

use std::sync::{Arc, Mutex, PoisonError};

const KEPT: usize = 3;

/// The newest last.
#[derive(Debug)]
pub struct Recent<K, V>(Mutex<Vec<(K, Arc<V>)>>);

impl<K, V> Default for Recent<K, V> {
    fn default() -> Self {
        Self(Mutex::default())
    }
}

impl<K: PartialEq, V> Recent<K, V> {
    pub fn get(&self, key: K, work_out: impl FnOnce() -> V) -> Arc<V> {
        // The lock is not held while working, which may wait for other threads.
        let lock = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, value)) = lock().iter().find(|(known, _)| *known == key) {
            return Arc::clone(value);
        }
        let value = Arc::new(work_out());
        let mut recent = lock();
        if recent.len() == KEPT {
            recent.remove(0);
        }
        recent.push((key, Arc::clone(&value)));
        value
    }
}
