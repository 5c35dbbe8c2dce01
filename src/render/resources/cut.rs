//! The indices of a cut through a model's hierarchy.

use std::ops::Range;

use crate::geometry::{Cut, Hierarchy, Primitive};
use crate::scene::{Lod, Model, Run};

/// A level of detail is of a model's triangles or of its points. All else in the model stays exact.
pub fn cut_of(lod: Lod<'_>, primitive: Primitive) -> Option<Cut<'_>> {
    lod.filter(|cut| cut.hierarchy.primitive() == primitive)
}

/// Elements of one run in one cluster.
pub struct CutSpan<'a> {
    pub cluster: u32,
    pub run: &'a Run,
    pub indices: &'a [u32],
}

/// The vertices of some clusters' elements, one after another.
pub struct CutIndices<'a> {
    indices: Vec<u32>,
    spans: Vec<(u32, &'a Run, Range<usize>)>,
}

impl<'a> CutIndices<'a> {
    pub fn new(model: &'a Model, hierarchy: &Hierarchy, clusters: impl IntoIterator<Item = u32>) -> Self {
        let runs = model.runs_of(hierarchy.primitive());
        let mut indices = Vec::new();
        let mut spans = Vec::new();
        for number in clusters {
            let cluster = &hierarchy.clusters()[number as usize];
            let mut start = indices.len();
            hierarchy.extend_indices(&model.mesh, cluster, &mut indices);
            for span in hierarchy.spans(cluster) {
                let end = start + span.element_count as usize * hierarchy.primitive().corners();
                spans.push((number, &runs[span.run as usize], start..end));
                start = end;
            }
        }
        Self { indices, spans }
    }

    /// `None` where these primitives are exact.
    pub fn of(model: &'a Model, primitive: Primitive, lod: Lod<'_>) -> Option<Self> {
        cut_of(lod, primitive).map(|cut| Self::new(model, cut.hierarchy, cut.clusters.iter().copied()))
    }

    pub fn spans(&self) -> impl Iterator<Item = CutSpan<'_>> {
        self.spans.iter().map(|(cluster, run, range)| CutSpan {
            cluster: *cluster,
            run,
            indices: &self.indices[range.clone()],
        })
    }
}
