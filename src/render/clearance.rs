//! Making room in the depth buffer for the lines and points that lie on a surface.

use wgpu::DepthBiasState;

use crate::geometry::Primitive;
use crate::render::context::ViewContext;
use crate::scene::Model;
use crate::viewing::DepthBuffer;

/// Its slope is for each pixel of clearance.
pub const UNDER_LINES_BIAS: DepthBiasState = DepthBiasState { constant: 8, slope_scale: 1.5, clamp: 0.0 };
/// Just more than rounding, and than snapping vertices to the subpixel grid, can move a surface.
pub const COPLANAR_BIAS: DepthBiasState = DepthBiasState { constant: 32, slope_scale: 1.0 / 16.0, clamp: 0.0 };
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

/// The most that the constant terms of both biases move a triangle whose greatest reversed depth is `nearest`.
pub fn most_constant_bias(buffer: DepthBuffer, nearest: f64) -> f64 {
    // A device may take up to twice the buffer's own step for its unit.
    let unit = match buffer {
        DepthBuffer::FloatReversed => nearest.abs() * f64::from(f32::EPSILON),
        _ => 2.0 / f64::from(1 << buffer.bits().unwrap_or(24)),
    };
    unit * f64::from(UNDER_LINES_BIAS.constant + COPLANAR_BIAS.constant)
}

fn has_in_bulk(model: &Model, primitive: Primitive) -> bool {
    let strays = model.strays().into_iter().flat_map(|strays| &strays.elements);
    model.mesh.count(primitive) > strays.filter(|stray| stray.primitive == primitive).count()
}
