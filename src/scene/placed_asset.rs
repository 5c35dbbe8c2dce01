//! A scene node's asset, posed and placed in the world.

use std::sync::Arc;

use glam::DMat4;

use super::pose::Pose;
use super::sweep::Sweep;
use super::{Asset, Node};

#[derive(Clone)]
pub struct PlacedAsset<'a> {
    /// Of the node, in the scene.
    pub index: usize,
    pub node: &'a Node,
    pub asset: &'a Arc<Asset>,
    pub pose: Arc<Pose>,
    /// `None` in the rest pose.
    pub sweep: Option<Arc<Sweep>>,
    pub world_from_asset: DMat4,
}
