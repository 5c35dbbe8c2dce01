//! Allocating the large arrays of a mesh.

/// An empty vector with room for bulk data. The capacity is often a guess, so a refusal only means growing later.
pub fn bulk_vec<T>(capacity: usize) -> Vec<T> {
    let mut vector = Vec::new();
    let _ = vector.try_reserve_exact(capacity);
    vector
}

/// Like `vec![value; length]`, but on all cores: faulting in pages is much of a large load.
pub fn bulk_filled<T: Clone + Send>(value: T, length: usize) -> Vec<T> {
    use rayon::prelude::*;
    let mut vector = bulk_vec(length);
    vector.par_extend(rayon::iter::repeat_n(value, length).with_min_len(1 << 19));
    vector
}
