//! The triangles of one level of detail, on their way to becoming the next.

use crate::geometry::Mesh;

/// Which run each of a mesh's triangles or points is drawn with.
#[derive(Default)]
pub struct RunMap {
    ends: Vec<u32>,
    runs: Vec<u32>,
}

impl RunMap {
    /// Puts the next `count` elements in a run. Its number may come again.
    pub fn push(&mut self, run: usize, count: usize) {
        self.ends.push(self.ends.last().unwrap_or(&0) + count as u32);
        self.runs.push(run as u32);
    }

    pub fn run_of(&self, element: u32) -> u32 {
        self.runs[self.ends.partition_point(|&end| end <= element)]
    }
}

#[derive(Clone, Copy)]
pub struct Triangle {
    pub corners: [u32; 3],
    pub run: u32,
    /// The group that was simplified to make it.
    pub source: Option<u32>,
}

pub enum Surface<'a> {
    Original(&'a Mesh, &'a RunMap),
    Simplified(Vec<Triangle>),
}

impl Surface<'_> {
    pub fn triangle_count(&self) -> usize {
        match self {
            Self::Original(mesh, _) => mesh.triangles().len(),
            Self::Simplified(triangles) => triangles.len(),
        }
    }

    #[inline]
    pub fn corners(&self, number: u32) -> [u32; 3] {
        match self {
            Self::Original(mesh, _) => mesh.triangles()[number as usize],
            Self::Simplified(triangles) => triangles[number as usize].corners,
        }
    }

    #[inline]
    pub fn triangle(&self, number: u32) -> Triangle {
        match self {
            Self::Original(_, runs) => {
                Triangle { corners: self.corners(number), run: runs.run_of(number), source: None }
            }
            Self::Simplified(triangles) => triangles[number as usize],
        }
    }
}
