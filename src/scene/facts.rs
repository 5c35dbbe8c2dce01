//! Counts and measures of the models that a world shows.

use serde::Serialize;

use super::Instance;
use crate::geometry::Primitive;
use crate::text::{figure, grouped};

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize)]
pub struct Facts {
    pub vertices: usize,
    pub faces: usize,
    pub triangles: usize,
    pub lines: usize,
    pub points: usize,
    pub area: f64,
}

/// The facts that are slow to find, since every edge must be sorted: see [`crate::geometry::Topology`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize)]
pub struct Soundness {
    pub volume: Option<f64>,
    pub boundary_edges: usize,
    pub non_manifold_edges: usize,
    pub miswound_edges: usize,
    pub degenerate_faces: usize,
}

impl Facts {
    pub(super) fn of(instances: &[Instance]) -> Self {
        let mut total = Self::default();
        for instance in instances {
            let shown = |primitive| instance.shown_runs(primitive);
            let count = |primitive| shown(primitive).map(|run| run.elements.len()).sum::<usize>();
            total.vertices += instance.position_count();
            total.faces += count(Primitive::Triangle);
            total.triangles += shown(Primitive::Triangle).map(|run| instance.model.triangle_count(run)).sum::<usize>();
            total.lines += count(Primitive::Segment);
            total.points += count(Primitive::Point);
            total.area += instance.area();
        }
        total
    }

    pub fn rows(&self) -> Vec<(&'static str, String)> {
        let mut rows = vec![("vertices", grouped(self.vertices))];
        let counts =
            [("faces", self.faces), ("triangles", self.triangles), ("lines", self.lines), ("points", self.points)];
        for (name, count) in counts {
            if count > 0 {
                rows.push((name, grouped(count)));
            }
        }
        rows.push(("area", figure(self.area, 6)));
        rows
    }
}

impl Soundness {
    pub(super) fn of(instances: &[Instance]) -> Self {
        let mut total = Self { volume: (!instances.is_empty()).then_some(0.0), ..Self::default() };
        for instance in instances {
            let topology = instance.topology();
            let volume_scale = instance.world_from_model.determinant().abs();
            total.volume = total.volume.zip(topology.volume).map(|(sum, own)| sum + own * volume_scale);
            total.boundary_edges += topology.boundary_edges.len();
            total.non_manifold_edges += topology.non_manifold_edges.len();
            total.miswound_edges += topology.miswound_edges;
            total.degenerate_faces += topology.degenerate_faces;
        }
        total
    }

    pub fn rows(&self) -> Vec<(&'static str, String)> {
        let is_closed = self.boundary_edges + self.non_manifold_edges == 0;
        let why_no_volume = if is_closed && self.miswound_edges > 0 { "miswound" } else { "not closed" };
        vec![
            ("volume", self.volume.map_or(why_no_volume.to_owned(), |volume| figure(volume, 6))),
            ("boundary edges", grouped(self.boundary_edges)),
            ("non-manifold edges", grouped(self.non_manifold_edges)),
            ("miswound edges", grouped(self.miswound_edges)),
            ("degenerate faces", grouped(self.degenerate_faces)),
        ]
    }
}
