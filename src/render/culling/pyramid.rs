//! A depth pyramid (Greene, Kass and Miller, 1993): each level holds the farthest depth of four cells of the one below.
//!
//! Depth here is 1 at the near plane and 0 at the far one, so a cell that nothing covers holds 0.

use glam::{UVec2, uvec2};

#[derive(Clone)]
pub struct DepthGrid {
    pub size: UVec2,
    pub depths: Vec<f32>,
}

impl DepthGrid {
    pub fn empty(size: UVec2) -> Self {
        Self { size, depths: vec![0.0; size.element_product() as usize] }
    }

    fn at(&self, cell: UVec2) -> f32 {
        self.depths[(cell.y * self.size.x + cell.x) as usize]
    }

    /// Whether every cell is nearer than `depth`.
    pub fn hides(&self, cells: CellRange, depth: f32) -> bool {
        cells.iter().all(|cell| self.at(cell) > depth)
    }

    fn halved(&self) -> Self {
        let mut halved = Self::empty((self.size + 1) / 2);
        let width = self.size.x as usize;
        let row_pairs = self.depths.chunks(width * 2);
        for (row, pair) in halved.depths.chunks_mut(halved.size.x as usize).zip(row_pairs) {
            let upper = pair[..width].chunks(2);
            let lower = pair[pair.len() - width..].chunks(2);
            for (depth, (upper, lower)) in row.iter_mut().zip(upper.zip(lower)) {
                *depth = upper.iter().chain(lower).copied().fold(1.0, f32::min);
            }
        }
        halved
    }
}

/// Both ends are included.
#[derive(Clone, Copy)]
pub struct CellRange {
    pub first: UVec2,
    pub last: UVec2,
}

impl CellRange {
    pub fn count(self) -> usize {
        (self.last - self.first + 1).element_product() as usize
    }

    fn iter(self) -> impl Iterator<Item = UVec2> {
        (self.first.y..=self.last.y).flat_map(move |y| (self.first.x..=self.last.x).map(move |x| uvec2(x, y)))
    }
}

pub struct DepthPyramid {
    /// The finest first.
    levels: Vec<DepthGrid>,
}

impl DepthPyramid {
    pub fn new(base: DepthGrid) -> Self {
        let halve = |grid: &DepthGrid| (grid.size != UVec2::ONE).then(|| grid.halved());
        Self { levels: std::iter::successors(Some(base), halve).collect() }
    }

    /// Whether all these cells of the finest level are nearer than `depth`.
    pub fn hides(&self, cells: CellRange, depth: f32) -> bool {
        let level = (cells.last - cells.first).max_element().max(1).ilog2();
        let coarse = CellRange { first: cells.first >> level, last: cells.last >> level };
        coarse.iter().all(|cell| self.cell_hides(level, cell, cells, depth))
    }

    /// Whether any of them is.
    pub fn has_nearer(&self, cells: CellRange, depth: f32) -> bool {
        cells.iter().any(|cell| self.levels[0].at(cell) > depth)
    }

    /// A cell that is not near enough may owe that to a part of it that is outside the range.
    fn cell_hides(&self, level: u32, cell: UVec2, cells: CellRange, depth: f32) -> bool {
        if self.levels[level as usize].at(cell) > depth {
            return true;
        }
        let Some(finer) = level.checked_sub(1) else { return false };
        let first = (cell * 2).max(cells.first >> finer);
        let last = (cell * 2 + 1).min(cells.last >> finer);
        CellRange { first, last }.iter().all(|child| self.cell_hides(finer, child, cells, depth))
    }
}
