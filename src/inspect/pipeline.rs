//! The camera under inspection, and following a point or face through its stages on the CPU.

use std::collections::HashMap;

use glam::{DMat4, DVec3, DVec4, UVec2};

use super::trace::{EdgeTrace, FaceTrace, PointTrace, Probe, Subject, Trace};
use super::visibility::{FaceSample, Sighting, Visibility};
use crate::render::{CullStats, DrawOptions, ViewContext, find_occluded};
use crate::scene::{Instance, InstanceId, MaterialOverrides, PictureImages, World};
use crate::settings::Picture;
use crate::viewing::clip::{Outcode, Planes, clip_polygon, clip_segment};
use crate::viewing::{Bounds, Camera, View, faces};

/// The camera under inspection, and what it looks at.
#[derive(Clone, Copy)]
pub struct Pipeline<'a> {
    pub world: &'a World,
    pub camera: Camera,
    pub view: View,
    pub picture: &'a Picture,
    pub images: &'a PictureImages,
    followed: Option<InstanceId>,
    /// Of the instance being followed.
    pub world_from_model: DMat4,
}

impl<'a> Pipeline<'a> {
    /// Follows the instance given, or else the first one shown. [`instance_probed`] finds the one for a probe.
    pub fn new(
        world: &'a World,
        camera: &Camera,
        viewport: UVec2,
        picture: &'a Picture,
        images: &'a PictureImages,
        followed: Option<InstanceId>,
    ) -> Self {
        let instance = instance_or_first(world, followed).or_else(|| instance_or_first(world, None));
        let world_from_model = instance.map_or(DMat4::IDENTITY, |instance| instance.world_from_model);
        let view = world.view(camera, camera.eye_size(viewport));
        Self { world, camera: *camera, view, picture, images, followed, world_from_model }
    }

    /// The one being followed.
    pub fn instance(&self) -> Option<Instance> {
        instance_or_first(self.world, self.followed)
    }

    pub fn overrides(&self) -> MaterialOverrides {
        self.images.overrides(self.picture)
    }

    /// What occlusion culling can leave out of this camera's picture. `visit` gets each box, in the instance's model.
    pub fn occluded(&self, visit: impl FnMut(&Instance, Bounds)) -> CullStats {
        let context = ViewContext::unlit(self.world, self.view, DrawOptions::exact(self.picture, self.images));
        find_occluded(&context, visit)
    }

    /// A vertex or face must be of the instance that this pipeline follows, or beyond the last of its asset.
    pub fn trace(&self, probe: Probe) -> Result<Trace, String> {
        let instance = self.instance().ok_or("its model is hidden or missing");
        match probe {
            Probe::Point(position) => {
                let point = self.follow(position, None);
                Ok(conclude(self.visibility().of_point(&point), Subject::Point(point)))
            }
            Probe::Vertex(number) => self.trace_vertex(&instance?, number),
            Probe::Face(number) => self.trace_face(&instance?, number),
        }
    }

    fn trace_vertex(&self, instance: &Instance, number: usize) -> Result<Trace, String> {
        let positions = &instance.model.mesh.positions;
        let own = number.saturating_sub(instance.first.vertex);
        if !(1..=positions.len()).contains(&own) {
            let total = self.world.asset_of(instance.id.node).map_or(0, |placed| placed.pose.vertex_count);
            return Err(format!("there is no vertex {number}; they count from 1 to {total}"));
        }
        let position = positions.at(own - 1);
        if !position.is_finite() {
            return Err(format!("vertex {number} has no usable position in the file"));
        }
        let point = self.follow(position, Some(number));
        let is_front_facing = |face: usize| self.is_front_facing(instance, face);
        let sighting = self.visibility().of_vertex(instance, own as u32 - 1, &point, is_front_facing);
        Ok(conclude(sighting, Subject::Point(point)))
    }

    fn trace_face(&self, instance: &Instance, number: usize) -> Result<Trace, String> {
        let mesh = &instance.model.mesh;
        let Some(face) = mesh.face_numbered(number.saturating_sub(instance.first.face)) else {
            let total = self.world.asset_of(instance.id.node).map_or(0, |placed| placed.pose.face_count);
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
        Visibility { world: self.world, view: &self.view, picture: self.picture, overrides: self.overrides() }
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

    fn is_front_facing(&self, instance: &Instance, face: usize) -> bool {
        let mesh = &instance.model.mesh;
        let corners = mesh.faces.get(face);
        let eye = self.world_from_model.inverse() * self.view.centre_of_projection();
        faces(mesh.area_vector(corners), mesh.position(corners[0]), eye)
    }

    fn follow_face(&self, instance: &Instance, face: usize, number: usize) -> FaceTrace {
        let model = &instance.model;
        let mesh = &model.mesh;
        let planes = self.model_planes();
        let corner = |&vertex: &u32| {
            self.follow(mesh.position(vertex), Some(instance.vertex_number(mesh.position_index(vertex))))
        };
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

        let part = instance.part_name(model.run_of_face(face).part);
        FaceTrace { face: number, part, front_facing: self.is_front_facing(instance, face), corners, edges, clipped }
    }

    /// Points of a face inside the frustum: the middle of each clipped triangle, and one near each of its corners.
    fn sample_face(&self, instance: &Instance, face: usize) -> Vec<FaceSample> {
        const MOST_TRIANGLES: usize = 16;
        const CORNER_INSET: f64 = 0.1;
        let mesh = &instance.model.mesh;
        let planes = self.model_planes();
        let triangles = &mesh.triangles()[mesh.faces.first_triangle(face)..mesh.faces.first_triangle(face + 1)];
        let clip =
            |triangle: &[u32; 3]| clip_polygon(&planes.0, &triangle.map(|vertex| mesh.position(vertex).extend(1.0)));
        let mut samples = Vec::new();
        let polygons = (1..).zip(triangles.iter().map(clip));
        for (number, polygon) in polygons.filter(|(_, polygon)| polygon.len() >= 3).take(MOST_TRIANGLES) {
            let whole = if triangles.len() == 1 { "the face".to_owned() } else { format!("its triangle {number}") };
            let is_inside = |&vertex: &u32| planes.outcode(mesh.position(vertex).extend(1.0)).0 == 0;
            let is_whole = triangles[number - 1].iter().all(is_inside);
            let piece = if is_whole { whole } else { format!("what clipping leaves of {whole}") };
            let centre = polygon.iter().sum::<DVec4>() / polygon.len() as f64;
            samples.push(FaceSample {
                point: self.follow(centre.truncate(), None),
                place: format!("the middle of {piece}"),
            });
            for corner in polygon {
                let point = self.follow(corner.lerp(centre, CORNER_INSET).truncate(), None);
                samples.push(FaceSample { point, place: format!("near a corner of {piece}") });
            }
        }
        samples
    }
}

/// The instance that has a probe's vertex or face, in the asset of `near` or else of the first instance shown. Numbers
/// run on through all of an asset's instances, hidden or not.
pub fn instance_probed(world: &World, near: Option<InstanceId>, probe: Probe) -> Option<InstanceId> {
    let near = near.or(world.instances.first().map(|instance| instance.id))?;
    let Some(placed) = world.asset_of(near.node) else { return Some(near) };
    let placements = &placed.pose.placements;
    let begun = match probe {
        Probe::Point(_) => return Some(near),
        Probe::Vertex(number) => placements.partition_point(|placement| placement.first.vertex < number),
        Probe::Face(number) => placements.partition_point(|placement| placement.first.face < number),
    };
    Some(InstanceId { node: near.node, placement: begun.saturating_sub(1) })
}

/// An instance whose parts are all hidden can still be followed.
fn instance_or_first(world: &World, id: Option<InstanceId>) -> Option<Instance> {
    let Some(id) = id else { return world.instances.first().cloned() };
    let placed = world.asset_of(id.node)?;
    (id.placement < placed.pose.placements.len()).then(|| Instance::new(world.node(id.node), placed, id.placement))
}

fn conclude(sighting: Sighting, subject: Subject) -> Trace {
    match sighting {
        Ok(place) => Trace { subject, seen: true, verdict: format!("Seen {place}.") },
        Err(reason) => Trace { subject, seen: false, verdict: format!("Not seen: {reason}.") },
    }
}
