//! The UVs or normals of a mesh, as a file gives them.

use std::ops::Range;

/// The index of a UV or normal that a corner does not have.
pub const ABSENT: u32 = u32::MAX;

#[derive(Debug, Default)]
pub struct Attribute<T> {
    pub values: Vec<T>,
    /// An index into `values` for each face corner, up to the last corner that has one.
    /// `None` where the values go with the positions, in order.
    pub corner_indices: Option<Vec<u32>>,
}

impl<T: Copy> Attribute<T> {
    pub fn per_corner(values: Vec<T>, indices: Vec<u32>) -> Self {
        Self { values, corner_indices: Some(indices) }
    }

    /// The value at a face corner, which lies at `position`.
    #[inline]
    pub(super) fn get(&self, corner: usize, position: u32) -> Option<T> {
        let index = match &self.corner_indices {
            Some(indices) => *indices.get(corner)?,
            None => position,
        };
        self.values.get(index as usize).copied()
    }

    /// Whether no corner can have a value.
    pub(super) fn is_unused(&self) -> bool {
        self.values.is_empty() || self.corner_indices.as_ref().is_some_and(Vec::is_empty)
    }

    pub(super) fn is_per_position(&self, position_count: usize) -> bool {
        self.corner_indices.is_none() && self.values.len() == position_count
    }

    /// The indices of these corners. Fewer, where the list ends early.
    pub(super) fn indices_of(&self, corners: Range<usize>) -> &[u32] {
        let indices = self.corner_indices.as_deref().unwrap_or_default();
        &indices[corners.start.min(indices.len())..corners.end.min(indices.len())]
    }

    pub(super) fn is_out_of_range(&self, index: u32) -> bool {
        index != ABSENT && index as usize >= self.values.len()
    }

    /// Keeps only the indices of these ranges of corners.
    pub(super) fn retain_corners(&mut self, kept: impl Iterator<Item = Range<usize>>) {
        if self.corner_indices.as_ref().is_none_or(Vec::is_empty) {
            return;
        }
        let mut indices = Vec::new();
        for corners in kept {
            indices.extend_from_slice(self.indices_of(corners));
        }
        self.corner_indices = Some(indices);
    }
}
