//! The cameras of a data set: a NeRF or nerfstudio `transforms.json`, or a COLMAP model.

mod calibrated;
mod colmap;
mod colmap_binary;
mod colmap_models;
mod colmap_text;
mod json_comments;
mod open;
mod set;
mod transforms;

pub use calibrated::CalibratedCamera;
pub use open::load_cameras;
pub use set::CameraSet;
