//! A scene node's asset, posed and placed in the world.

use std::sync::Arc;

use glam::DMat4;

use super::Asset;
use super::pose::Pose;
use super::sweep::Sweep;

#[derive(Clone)]
pub struct PlacedAsset {
    /// Of the node, in the scene.
    pub index: usize,
    pub asset: Arc<Asset>,
    pub pose: Arc<Pose>,
    /// `None` in the rest pose.
    pub sweep: Option<Arc<Sweep>>,
    pub world_from_asset: DMat4,
}
