//! Which lights shine on a world: the settings' own, those that its models carry, or a preset's.

use std::f64::consts::PI;

use glam::{DMat4, DVec3};

use super::World;
use super::light::{Cone, LightSource, MAX_SCENE_LIGHTS, SceneLight};
use super::tree::{LightShape, TreeLight};
use crate::settings::{DEFAULT_SOFTNESS, Lighting, Settings};
use crate::viewing::{Bounds, Camera};

/// Files state real candela and lux, and no exposure. Their lights are dimmed together until they add up to this.
const BRIGHTEST_TOTAL: f64 = 1.5;
/// In scene radii. A lamp amid the scene is judged by what it gives this far away.
const LEAST_METERING_DISTANCE: f64 = 0.5;
/// One place is left for an environment's sun.
const MOST_MODEL_LIGHTS: usize = MAX_SCENE_LIGHTS - 1;

/// `world_from_view` places the lights that follow the camera.
pub fn scene_lights(world: &World, settings: &Settings, camera: &Camera, world_from_view: DMat4) -> Vec<SceneLight> {
    if settings.lights.is_empty() && settings.picture.lighting == Lighting::default() {
        let carried = model_lights(world);
        if !carried.is_empty() {
            return carried;
        }
    }
    settings.active_lights(camera).iter().map(|light| SceneLight::of(light, world_from_view, &world.bounds)).collect()
}

/// Whether neither the settings nor the models bring lights of their own.
pub fn uses_preset_lights(world: &World, settings: &Settings) -> bool {
    settings.lights.is_empty() && (settings.picture.lighting != Lighting::default() || model_lights(world).is_empty())
}

/// A model's light before it is exposed. Its strength may be past the range of f32.
struct MeteredLight {
    /// The largest channel of its colour is 1.
    light: SceneLight,
    strength: f64,
}

/// The brightest first.
fn model_lights(world: &World) -> Vec<SceneLight> {
    let mut metered = Vec::new();
    for placed in &world.assets {
        for mount in &placed.pose.lights {
            if let Some(light) = &placed.asset.tree().nodes[mount.node].light {
                metered.extend(meter(light, placed.world_from_asset, mount.asset_from_node, &world.bounds));
            }
        }
    }
    metered.sort_by(|a, b| b.strength.total_cmp(&a.strength));
    metered.truncate(MOST_MODEL_LIGHTS);
    let total: f64 = metered.iter().map(|metered| metered.strength).sum();
    let exposure = (BRIGHTEST_TOTAL / total).min(1.0);
    let expose =
        |MeteredLight { light, strength }| SceneLight { colour: light.colour * (strength * exposure) as f32, ..light };
    metered.into_iter().map(expose).collect()
}

/// `None` if it gives no light.
fn meter(light: &TreeLight, world_from_asset: DMat4, asset_from_node: DMat4, scene: &Bounds) -> Option<MeteredLight> {
    let world_from_node = world_from_asset * asset_from_node;
    let backward = world_from_node.z_axis.truncate().normalize_or(DVec3::Z);
    let peak = light.colour.max_element();
    let mut placed = SceneLight::directional(backward, light.colour / peak, DEFAULT_SOFTNESS.to_radians());
    // A white matt surface reflects 1/π of its illuminance.
    let mut strength = f64::from(peak * light.intensity) / PI;
    if light.shape != LightShape::Directional {
        // The scale of its own node does not count, but a light grows with the model that it is part of.
        let scale = world_from_asset.determinant().abs().cbrt();
        let position = world_from_node.w_axis.truncate();
        let reference_distance = position.distance(scene.centre()).max(LEAST_METERING_DISTANCE * scene.radius());
        let range = light.range.map(|range| f64::from(range) * scale);
        strength *= (scale / reference_distance).powi(2);
        placed.source = LightSource::Point { position, reference_distance, range, cone: cone_of(light, -backward) };
    }
    (strength.is_normal() && world_from_node.is_finite()).then_some(MeteredLight { light: placed, strength })
}

fn cone_of(light: &TreeLight, axis: DVec3) -> Option<Cone> {
    let LightShape::Spot { inner_angle, outer_angle } = light.shape else { return None };
    Some(Cone { axis, inner_angle: inner_angle.to_radians().into(), outer_angle: outer_angle.to_radians().into() })
}
