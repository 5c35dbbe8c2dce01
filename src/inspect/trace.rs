//! Following one point or face through every stage, and saying why it is not seen.

use glam::{DVec3, DVec4};
use rayon::prelude::*;
use serde::Serialize;

use super::Pipeline;
use crate::scene::Instance;
use crate::settings::Cull;
use crate::text::figure;
use crate::viewing::clip::{Outcode, Planes, clip_polygon, clip_segment};
use crate::viewing::{Ray, faces};

/// How many of a face's triangles are looked at, to see whether any of it shows.
const SIGHTINGS: usize = 16;

/// What to follow. Vertices and faces count from 1, as in the file.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Probe {
    Point(DVec3),
    Vertex(usize),
    Face(usize),
}

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct PointTrace {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub vertex: Option<usize>,
    pub model: DVec3,
    pub world: DVec3,
    pub view: DVec3,
    pub clip: DVec4,
    pub outcode: Outcode,
    /// `None` where w is not positive.
    pub ndc: Option<DVec3>,
    pub window: Option<DVec3>,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct EdgeTrace {
    /// Which of the face's corners it joins, counted from 1.
    pub corners: [usize; 2],
    /// The Liang-Barsky interval that is inside the frustum.
    pub interval: Option<[f64; 2]>,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct FaceTrace {
    pub face: usize,
    pub part: String,
    pub front_facing: bool,
    pub corners: Vec<PointTrace>,
    pub edges: Vec<EdgeTrace>,
    /// The corners that clipping made have no `vertex`.
    pub clipped: Vec<PointTrace>,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(untagged)]
pub enum Subject {
    Point(PointTrace),
    Face(FaceTrace),
}

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Trace {
    #[serde(flatten)]
    pub subject: Subject,
    pub seen: bool,
    /// A sentence on where it is seen, or why it is not.
    pub verdict: String,
}

impl PointTrace {
    /// Each stage's name and coordinates; none after the clip stage for a point that cannot be divided.
    pub fn stages(&self) -> [(&'static str, Vec<f64>); 6] {
        let listed = |point: Option<DVec3>| point.map_or(Vec::new(), |point| point.to_array().to_vec());
        [
            ("model", listed(Some(self.model))),
            ("world", listed(Some(self.world))),
            ("view", listed(Some(self.view))),
            ("clip", self.clip.to_array().to_vec()),
            ("ndc", listed(self.ndc)),
            ("window", listed(self.window)),
        ]
    }

    pub fn outcode_text(&self) -> String {
        let bits: String = (0..6).map(|bit| if self.outcode.0 >> bit & 1 == 0 { '0' } else { '1' }).collect();
        format!("{bits} {}", if self.outcode.0 == 0 { "inside".to_owned() } else { self.outcode.names().join(", ") })
    }
}

impl Pipeline<'_> {
    fn follow(&self, model: DVec3, vertex: Option<usize>) -> PointTrace {
        let range = self.picture.depth_range;
        let world = self.world_from_model.transform_point3(model);
        let view = self.view.view_from_world.transform_point3(world);
        let clip = self.view.frustum.clip_from_view(range) * view.extend(1.0);
        let ndc = (clip.w > 0.0).then(|| clip.truncate() / clip.w);
        let window = ndc.map(|ndc| self.view.window_from_ndc(range).transform_point3(ndc));
        PointTrace { vertex, model, world, view, clip, outcode: Planes::new(range).outcode(clip), ndc, window }
    }

    /// `node` must be the one that this pipeline follows.
    pub fn trace(&self, node: Option<usize>, probe: Probe) -> Result<Trace, String> {
        let instance = node.map_or(self.world.instances.first(), |node| self.world.instance(node));
        let (sighting, subject) = match (probe, instance) {
            (Probe::Point(point), _) => {
                let point = self.follow(point, None);
                (self.sighting(&point), Subject::Point(point))
            }
            (_, None) => return Err("its model is hidden or missing".to_owned()),
            (Probe::Vertex(number), Some(instance)) => {
                let positions = &instance.model.mesh.positions;
                let missing = || format!("there is no vertex {number}; they count from 1 to {}", positions.len());
                let position = *positions.get(number.wrapping_sub(1)).ok_or_else(missing)?;
                if !position.is_finite() {
                    return Err(format!("vertex {number} has no usable position in the file"));
                }
                let point = self.follow(position, Some(number));
                (self.vertex_sighting(instance, &point, number as u32 - 1), Subject::Point(point))
            }
            (Probe::Face(number), Some(instance)) => {
                let mesh = &instance.model.mesh;
                let total = mesh.faces.count() + mesh.dropped_faces.len();
                let face = mesh.face_numbered(number).ok_or_else(|| match (1..=total).contains(&number) {
                    true => format!("face {number} was left out when the file was read; see the warnings"),
                    false => format!("there is no face {number}; the file has {total}, counted from 1"),
                })?;
                let traced = self.follow_face(instance, face, number);
                (self.face_sighting(instance, face, &traced), Subject::Face(traced))
            }
        };
        let (seen, verdict) = match sighting {
            Ok(place) => (true, format!("Seen {place}.")),
            Err(reason) => (false, format!("Not seen: {reason}.")),
        };
        Ok(Trace { subject, seen, verdict })
    }

    /// The frustum's planes in model space. Cutting there gives the same corners as in clip space, with no inverse.
    fn model_planes(&self) -> Planes {
        let range = self.picture.depth_range;
        Planes::new(range).seen_from(self.view.clip_from_world(range) * self.world_from_model)
    }

    fn is_front_facing(&self, instance: &Instance<'_>, face: usize) -> bool {
        let (mesh, eye) = (&instance.model.mesh, self.world_from_model.inverse() * self.view.centre_of_projection());
        faces(mesh.area_vector(mesh.faces.get(face)), mesh.position(mesh.faces.get(face)[0]), eye)
    }

    fn follow_face(&self, instance: &Instance<'_>, face: usize, number: usize) -> FaceTrace {
        let (model, mesh, planes) = (instance.model, &instance.model.mesh, self.model_planes());
        let corner = |&vertex: &u32| self.follow(mesh.position(vertex), Some(mesh.position_index(vertex) as usize + 1));
        let corners: Vec<PointTrace> = mesh.faces.get(face).iter().map(corner).collect();
        let polygon: Vec<DVec4> = corners.iter().map(|corner| corner.model.extend(1.0)).collect();
        let edge = |start: usize| {
            let end = (start + 1) % polygon.len();
            EdgeTrace { corners: [start + 1, end + 1], interval: clip_segment(&planes.0, polygon[start], polygon[end]) }
        };
        let key = |point: DVec3| point.to_array().map(f64::to_bits);
        let originals: std::collections::HashMap<_, _> =
            corners.iter().map(|corner| (key(corner.model), corner.vertex)).collect();
        let kept = |point: DVec4| {
            let vertex = originals.get(&key(point.truncate())).copied().flatten();
            // A new corner lies on a plane, so rounding must not be allowed to put it outside.
            PointTrace { outcode: Outcode::default(), ..self.follow(point.truncate(), vertex) }
        };
        FaceTrace {
            face: number,
            part: model.parts[model.run_of_face(face).part as usize].full_name(),
            front_facing: self.is_front_facing(instance, face),
            edges: (0..polygon.len()).map(edge).collect(),
            clipped: clip_polygon(&planes.0, &polygon).into_iter().map(kept).collect(),
            corners,
        }
    }

    fn outside(&self, outcode: Outcode) -> String {
        let frustum = &self.view.frustum;
        let describe = |name: &str| match name {
            "near" => format!("the near plane (at {})", figure(frustum.near, 4)),
            "far" => format!("the far plane (at {})", figure(frustum.far, 4)),
            side => format!("the {side} plane"),
        };
        format!("it is outside {}", outcode.names().into_iter().map(describe).collect::<Vec<_>>().join(" and "))
    }

    /// Where a point is seen, or why it is not.
    fn sighting(&self, point: &PointTrace) -> Result<String, String> {
        let window = point.window.ok_or("it is behind the eye")?;
        if point.outcode.0 != 0 {
            return Err(self.outside(point.outcode));
        }
        if self.picture.cuts_away(point.world) {
            return Err("the section plane cuts it away".to_owned());
        }
        // The ray stops just short, or the point's own faces would hide it.
        let far = -point.view.z - self.world.bounds.radius() * 1e-6;
        let hit = self
            .world
            .cast(&Ray { far, ..self.view.ray(window.truncate()) }, self.picture)
            .filter(|_| !self.picture.wireframe);
        if let Some((hit, instance)) = hit.and_then(|hit| Some((hit, self.world.instance(hit.node)?))) {
            let part = instance.model.parts[hit.part as usize].full_name();
            let face = instance.model.mesh.number_of_face(hit.face.unwrap_or(0));
            let within =
                if self.world.instances.len() > 1 { format!(" in {}", instance.node.name) } else { String::new() };
            return Err(format!("it is hidden by part \"{part}\"{within}, face {face}"));
        }
        let pixel = window.truncate().floor().min(self.view.size.as_dvec2() - 1.0);
        Ok(format!("at pixel {}, {}", pixel.x, pixel.y))
    }

    fn culled(&self) -> String {
        match self.picture.cull {
            Cull::Front => "it is facing the camera, and front faces are culled".to_owned(),
            _ => "it is facing away, and back faces are culled".to_owned(),
        }
    }

    fn vertex_sighting(&self, instance: &Instance<'_>, point: &PointTrace, position: u32) -> Result<String, String> {
        let (model, mesh) = (instance.model, &instance.model.mesh);
        if point.outcode.0 == 0 && (self.picture.cull != Cull::None || !instance.node.hidden_parts().is_empty()) {
            let touches =
                |face: &usize| mesh.faces.get(*face).iter().any(|&vertex| mesh.position_index(vertex) == position);
            let around: Vec<usize> = (0..mesh.faces.count()).into_par_iter().filter(touches).collect();
            let mut shown =
                around.iter().filter(|&&face| instance.node.shows_part(model.run_of_face(face).part)).peekable();
            if shown.peek().is_none() && !around.is_empty() {
                return Err("its part is switched off".to_owned());
            }
            if !around.is_empty() && shown.all(|&face| self.picture.cull.removes(self.is_front_facing(instance, face)))
            {
                return Err(self.culled());
            }
        }
        self.sighting(point)
    }

    fn face_sighting(&self, instance: &Instance<'_>, face: usize, traced: &FaceTrace) -> Result<String, String> {
        let (mesh, planes) = (&instance.model.mesh, self.model_planes());
        if !instance.node.shows_part(instance.model.run_of_face(face).part) {
            return Err("its part is switched off".to_owned());
        }
        if traced.corners.iter().all(|corner| corner.window.is_none()) {
            return Err("it is behind the eye".to_owned());
        }
        if traced.clipped.len() < 3 {
            let (any, all) = traced
                .corners
                .iter()
                .fold((0, u8::MAX), |(any, all), each| (any | each.outcode.0, all & each.outcode.0));
            return Err(self.outside(Outcode(if all != 0 { all } else { any })));
        }
        if self.picture.cull.removes(traced.front_facing) {
            return Err(self.culled());
        }
        let triangles = &mesh.triangles()[mesh.faces.first_triangle(face)..mesh.faces.first_triangle(face + 1)];
        let pieces = triangles
            .iter()
            .map(|triangle| clip_polygon(&planes.0, &triangle.map(|vertex| mesh.position(vertex).extend(1.0))));
        let samples = pieces.filter(|piece| piece.len() >= 3).take(SIGHTINGS).flat_map(|piece| {
            let centre = piece.iter().sum::<DVec4>() / piece.len() as f64;
            [centre].into_iter().chain(piece.into_iter().map(move |corner| corner.lerp(centre, 0.1)))
        });
        let sightings: Vec<_> = samples.map(|sample| self.sighting(&self.follow(sample.truncate(), None))).collect();
        let best = sightings.iter().find(|sighting| sighting.is_ok()).or(sightings.first()).cloned();
        match (best.unwrap_or_else(|| Err("it has no area inside the frustum".to_owned())), traced.front_facing) {
            (Ok(place), false) => Ok(format!("{place}, from behind: it is facing away, but faces are two-sided")),
            (Err(reason), false) => Err(format!("it is facing away, and {reason}")),
            (sighting, true) => sighting,
        }
    }
}
