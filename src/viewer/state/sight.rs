//! Why a viewport shows nothing of the scene.

use glam::{DVec3, DVec4};

use crate::scene::{Instance, Scene, World};
use crate::settings::Picture;
use crate::viewing::clip::{Planes, clip_polygon};
use crate::viewing::{Bounds, Camera, DepthRange, View};

/// After this many triangles, lines and points the search gives up, and takes it that something is in view.
const MOST_ELEMENTS: usize = 50_000;
/// A scene that spans fewer pixels than this is as good as lost.
const SMALLEST_SPAN: f64 = 2.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Blank {
    AllHidden,
    OutOfView,
    /// By a near or far plane that the user set.
    Clipped,
    /// By the section.
    CutAway,
}

/// `None` if the view shows something, or if there is nothing to show.
pub fn why_blank(scene: &Scene, world: &World, picture: &Picture, camera: &Camera, view: &View) -> Option<Blank> {
    if world.instances.is_empty() {
        let has_models = scene.nodes().iter().any(|node| node.asset().is_some());
        return has_models.then_some(Blank::AllHidden);
    }
    let frustum = Planes::new(DepthRange::WebGpu).seen_from(view.clip_from_world(DepthRange::WebGpu)).0;
    let mut planes = frustum[..4].to_vec();
    if is_a_speck(&world.bounds, view) || !may_hold_geometry(world, &planes) {
        return Some(Blank::OutOfView);
    }
    if camera.near.is_some() || camera.far.is_some() {
        planes.extend(&frustum[4..]);
        if !may_hold_geometry(world, &planes) {
            return Some(Blank::Clipped);
        }
    }
    planes.push(-picture.section_plane()?);
    (!may_hold_geometry(world, &planes)).then_some(Blank::CutAway)
}

fn is_a_speck(bounds: &Bounds, view: &View) -> bool {
    let Some(centre) = view.pixel_of(bounds.centre()) else { return false };
    let is_close = |&corner: &DVec3| view.pixel_of(corner).is_some_and(|at| at.distance(centre) < SMALLEST_SPAN / 2.0);
    // A lone point has no size from any distance.
    bounds.size() != DVec3::ZERO && bounds.corners().iter().all(is_close)
}

/// False only if nothing that is shown reaches inside all the planes.
fn may_hold_geometry(world: &World, planes: &[DVec4]) -> bool {
    let mut budget = MOST_ELEMENTS;
    world.instances.iter().any(|instance| may_reach_inside(instance, planes, &mut budget))
}

fn may_reach_inside(instance: &Instance, world_planes: &[DVec4], budget: &mut usize) -> bool {
    let model = &instance.model;
    let planes: Vec<DVec4> = world_planes.iter().map(|&plane| instance.world_from_model.transpose() * plane).collect();
    let is_outside = |points: &[DVec4]| planes.iter().any(|plane| points.iter().all(|&point| plane.dot(point) < 0.0));
    let mut corners = Vec::new();
    for run in model.runs.iter().filter(|run| instance.shows_part(run.part)) {
        if is_outside(&model.parts[run.part as usize].bounds.corners().map(|corner| corner.extend(1.0))) {
            continue;
        }
        for element in model.indices(run).chunks(run.primitive.corners()) {
            if *budget == 0 {
                return true;
            }
            *budget -= 1;
            corners.clear();
            corners.extend(element.iter().map(|&vertex| model.mesh.position(vertex).extend(1.0)));
            if !is_outside(&corners) && !clip_polygon(&planes, &corners).is_empty() {
                return true;
            }
        }
    }
    false
}
