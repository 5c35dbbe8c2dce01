//! The names of objects.

/// A mesh's name is repeated for each of its parts and nodes, so a very long one could fill the memory.
const LONGEST_NAME: usize = 200;

pub fn tidy_name(written: &str) -> String {
    written.trim().chars().take(LONGEST_NAME).collect()
}
