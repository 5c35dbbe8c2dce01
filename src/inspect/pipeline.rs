//! The camera under inspection, and following a point or face through its stages on the CPU.

use std::collections::HashMap;

use glam::{DMat4, DVec3, DVec4, UVec2};

use super::trace::{EdgeTrace, FaceTrace, PointTrace, Probe, Subject, Trace};
use super::visibility::{Sighting, Visibility};
use crate::scene::{Instance, World};
use crate::settings::Picture;
use crate::viewing::clip::{Outcode, Planes, clip_polygon, clip_segment};
use crate::viewing::{Camera, View, faces};

/// The camera under inspection, and what it looks at.
#[derive(Clone, Copy)]
pub struct Pipeline<'a> {
    pub world: &'a World<'a>,
    pub camera: &'a Camera,
    pub view: View,
    pub picture: &'a Picture,
    /// Of the model being followed.
    pub world_from_model: DMat4,
}

impl<'a> Pipeline<'a> {
    /// Follows the model of `node`, or else the first one shown.
    pub fn new(
        world: &'a World<'a>,
        camera: &'a Camera,
        viewport: UVec2,
        picture: &'a Picture,
        node: Option<usize>,
    ) -> Self {
        let followed = node.and_then(|node| world.instance(node)).or(world.instances.first());
        let world_from_model = followed.map_or(DMat4::IDENTITY, |instance| instance.world_from_model);
        let view = world.view(camera, camera.eye_size(viewport));
        Self { world, camera, view, picture, world_from_model }
    }

    /// `node` must be the one that this pipeline follows.
    pub fn trace(&self, node: Option<usize>, probe: Probe) -> Result<Trace, String> {
        let instance = match node {
            Some(node) => self.world.instance(node),
            None => self.world.instances.first(),
        };
        let instance = instance.ok_or("its model is hidden or missing");
        match probe {
            Probe::Point(position) => {
                let point = self.follow(position, None);
                Ok(conclude(self.visibility().of_point(&point), Subject::Point(point)))
            }
            Probe::Vertex(number) => self.trace_vertex(instance?, number),
            Probe::Face(number) => self.trace_face(instance?, number),
        }
    }

    fn trace_vertex(&self, instance: &Instance<'_>, number: usize) -> Result<Trace, String> {
        let positions = &instance.model.mesh.positions;
        if !(1..=positions.len()).contains(&number) {
            return Err(format!("there is no vertex {number}; they count from 1 to {}", positions.len()));
        }
        let position = positions[number - 1];
        if !position.is_finite() {
            return Err(format!("vertex {number} has no usable position in the file"));
        }
        let point = self.follow(position, Some(number));
        let is_front_facing = |face: usize| self.is_front_facing(instance, face);
        let sighting = self.visibility().of_vertex(instance, number as u32 - 1, &point, is_front_facing);
        Ok(conclude(sighting, Subject::Point(point)))
    }

    fn trace_face(&self, instance: &Instance<'_>, number: usize) -> Result<Trace, String> {
        let mesh = &instance.model.mesh;
        let Some(face) = mesh.face_numbered(number) else {
            let total = mesh.faces.count() + mesh.dropped_faces.len();
            if (1..=total).contains(&number) {
                return Err(format!("face {number} was left out when the file was read; see the warnings"));
            }
            return Err(format!("there is no face {number}; the file has {total}, counted from 1"));
        };
        let traced = self.follow_face(instance, face, number);
        let sighting = self.visibility().of_face(instance, face, &traced, &self.sample_face(instance, face));
        Ok(conclude(sighting, Subject::Face(traced)))
    }

    fn visibility(&self) -> Visibility<'_> {
        Visibility { world: self.world, view: &self.view, picture: self.picture }
    }

    fn follow(&self, model: DVec3, vertex: Option<usize>) -> PointTrace {
        let range = self.picture.depth_range;
        let world = self.world_from_model.transform_point3(model);
        let view = self.view.view_from_world.transform_point3(world);
        let clip = self.view.frustum.clip_from_view(range) * view.extend(1.0);
        let ndc = (clip.w > 0.0).then(|| clip.truncate() / clip.w);
        let window = ndc.map(|ndc| self.view.window_from_ndc(range).transform_point3(ndc));
        PointTrace { vertex, model, world, view, clip, outcode: Planes::new(range).outcode(clip), ndc, window }
    }

    /// The frustum's planes in model space. Cutting there gives the same corners as in clip space, with no inverse.
    fn model_planes(&self) -> Planes {
        let range = self.picture.depth_range;
        Planes::new(range).seen_from(self.view.clip_from_world(range) * self.world_from_model)
    }

    fn is_front_facing(&self, instance: &Instance<'_>, face: usize) -> bool {
        let mesh = &instance.model.mesh;
        let corners = mesh.faces.get(face);
        let eye = self.world_from_model.inverse() * self.view.centre_of_projection();
        faces(mesh.area_vector(corners), mesh.position(corners[0]), eye)
    }

    fn follow_face(&self, instance: &Instance<'_>, face: usize, number: usize) -> FaceTrace {
        let model = instance.model;
        let mesh = &model.mesh;
        let planes = self.model_planes();
        let corner = |&vertex: &u32| self.follow(mesh.position(vertex), Some(mesh.position_index(vertex) as usize + 1));
        let corners: Vec<PointTrace> = mesh.faces.get(face).iter().map(corner).collect();
        let polygon: Vec<DVec4> = corners.iter().map(|corner| corner.model.extend(1.0)).collect();

        let mut edges = Vec::new();
        for start in 0..polygon.len() {
            let end = (start + 1) % polygon.len();
            let interval = clip_segment(&planes.0, polygon[start], polygon[end]);
            edges.push(EdgeTrace { corners: [start + 1, end + 1], interval });
        }

        let bits = |point: DVec3| point.to_array().map(f64::to_bits);
        let vertex_at: HashMap<_, _> = corners.iter().map(|corner| (bits(corner.model), corner.vertex)).collect();
        let mut clipped = Vec::new();
        for point in clip_polygon(&planes.0, &polygon) {
            let vertex = vertex_at.get(&bits(point.truncate())).copied().flatten();
            // A new corner lies on a plane, so rounding must not be allowed to put it outside.
            clipped.push(PointTrace { outcode: Outcode::default(), ..self.follow(point.truncate(), vertex) });
        }

        let part = model.parts[model.run_of_face(face).part as usize].full_name();
        FaceTrace { face: number, part, front_facing: self.is_front_facing(instance, face), corners, edges, clipped }
    }

    /// Points of a face inside the frustum: the middle of each clipped triangle, and one near each of its corners.
    fn sample_face(&self, instance: &Instance<'_>, face: usize) -> Vec<PointTrace> {
        const MOST_TRIANGLES: usize = 16;
        const CORNER_INSET: f64 = 0.1;
        let mesh = &instance.model.mesh;
        let planes = self.model_planes();
        let triangles = &mesh.triangles()[mesh.faces.first_triangle(face)..mesh.faces.first_triangle(face + 1)];
        let clip =
            |triangle: &[u32; 3]| clip_polygon(&planes.0, &triangle.map(|vertex| mesh.position(vertex).extend(1.0)));
        let mut samples = Vec::new();
        for polygon in triangles.iter().map(clip).filter(|polygon| polygon.len() >= 3).take(MOST_TRIANGLES) {
            let centre = polygon.iter().sum::<DVec4>() / polygon.len() as f64;
            samples.push(self.follow(centre.truncate(), None));
            for corner in polygon {
                samples.push(self.follow(corner.lerp(centre, CORNER_INSET).truncate(), None));
            }
        }
        samples
    }
}

fn conclude(sighting: Sighting, subject: Subject) -> Trace {
    match sighting {
        Ok(place) => Trace { subject, seen: true, verdict: format!("Seen {place}.") },
        Err(reason) => Trace { subject, seen: false, verdict: format!("Not seen: {reason}.") },
    }
}
