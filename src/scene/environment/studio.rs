//! The built-in environment: a grey room with soft boxes.

use std::sync::{Arc, LazyLock};

use glam::{Vec2, Vec3, vec2, vec3};

use super::map::EnvironmentMap;
use super::panorama::Panorama;

const WIDTH: usize = 512;
/// The room's radiance.
const FLOOR: f32 = 0.22;
const HORIZON: f32 = 0.11;
const CEILING: f32 = 0.3;
/// The width of a box's fading edge, at a distance of 1.
const EDGE: f32 = 0.05;
/// How much dimmer a box's edges are than its middle.
const FALLOFF: f32 = 0.3;

struct SoftBox {
    /// Toward its middle.
    direction: Vec3,
    /// At a distance of 1.
    half_size: Vec2,
    radiance: f32,
}

/// A key, a fill, one overhead, two strips for rims, and a reflector behind, so that every side has something to show.
const SOFT_BOXES: [SoftBox; 6] = [
    SoftBox { direction: vec3(-0.3, 0.6, 0.75), half_size: vec2(0.4, 0.3), radiance: 3.8 },
    SoftBox { direction: vec3(0.9, 0.2, 0.35), half_size: vec2(0.3, 0.45), radiance: 1.4 },
    SoftBox { direction: vec3(0.05, 1.0, -0.3), half_size: vec2(0.5, 0.3), radiance: 1.7 },
    SoftBox { direction: vec3(-0.95, 0.2, -0.15), half_size: vec2(0.13, 0.6), radiance: 4.0 },
    SoftBox { direction: vec3(0.55, 0.25, -0.8), half_size: vec2(0.13, 0.6), radiance: 4.0 },
    SoftBox { direction: vec3(-0.45, 0.3, -0.85), half_size: vec2(0.35, 0.3), radiance: 1.2 },
];

impl SoftBox {
    fn radiance_toward(&self, direction: Vec3) -> f32 {
        if direction.dot(self.direction) <= 0.5 {
            return 0.0;
        }
        let forward = self.direction.normalize();
        let right = forward.cross(Vec3::Y).normalize();
        let place = vec2(direction.dot(right), direction.dot(right.cross(forward))).abs() / direction.dot(forward);
        let inside = (self.half_size - place) / EDGE + 0.5;
        let evenness = 1.0 - FALLOFF * (place / self.half_size).length_squared().min(2.0) / 2.0;
        self.radiance * evenness * smoothstep(inside.x) * smoothstep(inside.y)
    }
}

/// Computed when first asked for.
pub fn studio() -> Arc<EnvironmentMap> {
    static STUDIO: LazyLock<Arc<EnvironmentMap>> =
        LazyLock::new(|| Arc::new(EnvironmentMap::new(Panorama::from_fn(WIDTH, radiance))));
    Arc::clone(&STUDIO)
}

fn radiance(direction: Vec3) -> Vec3 {
    let floor = (FLOOR - HORIZON) * smoothstep(-direction.y * 4.0);
    let ceiling = (CEILING - HORIZON) * smoothstep(direction.y * 1.5);
    let boxes: f32 = SOFT_BOXES.iter().map(|soft_box| soft_box.radiance_toward(direction)).sum();
    Vec3::splat(HORIZON + floor + ceiling + boxes)
}

fn smoothstep(value: f32) -> f32 {
    let share = value.clamp(0.0, 1.0);
    share * share * (3.0 - 2.0 * share)
}
