//! The last few results of a costly function.

use std::convert::Infallible;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// Holds `KEPT` results at most. The one that was used last comes last.
#[derive(Debug)]
pub struct Recent<K, V: ?Sized, const KEPT: usize>(Mutex<Vec<(K, Arc<V>)>>);

impl<K, V: ?Sized, const KEPT: usize> Default for Recent<K, V, KEPT> {
    fn default() -> Self {
        Self(Mutex::default())
    }
}

impl<K: PartialEq, V: ?Sized, const KEPT: usize> Recent<K, V, KEPT> {
    pub fn get<T: Into<Arc<V>>>(&self, key: K, work_out: impl FnOnce() -> T) -> Arc<V> {
        let Ok(value) = self.try_get(key, || Ok::<_, Infallible>(work_out()));
        value
    }

    /// An error is not kept.
    pub fn try_get<T: Into<Arc<V>>, E>(&self, key: K, work_out: impl FnOnce() -> Result<T, E>) -> Result<Arc<V>, E> {
        // The lock is not held while working, which may wait for other threads.
        let known = self.lock().iter().find(|(known, _)| *known == key).map(|(_, value)| Arc::clone(value));
        let value = match known {
            Some(value) => value,
            None => work_out()?.into(),
        };

        let mut entries = self.lock();
        entries.retain(|(known, _)| *known != key);
        if entries.len() == KEPT {
            entries.remove(0);
        }
        entries.push((key, Arc::clone(&value)));
        Ok(value)
    }

    fn lock(&self) -> MutexGuard<'_, Vec<(K, Arc<V>)>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_result_that_was_used_longest_ago_makes_room() {
        let recent = Recent::<char, (), 2>::default();
        let mut worked_out = String::new();
        for key in "abacab".chars() {
            recent.get(key, || worked_out.push(key));
        }
        assert_eq!(worked_out, "abcb");
    }
}
