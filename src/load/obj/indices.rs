//! The indices in one block of OBJ text, where negative ones cannot yet be resolved.

use crate::geometry::ABSENT;

/// Stands for a negative index that reaches back past the first vertex.
pub const BEFORE_FIRST: u32 = u32::MAX - 1;
/// Holds the place of a face that was warned about, so that later faces keep their numbers.
pub const UNREADABLE: u32 = u32::MAX - 2;

#[derive(Debug, Default)]
pub struct Indices {
    /// Counted from 0. An index of 0 in the file wraps round to `ABSENT`.
    values: Vec<u32>,
    /// Which values were negative in the file, and so are counted from the start of this block.
    relative: Vec<u32>,
}

impl Indices {
    #[inline(always)]
    pub fn len(&self) -> usize {
        self.values.len()
    }

    /// `index` is as written, and `defined` is how many items the block has defined so far.
    #[inline(always)]
    pub fn push(&mut self, index: i32, defined: usize) {
        if index < 0 {
            self.relative.push(self.values.len() as u32);
            self.values.push((defined as u32).wrapping_add_signed(index));
        } else {
            self.values.push((index as u32).wrapping_sub(1));
        }
    }

    /// For indices that already count from 0 at the start of the file.
    #[inline(always)]
    pub fn push_triangle(&mut self, corners: [u32; 3]) {
        self.values.extend_from_slice(&corners);
    }

    /// For UVs and normals, which earlier corners may have lacked.
    #[inline(always)]
    pub fn push_at(&mut self, corner: usize, index: i32, defined: usize) {
        if index != 0 {
            if self.values.len() < corner {
                self.values.resize(corner, ABSENT);
            }
            self.push(index, defined);
        }
    }

    pub fn truncate(&mut self, length: usize) {
        self.values.truncate(length);
        self.relative.truncate(self.relative.partition_point(|&at| (at as usize) < length));
    }

    /// Undoes `push_at` from this corner on, with the padding that it added before it.
    pub fn truncate_with_padding(&mut self, corner: usize) {
        self.truncate(corner);
        // A relative index can equal `ABSENT`, and is no padding.
        let after_relative = self.relative.last().map_or(0, |&at| at as usize + 1);
        while self.values.len() > after_relative && self.values.last() == Some(&ABSENT) {
            self.values.pop();
        }
    }

    /// Counts the relative indices from the start of the file, now that it is known how many items came before.
    pub fn resolve(&mut self, defined_before: usize) -> &mut Vec<u32> {
        for at in self.relative.drain(..) {
            let value = &mut self.values[at as usize];
            *value = (defined_before as u32).checked_add_signed(*value as i32).unwrap_or(BEFORE_FIRST);
        }
        &mut self.values
    }
}
