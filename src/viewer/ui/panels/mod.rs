//! The side panel, with a file for each tab and for each group of controls that is shared.

mod camera;
pub mod clip_planes;
mod facts;
mod lights;
mod look;
mod mark_sizes;
mod materials;
mod model;
mod projection;
mod scene_tree;
pub mod side_panel;
mod transform;
