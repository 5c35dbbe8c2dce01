//! Lines that mark open edges, faulty edges and normals on a model.

use glam::{DVec3, DVec4};

use super::overlay::{Overlay, Pen};
use crate::geometry::PackedNormal;
use crate::output::Srgba;
use crate::scene::{Instance, World};
use crate::settings::{Highlight, Picture};
use crate::viewing::clip::clip_segment;
use crate::viewing::normal_matrix;

/// In all the instances together. Past these, more lines would only blot out the model.
const MOST_EDGES: usize = 200_000;
const MOST_NORMALS: usize = 20_000;
const BOUNDARY_COLOUR: Srgba = Srgba::hex(0xffc400);
const NON_MANIFOLD_COLOUR: Srgba = Srgba::hex(0xff3df2);
const NORMAL_COLOUR: Srgba = Srgba::hex(0x35d6e8);

pub fn draw_highlights(overlay: &mut Overlay, world: &World, picture: &Picture) {
    if picture.highlight.is_empty() {
        return;
    }
    let all_vertices: usize = world.instances.iter().map(|instance| instance.model.mesh.vertex_count()).sum();
    let mut boundary_room = MOST_EDGES;
    let mut non_manifold_room = MOST_EDGES;
    let mut vertices_before = 0;
    for instance in &world.instances {
        let kept_side = picture.section_plane().map(|plane| -plane);
        let mut marker = Marker { overlay, instance, kept_side, shown_positions: shown_positions(instance) };
        for highlight in &picture.highlight {
            match highlight {
                Highlight::Boundary => marker.edges(
                    &instance.model.undeformed().topology().boundary_edges,
                    BOUNDARY_COLOUR,
                    &mut boundary_room,
                ),
                Highlight::NonManifold => marker.edges(
                    &instance.model.undeformed().topology().non_manifold_edges,
                    NON_MANIFOLD_COLOUR,
                    &mut non_manifold_room,
                ),
                Highlight::Normals => marker.normals(world.bounds.radius(), vertices_before, all_vertices),
                // The surface shader colours these.
                Highlight::BackFaces => {}
            }
        }
        vertices_before += instance.model.mesh.vertex_count();
    }
}

fn shown_positions(instance: &Instance) -> Vec<bool> {
    let model = &instance.model;
    if instance.hidden_parts().is_empty() {
        return vec![true; model.mesh.positions.len()];
    }
    let mut shown = vec![false; model.mesh.positions.len()];
    for run in model.runs.iter().filter(|run| instance.shows_part(run.part)) {
        for &vertex in model.indices(run) {
            shown[model.mesh.position_index(vertex) as usize] = true;
        }
    }
    shown
}

struct Marker<'a> {
    overlay: &'a mut Overlay,
    instance: &'a Instance,
    /// The section plane, positive where the model is left.
    kept_side: Option<DVec4>,
    shown_positions: Vec<bool>,
}

impl Marker<'_> {
    fn is_shown(&self, vertex: u32) -> bool {
        self.shown_positions[self.instance.model.mesh.position_index(vertex) as usize]
    }

    fn line(&mut self, start: DVec3, end: DVec3, pen: Pen) {
        if let Some([from, to]) = clip_segment(self.kept_side.as_slice(), start.extend(1.0), end.extend(1.0)) {
            self.overlay.surface_line(start.lerp(end, from), start.lerp(end, to), pen);
        }
    }

    fn edges(&mut self, edges: &[[u32; 2]], colour: Srgba, room: &mut usize) {
        let shown = edges.iter().filter(|edge| self.is_shown(edge[0]) && self.is_shown(edge[1]));
        let shown: Vec<&[u32; 2]> = shown.take(*room).collect();
        *room -= shown.len();
        for &[start, end] in shown {
            self.line(self.instance.world_position(start), self.instance.world_position(end), Pen::new(colour, 2.5));
        }
    }

    /// Those of every so many of all the instances' vertices.
    fn normals(&mut self, scene_radius: f64, vertices_before: usize, all_vertices: usize) {
        let mesh = &self.instance.model.mesh;
        let world_from_normal = normal_matrix(self.instance.world_from_model);
        let length = scene_radius * (2.0 / (all_vertices as f64).sqrt()).clamp(0.02, 0.12);
        let step = all_vertices.div_ceil(MOST_NORMALS);
        let skipped = vertices_before.next_multiple_of(step) - vertices_before;
        for (vertex, normal) in (0u32..).zip(&mesh.normals).skip(skipped).step_by(step) {
            if *normal != PackedNormal::NONE && self.is_shown(vertex) {
                let start = self.instance.world_position(vertex);
                let direction = (world_from_normal * normal.vector().as_dvec3()).normalize();
                self.line(start, start + direction * length, Pen::new(NORMAL_COLOUR, 1.0));
            }
        }
    }
}
