//! Renumbering indices so that they skip no vertex.

/// The vertices in use, and the indices renumbered to match.
pub fn compact(indices: &[u32], vertex_count: usize) -> (Vec<u32>, Vec<u32>) {
    const UNUSED: u32 = u32::MAX;
    let mut used = Vec::new();
    let mut new_numbers = vec![UNUSED; vertex_count];
    let mut renumbered = Vec::with_capacity(indices.len());
    for &vertex in indices {
        let number = &mut new_numbers[vertex as usize];
        if *number == UNUSED {
            *number = used.len() as u32;
            used.push(vertex);
        }
        renumbered.push(*number);
    }
    (used, renumbered)
}
