//! The cameras of a light's shadow maps. They are fitted to the world, so every view of it gets the same shadows.

use glam::{DMat4, DVec2, DVec3, UVec2};

use super::World;
use super::light::{Cone, LightSource, SceneLight};
use crate::viewing::{Bounds, Frustum, Sight, View};

/// In texels: the side of a map, unless there are many.
pub const SHADOW_MAP_SIZE: u32 = 2048;
/// The share of a map's side that is added at each edge, as room for the filter.
pub const SHADOW_MAP_BORDER: f64 = 1.0 / 64.0;
/// In scene radii: the room before and behind the casters, and the least distance from a lamp.
const DEPTH_MARGIN: f64 = 0.002;
/// The tangent of the widest angle from its axis that a single map covers.
const WIDEST_WINDOW: f64 = 1.8;
/// In scene radii. Even a lone point has a map.
const NARROWEST_WINDOW: f64 = 1e-3;
const CUBE_FACES: [DVec3; 6] = [DVec3::X, DVec3::NEG_X, DVec3::Y, DVec3::NEG_Y, DVec3::Z, DVec3::NEG_Z];

/// One view where that holds all that the light can shadow. Otherwise six, along +X, -X, +Y, -Y, +Z and -Z.
pub fn shadow_views(light: &SceneLight, world: &World, size: u32) -> Vec<View> {
    let centre = world.bounds.centre();
    let fitter = Fitter {
        hull: if world.hull.is_empty() { std::slice::from_ref(&centre) } else { &world.hull },
        centre,
        radius: world.bounds.radius(),
        size,
    };
    match light.source {
        LightSource::Directional { direction } => vec![fitter.parallel(direction.normalize_or(DVec3::Y))],
        LightSource::Point { position, cone, .. } => fitter.around(position, cone),
    }
}

struct Fitter<'a> {
    hull: &'a [DVec3],
    centre: DVec3,
    radius: f64,
    size: u32,
}

impl Fitter<'_> {
    fn parallel(&self, to_light: DVec3) -> View {
        let world_from_view = camera_matrix(self.centre + to_light * self.radius * 2.0, -to_light);
        let seen = Bounds::around(self.hull_in(world_from_view));
        let margin = self.radius * DEPTH_MARGIN;
        let frustum = Frustum {
            low: seen.min.truncate() - self.radius * NARROWEST_WINDOW,
            high: seen.max.truncate() + self.radius * NARROWEST_WINDOW,
            near: -seen.max.z - margin,
            far: -seen.min.z + margin,
            sight: Sight::Parallel { slant: DVec2::ZERO, plane: 0.0 },
        };
        self.view(world_from_view, frustum)
    }

    fn around(&self, eye: DVec3, cone: Option<Cone>) -> Vec<View> {
        let spot = cone.filter(|cone| cone.outer_angle < WIDEST_WINDOW.atan());
        let spot = spot.map(|cone| self.centred(eye, cone.axis, cone.outer_angle.tan().max(NARROWEST_WINDOW)));
        let width = |view: &View| view.frustum.high.x - view.frustum.low.x;
        match self.whole_from(eye).into_iter().chain(spot).min_by(|a, b| width(a).total_cmp(&width(b))) {
            Some(view) => vec![view],
            None => CUBE_FACES.iter().map(|&forward| self.centred(eye, forward, 1.0)).collect(),
        }
    }

    /// `None` from amid the scene, or too close to it.
    fn whole_from(&self, eye: DVec3) -> Option<View> {
        let world_from_view = camera_matrix(eye, (self.centre - eye).try_normalize()?);
        if self.hull_in(world_from_view).any(|point| point.truncate().abs().max_element() >= -point.z * WIDEST_WINDOW) {
            return None;
        }
        let window = Bounds::around(self.hull_in(world_from_view).map(|point| point / -point.z));
        let margin = NARROWEST_WINDOW * self.radius / eye.distance(self.centre);
        Some(self.converging(world_from_view, window.min.truncate() - margin, window.max.truncate() + margin))
    }

    fn centred(&self, eye: DVec3, forward: DVec3, half_window: f64) -> View {
        self.converging(camera_matrix(eye, forward), DVec2::splat(-half_window), DVec2::splat(half_window))
    }

    fn converging(&self, world_from_view: DMat4, low: DVec2, high: DVec2) -> View {
        let seen = Bounds::around(self.hull_in(world_from_view));
        let margin = self.radius * DEPTH_MARGIN;
        let near = (-seen.max.z - margin).max(margin);
        let far = (-seen.min.z).max(near) + margin;
        self.view(world_from_view, Frustum { low, high, near, far, sight: Sight::Converging })
    }

    fn hull_in(&self, world_from_view: DMat4) -> impl Iterator<Item = DVec3> {
        let view_from_world = world_from_view.inverse();
        self.hull.iter().map(move |&point| view_from_world.transform_point3(point))
    }

    /// The window is made square, so that texels are, and is given its border.
    fn view(&self, world_from_view: DMat4, fitted: Frustum) -> View {
        let middle = (fitted.low + fitted.high) / 2.0;
        let half = (fitted.high - fitted.low).max_element() / (2.0 - 4.0 * SHADOW_MAP_BORDER);
        View {
            world_from_view,
            view_from_world: world_from_view.inverse(),
            frustum: Frustum { low: middle - half, high: middle + half, ..fitted },
            size: UVec2::splat(self.size),
            target: self.centre,
        }
    }
}

fn camera_matrix(eye: DVec3, forward: DVec3) -> DMat4 {
    let right = forward.cross(DVec3::Y).try_normalize().unwrap_or(DVec3::X);
    DMat4::from_cols(right.extend(0.0), right.cross(forward).extend(0.0), (-forward).extend(0.0), eye.extend(1.0))
}
