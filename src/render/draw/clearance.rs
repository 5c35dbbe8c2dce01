//! Making room in the depth buffer for the lines and points that lie on a surface.

use crate::geometry::Primitive;
use crate::render::context::ViewContext;
use crate::scene::Model;

/// In pixels. Pushing surfaces back also shifts the places where they cross each other, so it has a limit.
const MOST_CLEARANCE: f64 = 32.0;

/// How many pixels the marks on a mesh reach from their middles, where they have the surface's depth. 0 with no marks.
pub fn clearance(context: &ViewContext<'_>, model: &Model) -> u8 {
    let picture = context.picture();
    let mut widest: f64 = 0.0;
    if picture.edges || has_in_bulk(model, Primitive::Segment) {
        widest = context.line_width().unwrap_or(1.0);
    }
    if has_in_bulk(model, Primitive::Point) {
        widest = widest.max(if picture.point_size.is_some() { context.point_size() } else { context.supersample() });
    }
    (widest / 2.0).ceil().min(MOST_CLEARANCE) as u8
}

fn has_in_bulk(model: &Model, primitive: Primitive) -> bool {
    let strays = model.strays().into_iter().flat_map(|strays| &strays.elements);
    model.mesh.count(primitive) > strays.filter(|stray| stray.primitive == primitive).count()
}
