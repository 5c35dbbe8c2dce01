//! The 3D pictures in the window: drawing them, painting over them, and what the pointer does in them.

pub mod area;
mod axis_gizmo;
mod blank_hint;
mod frusta;
pub mod gesture;
mod handles;
pub mod labels;
mod marks;
pub mod panes;
mod picture;
pub mod quality;
mod section_handle;
mod sharpening;
pub mod textures;
mod timer;
