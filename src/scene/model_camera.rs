//! The cameras that models carry, as settings.

use glam::{DMat4, DVec3};

use super::PlacedAsset;
use super::tree::{TreeCamera, TreeLens};
use crate::settings::{CameraSettings, Selector, SettingError, camera_over};
use crate::viewing::{Bounds, Projection};

/// The target is never nearer than this share of the scene's radius.
const NEAREST_TARGET: f64 = 0.05;

/// A model's camera, placed in the world.
pub struct ModelCamera {
    pub camera: TreeCamera,
    node_name: String,
    world_from_asset: DMat4,
    asset_from_node: DMat4,
}

impl ModelCamera {
    /// Those in the scene that an asset shows, in the order of its file.
    pub(super) fn all_of(placed: &PlacedAsset) -> Vec<Self> {
        let mut cameras = Vec::new();
        for mount in &placed.pose.cameras {
            let node = &placed.asset.tree().nodes[mount.node];
            cameras.extend(node.camera.clone().map(|camera| Self {
                camera,
                node_name: node.name.clone(),
                world_from_asset: placed.world_from_asset,
                asset_from_node: mount.asset_from_node,
            }));
        }
        cameras.sort_by_key(|placed| placed.camera.index);
        cameras
    }

    /// Its own, or else its node's.
    pub fn name(&self) -> &str {
        if self.camera.name.is_empty() { &self.node_name } else { &self.camera.name }
    }

    /// The target, which a file does not give, is level with the middle of the `scene`.
    fn settings(&self, scene: &Bounds) -> CameraSettings {
        let world_from_node = self.world_from_asset * self.asset_from_node;
        let eye = world_from_node.w_axis.truncate();
        let forward = -world_from_node.z_axis.truncate().normalize_or(DVec3::Z);
        let up = world_from_node.y_axis.truncate().reject_from_normalized(forward);
        let depth = (scene.centre() - eye).dot(forward);
        let distance = if depth > scene.radius() * NEAREST_TARGET { depth } else { scene.radius() };
        // The scale of its own node does not count, but a camera grows with the model that it is part of.
        let scale = self.world_from_asset.determinant().abs().cbrt();
        let mut settings = CameraSettings {
            eye: Some(eye),
            target: Some(eye + forward * distance),
            up: Some(up.normalize_or(forward.any_orthonormal_vector())),
            near: Some(self.camera.near * scale),
            far: self.camera.far.map(|far| far * scale),
            ..CameraSettings::default()
        };
        match self.camera.lens {
            TreeLens::Perspective { fov, .. } => {
                settings.fov = Some(fov);
                settings.near = settings.near.filter(|&near| near > 0.0);
            }
            TreeLens::Orthographic { height, .. } => {
                settings.projection = Some(Projection::Orthographic);
                settings.height = Some(height * scale);
            }
        }
        settings
    }
}

/// The index of the camera that has this place or name, or that hangs on a node of this name.
pub fn find_camera(cameras: &[ModelCamera], selector: &Selector) -> Result<usize, SettingError> {
    let names: Vec<&str> = cameras.iter().map(ModelCamera::name).collect();
    let node_names: Vec<&str> = cameras.iter().map(|camera| camera.node_name.as_str()).collect();
    let found = selector.find(&names).or(selector.find(&node_names));
    found.ok_or_else(|| selector.not_among(&names, "camera", "cameras"))
}

/// `stated`, with the model's camera that it names spelled out beneath its other settings.
pub fn spell_out(
    stated: &CameraSettings,
    cameras: &[ModelCamera],
    scene: &Bounds,
) -> Result<CameraSettings, SettingError> {
    let Some(selector) = &stated.camera else { return Ok(stated.clone()) };
    let mut own = cameras[find_camera(cameras, selector)?].settings(scene);
    // With an axis named, the camera's tilted `up` is a roll, and angles are about that axis.
    own.up_axis = Some(stated.up_axis.unwrap_or_default());
    let changes = CameraSettings { camera: None, up_axis: None, ..stated.clone() };
    Ok(camera_over(&changes, &own, || scene.centre()))
}
