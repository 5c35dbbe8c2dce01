//! Making room in the depth buffer for the lines and points that lie on a surface.

use crate::geometry::Mesh;
use crate::render::context::ViewContext;

/// In pixels. Pushing surfaces back also shifts the places where they cross each other, so it has a limit.
const MOST_CLEARANCE: f64 = 32.0;

/// How many pixels the marks on a mesh reach from their middles, where they have the surface's depth. 0 with no marks.
pub fn clearance(context: &ViewContext<'_>, mesh: &Mesh) -> u8 {
    let picture = context.picture();
    let mut widest: f64 = 0.0;
    if picture.edges || !mesh.segments.is_empty() {
        widest = context.line_width().unwrap_or(1.0);
    }
    if !mesh.points.is_empty() {
        widest = widest.max(if picture.point_size.is_some() { context.point_size() } else { 1.0 });
    }
    (widest / 2.0).ceil().min(MOST_CLEARANCE) as u8
}
