//! Finding what a ray or a click meets first.

use glam::{DVec2, DVec3};

use super::{Instance, InstanceId, MaterialOverrides, Run};
use crate::geometry::{Primitive, TriangleHit};
use crate::settings::Picture;
use crate::viewing::clip::Planes;
use crate::viewing::{DepthRange, Ray, View};

/// How close, in pixels, a click must be to a point or to the end of a line, besides any size that it was given.
const PICK_RADIUS: f64 = 8.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Hit {
    pub instance: InstanceId,
    /// Among the parts of the instance's asset.
    pub part: u32,
    /// `None` for a point, a line or a cap.
    pub face: Option<usize>,
    /// Whether it is on the cap of a section.
    pub is_cap: bool,
    /// The index of the nearest position.
    pub position: u32,
    /// In the world.
    pub point: DVec3,
    /// The same point in the model's own coordinates.
    pub local: DVec3,
    pub distance: f64,
}

pub fn nearest(hits: impl Iterator<Item = Hit>) -> Option<Hit> {
    hits.min_by(|a, b| a.distance.total_cmp(&b.distance))
}

/// The first face of an instance along a ray, leaving out what is not drawn.
pub fn face_along(
    instance: &Instance,
    world_ray: &Ray,
    picture: &Picture,
    overrides: &MaterialOverrides,
) -> Option<Hit> {
    let model = &instance.model;
    let mesh = &model.mesh;
    let is_drawn = |hit: &TriangleHit| {
        let run = model.run_of_face(mesh.faces.face_of_triangle(hit.triangle));
        let point = mesh.surface_point(hit.triangle, hit.barycentric.as_vec2());
        instance.shows_part(run.part)
            && !picture.cull_for(instance.asset.material(run.material).single_sided).removes(hit.front_facing)
            && !picture.cuts_away(world_ray.at(hit.t))
            && overrides.apply(&instance.asset, run.material, run.has_uvs).is_present_at(&point)
    };
    let model_ray = world_ray.transformed(instance.world_from_model.inverse());
    // A mesh that the ray passes by needs no BVH.
    if !model.bounds.is_hit_by(&model_ray) {
        return None;
    }
    let hit = model.bvh(Primitive::Triangle).closest_hit(mesh, model_ray, is_drawn)?;

    let face = mesh.faces.face_of_triangle(hit.triangle);
    let point = world_ray.at(hit.t);
    let gap = |vertex: u32| instance.world_position(vertex).distance_squared(point);
    let nearest_vertex = mesh.faces.get(face).iter().copied().min_by(|&a, &b| gap(a).total_cmp(&gap(b)))?;
    Some(Hit {
        instance: instance.id,
        part: instance.first.part + model.run_of_face(face).part,
        face: Some(face),
        is_cap: false,
        position: mesh.position_index(nearest_vertex),
        point,
        local: model_ray.at(hit.t),
        distance: hit.t,
    })
}

/// Where a ray meets the cap that a section gives an instance. It counts faces as the stencil buffer does.
pub fn cap_along(instance: &Instance, world_ray: &Ray, picture: &Picture) -> Option<Hit> {
    let plane = picture.section_plane()?;
    let distance = -plane.dot(world_ray.origin.extend(1.0)) / plane.truncate().dot(world_ray.direction);
    if picture.wireframe || !(world_ray.near..=world_ray.far).contains(&distance) {
        return None;
    }
    let mesh = &instance.model.mesh;
    let beyond = Ray { near: distance, far: f64::MAX, ..world_ray.transformed(instance.world_from_model.inverse()) };
    if !instance.model.bounds.is_hit_by(&beyond) {
        return None;
    }
    let solids = instance.solids();
    let mut crossings = Vec::new();
    instance.model.bvh(Primitive::Triangle).visit_hits(mesh, beyond, |hit| {
        let face = mesh.faces.face_of_triangle(hit.triangle);
        let leaves = solids.winding(face) * if hit.front_facing { -1 } else { 1 };
        if leaves != 0 {
            crossings.push((leaves, hit.t, face));
        }
    });
    // A ray through an edge hits both of its triangles.
    crossings.sort_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
    crossings.dedup_by(|a, b| a.0 == b.0 && (a.1 - b.1).abs() <= a.1.abs() * 1e-12);
    let depth_inside: i32 = crossings.iter().map(|crossing| i32::from(crossing.0)).sum();
    let &(.., face) = crossings.iter().find(|crossing| i32::from(crossing.0) == depth_inside.signum())?;
    Some(Hit {
        instance: instance.id,
        part: instance.first.part + instance.model.run_of_face(face).part,
        face: None,
        is_cap: true,
        position: mesh.position_index(mesh.faces.get(face)[0]),
        point: world_ray.at(distance),
        local: beyond.at(distance),
        distance,
    })
}

/// Of the points and line ends that are drawn close to `pixel`, the one nearest the eye.
pub fn point_near(instance: &Instance, view: &View, pixel: DVec2, picture: &Picture) -> Option<Hit> {
    let model = &instance.model;
    let mut hits = Vec::new();
    for (primitive, size) in [(Primitive::Segment, picture.line_width), (Primitive::Point, picture.point_size)] {
        if model.mesh.count(primitive) == 0 {
            continue;
        }
        let radius = PICK_RADIUS + size.unwrap_or(0.0) / 2.0;
        let window_from_world = view.window_from_ndc(DepthRange::WebGpu) * view.clip_from_world(DepthRange::WebGpu);
        let window_from_model = window_from_world * instance.world_from_model;
        let around_pixel = Planes::around_pixels(pixel - radius, pixel + radius).seen_from(window_from_model);
        let is_close = |&vertex: &u32| {
            let window = window_from_model * model.mesh.position(vertex).extend(1.0);
            window.w > 0.0 && window.project().truncate().distance(pixel) < radius
        };
        let try_element = |element: usize| {
            let corners = &model.mesh.indices(primitive)[element * primitive.corners()..][..primitive.corners()];
            for &vertex in corners.iter().filter(|vertex| is_close(vertex)) {
                hits.extend(vertex_hit(instance, model.run_of(primitive, element), vertex, view, picture));
            }
        };
        model.bvh(primitive).visit(|bounds| !around_pixel.exclude(bounds), try_element);
    }
    nearest(hits.into_iter())
}

/// `None` where the vertex is not drawn.
fn vertex_hit(instance: &Instance, run: &Run, vertex: u32, view: &View, picture: &Picture) -> Option<Hit> {
    let point = instance.world_position(vertex);
    let distance = view.distance_of(point);
    let is_in_range = (view.frustum.near..=view.frustum.far).contains(&distance);
    (instance.shows_part(run.part) && is_in_range && !picture.cuts_away(point)).then(|| Hit {
        instance: instance.id,
        part: instance.first.part + run.part,
        face: None,
        is_cap: false,
        position: vertex,
        point,
        local: instance.model.mesh.position(vertex),
        distance,
    })
}
