//! Counts and measures of the models that a world shows.

use glam::DMat4;
use rayon::prelude::*;
use serde::Serialize;

use super::{Instance, World};
use crate::geometry::Primitive;
use crate::text::{figure, grouped};
use crate::viewing::Bounds;

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize)]
pub struct Facts {
    pub vertices: usize,
    pub faces: usize,
    pub triangles: usize,
    pub lines: usize,
    pub points: usize,
    pub area: f64,
}

/// The facts that take a sort of every edge: see [`super::topology::Topology`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize)]
pub struct Soundness {
    pub volume: Option<f64>,
    pub boundary_edges: usize,
    pub non_manifold_edges: usize,
    pub miswound_edges: usize,
    pub degenerate_faces: usize,
}

impl Facts {
    pub fn rows(&self) -> Vec<(&'static str, String)> {
        let counts =
            [("faces", self.faces), ("triangles", self.triangles), ("lines", self.lines), ("points", self.points)];
        let counts = [("vertices", self.vertices)].into_iter().chain(counts.into_iter().filter(|row| row.1 > 0));
        counts.map(|(name, count)| (name, grouped(count))).chain([("area", figure(self.area, 6))]).collect()
    }
}

impl Soundness {
    pub fn rows(&self) -> Vec<(&'static str, String)> {
        let open = if self.boundary_edges + self.non_manifold_edges == 0 && self.miswound_edges > 0 {
            "miswound"
        } else {
            "not closed"
        };
        vec![
            ("volume", self.volume.map_or(open.to_owned(), |volume| figure(volume, 6))),
            ("boundary edges", grouped(self.boundary_edges)),
            ("non-manifold edges", grouped(self.non_manifold_edges)),
            ("miswound edges", grouped(self.miswound_edges)),
            ("degenerate faces", grouped(self.degenerate_faces)),
        ]
    }
}

impl World<'_> {
    pub fn facts(&self) -> Facts {
        self.instances.iter().fold(Facts::default(), |sum, instance| {
            let (mesh, matrix) = (&instance.model.mesh, instance.world_from_model);
            let areas = crate::viewing::normal_matrix(matrix) * matrix.determinant();
            Facts {
                vertices: sum.vertices + mesh.positions.len(),
                faces: sum.faces + mesh.faces.count(),
                triangles: sum.triangles + mesh.count(Primitive::Triangle),
                lines: sum.lines + mesh.count(Primitive::Segment),
                points: sum.points + mesh.count(Primitive::Point),
                area: sum.area
                    + mesh.sum_over_triangles(|triangle| (areas * mesh.area_vector(triangle)).length()) / 2.0,
            }
        })
    }

    pub fn soundness(&self) -> Soundness {
        let start = Soundness { volume: (!self.instances.is_empty()).then_some(0.0), ..Soundness::default() };
        self.instances.iter().fold(start, |sum, instance| {
            let (own, scale) = (instance.model.topology(), instance.world_from_model.determinant().abs());
            Soundness {
                volume: sum.volume.zip(own.volume).map(|(sum, own)| sum + own * scale),
                boundary_edges: sum.boundary_edges + own.boundary_edges.len(),
                non_manifold_edges: sum.non_manifold_edges + own.non_manifold_edges.len(),
                miswound_edges: sum.miswound_edges + own.miswound_edges,
                degenerate_faces: sum.degenerate_faces + own.degenerate_faces,
            }
        })
    }

    /// Of the vertices themselves. `bounds` is quicker, but loose around a rotated model.
    pub fn exact_bounds(&self) -> Option<Bounds> {
        let of = |instance: &Instance<'_>| {
            if instance.world_from_model == DMat4::IDENTITY {
                return instance.node.visible_bounds().unwrap_or(Bounds::EMPTY);
            }
            let runs = instance.model.runs.par_iter().filter(|run| instance.node.shows_part(run.part));
            let blocks = runs.flat_map(|run| instance.model.indices(run).par_chunks(1 << 16));
            let around = |block: &[u32]| Bounds::around(block.iter().map(|&vertex| instance.world_position(vertex)));
            blocks.map(around).reduce(|| Bounds::EMPTY, Bounds::union)
        };
        self.instances.iter().map(of).reduce(Bounds::union)
    }
}
