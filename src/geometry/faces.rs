//! Polygons in one flat list.

use std::ops::Range;

/// A face with n corners always has n - 2 triangles, so a face's triangles need no table of their own.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Faces {
    pub corners: Vec<u32>,
    /// Where each face begins in `corners`, and where the last one ends. Empty while every face is a triangle.
    starts: Vec<u32>,
}

impl Faces {
    pub const BLOCK: usize = 4096;

    pub fn with_storage(corners: Vec<u32>) -> Self {
        Self { corners, starts: Vec::new() }
    }

    pub fn count(&self) -> usize {
        if self.all_triangles() { self.corners.len() / 3 } else { self.starts.len() - 1 }
    }

    pub fn all_triangles(&self) -> bool {
        self.starts.is_empty()
    }

    #[inline]
    pub fn start(&self, face: usize) -> usize {
        if self.all_triangles() { face * 3 } else { self.starts[face] as usize }
    }

    #[inline]
    pub fn range(&self, face: usize) -> Range<usize> {
        self.start(face)..self.start(face + 1)
    }

    #[inline]
    pub fn get(&self, face: usize) -> &[u32] {
        &self.corners[self.range(face)]
    }

    /// Each corner of a face with the one after it.
    pub fn edges(&self, face: usize) -> impl Iterator<Item = [u32; 2]> + '_ {
        let corners = self.get(face);
        corners.iter().zip(corners.iter().cycle().skip(1)).map(|(&from, &to)| [from, to])
    }

    /// Where a face's triangles begin. For one past the last face, that is the number of triangles.
    pub fn first_triangle(&self, face: usize) -> usize {
        self.start(face) - 2 * face
    }

    pub fn face_of_triangle(&self, triangle: usize) -> usize {
        let mut low = 0;
        let mut high = self.count();
        while high - low > 1 {
            let middle = low.midpoint(high);
            if self.first_triangle(middle) <= triangle {
                low = middle;
            } else {
                high = middle;
            }
        }
        low
    }

    /// Splits `items` among blocks of faces, for filling in parallel. `first_item` gives where a face's items begin.
    pub fn blocks<'a, T>(
        &self,
        mut items: &'a mut [T],
        first_item: impl Fn(usize) -> usize,
    ) -> Vec<(Range<usize>, &'a mut [T])> {
        let mut blocks = Vec::new();
        for start in (0..self.count()).step_by(Self::BLOCK) {
            let end = self.count().min(start + Self::BLOCK);
            let Some(own) = items.split_off_mut(..first_item(end) - first_item(start)) else { break };
            blocks.push((start..end, own));
        }
        blocks
    }

    /// Appends faces with these numbers of corners, each three or more.
    pub fn extend(&mut self, corners: &[u32], sizes: &[u32]) {
        if !self.all_triangles() || corners.len() != sizes.len() * 3 {
            let mut end = self.corners.len() as u32;
            if self.all_triangles() {
                self.starts.extend((0..=end).step_by(3));
            }
            self.starts.extend(sizes.iter().map(|size| {
                end += size;
                end
            }));
        }
        self.corners.extend_from_slice(corners);
    }
}
