//! The 3D pictures in the window: drawing them, painting over them, and what the pointer does in them.

pub mod area;
pub mod gesture;
pub mod labels;
mod marks;
pub mod panes;
pub mod quality;
pub mod textures;
