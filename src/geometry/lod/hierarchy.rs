//! Clusters of triangles or points at every level of detail, and the rules for mixing them.
//!
//! Every cluster belongs to a group. Opening a group draws its clusters, in place of the coarser ones that were made
//! from them. It needs the groups that hold those to be open already. This is the batched multi-triangulation of
//! Cignoni and others (2005).

use std::ops::Range;

use crate::geometry::{Mesh, Primitive};
use crate::viewing::Bounds;

#[derive(Debug)]
pub struct Group {
    /// Of its clusters.
    pub bounds: Bounds,
    /// How far the picture is from the truth while it is closed, in the mesh's units. Infinite for a root.
    pub error: f64,
    pub clusters: Range<u32>,
    /// The clusters that it replaces.
    pub coarser: Vec<u32>,
    /// The groups that must be open before it is.
    pub parents: Vec<u32>,
}

#[derive(Debug)]
pub struct Cluster {
    pub bounds: Bounds,
    /// The group that it was simplified from.
    pub source: Option<u32>,
    /// Whether it is made of the mesh's own elements.
    is_original: bool,
    /// Among the originals, or else among the simplified triangles.
    elements: Range<u32>,
    spans: Range<u32>,
}

impl Cluster {
    pub fn element_count(&self) -> usize {
        self.elements.len()
    }
}

/// Those of a cluster's elements that are in one run.
#[derive(Clone, Copy, Debug)]
pub struct Span {
    pub run: u32,
    pub element_count: u32,
}

/// The whole mesh at one level of detail.
#[derive(Debug)]
pub struct Level {
    pub clusters: Vec<u32>,
    pub element_count: usize,
    /// In the mesh's units.
    pub error: f64,
}

/// What a new cluster holds.
pub enum Elements<'a> {
    /// The numbers of the mesh's own triangles or points.
    Original(&'a [u32]),
    /// Over the mesh's own vertices, so normals, UVs and colours carry over.
    Simplified(&'a [[u32; 3]]),
}

#[derive(Debug)]
pub struct Hierarchy {
    primitive: Primitive,
    groups: Vec<Group>,
    clusters: Vec<Cluster>,
    spans: Vec<Span>,
    originals: Vec<u32>,
    simplified: Vec<[u32; 3]>,
    levels: Vec<Level>,
}

impl Hierarchy {
    pub(super) fn new(primitive: Primitive) -> Self {
        Self {
            primitive,
            groups: Vec::new(),
            clusters: Vec::new(),
            spans: Vec::new(),
            originals: Vec::new(),
            simplified: Vec::new(),
            levels: Vec::new(),
        }
    }

    pub fn primitive(&self) -> Primitive {
        self.primitive
    }

    pub fn groups(&self) -> &[Group] {
        &self.groups
    }

    pub fn clusters(&self) -> &[Cluster] {
        &self.clusters
    }

    /// The finest first. There is at least one.
    pub fn levels(&self) -> &[Level] {
        &self.levels
    }

    /// Whether its finest level is the mesh itself.
    pub fn reaches_exact(&self) -> bool {
        !self.originals.is_empty()
    }

    /// In the order of the cluster's elements.
    pub fn spans(&self, cluster: &Cluster) -> &[Span] {
        &self.spans[cluster.spans.start as usize..cluster.spans.end as usize]
    }

    /// Appends the vertices of a cluster's elements. `mesh` is the one that was simplified, in any pose.
    pub fn extend_indices(&self, mesh: &Mesh, cluster: &Cluster, indices: &mut Vec<u32>) {
        let elements = cluster.elements.start as usize..cluster.elements.end as usize;
        if !cluster.is_original {
            indices.extend_from_slice(self.simplified[elements].as_flattened());
        } else if self.primitive == Primitive::Triangle {
            let triangles = mesh.triangles();
            indices.extend(self.originals[elements].iter().flat_map(|&number| triangles[number as usize]));
        } else {
            indices.extend(self.originals[elements].iter().map(|&number| mesh.points[number as usize]));
        }
    }

    /// Starts a group, which takes the clusters that are added next. Gives its number.
    pub(super) fn add_group(&mut self, error: f64, parents: Vec<u32>) -> u32 {
        let next = self.clusters.len() as u32;
        self.groups.push(Group { bounds: Bounds::EMPTY, error, clusters: next..next, coarser: Vec::new(), parents });
        self.groups.len() as u32 - 1
    }

    /// `runs` has the run of each element.
    pub(super) fn add_cluster(&mut self, elements: Elements<'_>, runs: &[u32], bounds: Bounds, source: Option<u32>) {
        let is_original = matches!(elements, Elements::Original(_));
        let first = if is_original { self.originals.len() } else { self.simplified.len() } as u32;
        match elements {
            Elements::Original(numbers) => self.originals.extend_from_slice(numbers),
            Elements::Simplified(triangles) => self.simplified.extend_from_slice(triangles),
        }
        let first_span = self.spans.len() as u32;
        for same in runs.chunk_by(|a, b| a == b) {
            self.spans.push(Span { run: same[0], element_count: same.len() as u32 });
        }
        let number = self.clusters.len() as u32;
        let elements = first..first + runs.len() as u32;
        let spans = first_span..self.spans.len() as u32;
        self.clusters.push(Cluster { bounds, source, is_original, elements, spans });

        let group_number = self.groups.len() - 1;
        let group = &mut self.groups[group_number];
        group.clusters.end = number + 1;
        group.bounds = group.bounds.union(bounds);
        if let Some(source) = source {
            let source = &mut self.groups[source as usize];
            source.coarser.push(number);
            if source.parents.last() != Some(&(group_number as u32)) {
                source.parents.push(group_number as u32);
            }
        }
    }

    /// Adds a level that is coarser than all so far.
    pub(super) fn add_level(&mut self, clusters: Range<usize>, error: f64) {
        let element_count = self.clusters[clusters.clone()].iter().map(Cluster::element_count).sum();
        self.levels.push(Level { clusters: clusters.map(|number| number as u32).collect(), element_count, error });
    }
}
