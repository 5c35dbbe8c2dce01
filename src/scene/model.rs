//! One loaded file: its mesh, parts and materials, and what is worked out from them on demand.

use std::ops::Range;
use std::path::PathBuf;
use std::sync::OnceLock;

use rayon::prelude::*;

use super::pick::Tree;
use super::topology::Topology;
use super::{Level, Material};
use crate::geometry::{Mesh, Primitive};
use crate::viewing::Bounds;

/// What lies under one `o` and `g`. A name that comes again continues the same part.
#[derive(Clone, Debug, PartialEq)]
pub struct Part {
    pub name: String,
    /// The object that holds this group, where the file names both.
    pub object: Option<String>,
    pub bounds: Bounds,
    pub triangles: usize,
}

impl Part {
    pub fn full_name(&self) -> String {
        self.object.as_ref().map_or_else(|| self.name.clone(), |object| format!("{object}/{}", self.name))
    }
}

/// Consecutive faces, segments or points with one part and one material.
#[derive(Clone, Debug, PartialEq)]
pub struct Run {
    pub primitive: Primitive,
    /// For triangles these are faces, not the triangles cut from them.
    pub elements: Range<usize>,
    pub part: u32,
    pub material: u32,
}

#[derive(Debug)]
pub struct Model {
    pub mesh: Mesh,
    /// Triangles, then segments, then points; each in file order.
    pub runs: Vec<Run>,
    pub parts: Vec<Part>,
    /// The first has no name, and serves elements that ask for none.
    pub materials: Vec<(String, Material)>,
    /// Of the vertices that are drawn.
    pub bounds: Bounds,
    /// Every file that was read, or was looked for in vain.
    pub files: Vec<PathBuf>,
    pub(super) tree: OnceLock<Tree>,
    pub(super) topology: OnceLock<Topology>,
    pub(super) levels: OnceLock<Vec<Level>>,
}

impl Model {
    /// Fills in each part's bounds and count.
    pub fn new(mesh: Mesh, runs: Vec<Run>, parts: Vec<Part>, materials: Vec<(String, Material)>) -> Self {
        let mut model = Self {
            mesh,
            runs,
            parts,
            materials,
            bounds: Bounds::EMPTY,
            files: Vec::new(),
            tree: OnceLock::new(),
            topology: OnceLock::new(),
            levels: OnceLock::new(),
        };
        let measure = |run: &Run| {
            let block_bounds = |block: &[u32]| Bounds::around(block.iter().map(|&vertex| model.mesh.position(vertex)));
            let bounds =
                model.indices(run).par_chunks(1 << 16).map(block_bounds).reduce(|| Bounds::EMPTY, Bounds::union);
            (bounds, model.triangle_count(run))
        };
        let measured: Vec<(Bounds, usize)> = model.runs.par_iter().map(measure).collect();
        for (run, (bounds, triangles)) in model.runs.iter().zip(measured) {
            let part = &mut model.parts[run.part as usize];
            (part.bounds, part.triangles) = (part.bounds.union(bounds), part.triangles + triangles);
            model.bounds = model.bounds.union(bounds);
        }
        model
    }

    pub fn indices(&self, run: &Run) -> &[u32] {
        let index = |element: usize| match run.primitive {
            Primitive::Triangle => self.mesh.faces.first_triangle(element) * 3,
            other => element * other.corners(),
        };
        &self.mesh.indices(run.primitive)[index(run.elements.start)..index(run.elements.end)]
    }

    pub fn triangle_count(&self, run: &Run) -> usize {
        if run.primitive == Primitive::Triangle { self.indices(run).len() / 3 } else { 0 }
    }

    pub fn runs_of(&self, primitive: Primitive) -> &[Run] {
        let before = |kind: usize| self.runs.partition_point(|run| (run.primitive as usize) < kind);
        &self.runs[before(primitive as usize)..before(primitive as usize + 1)]
    }

    pub fn run_of_face(&self, face: usize) -> &Run {
        let runs = self.runs_of(Primitive::Triangle);
        &runs[runs.partition_point(|run| run.elements.end <= face)]
    }

    pub fn material(&self, index: u32) -> &Material {
        &self.materials[index as usize].1
    }
}
