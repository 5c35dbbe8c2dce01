//! Levels of detail, by clusters: what is drawn in place of a mesh or a point cloud while the camera moves.

mod cut;
mod hierarchy;
mod kd_sort;
mod points;
mod simplify;
mod surface;
#[cfg(test)]
mod tests;
mod triangles;
mod vertex_clustering;

pub use cut::{Cut, Refinement};
pub use hierarchy::{Cluster, Hierarchy};
pub use points::point_hierarchy;
pub use surface::RunMap;
pub use triangles::{rough_hierarchy, triangle_hierarchy};
