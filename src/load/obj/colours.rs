//! Vertex colours: those on `v` lines, and ZBrush's polypaint.

use std::collections::HashSet;

use glam::Vec3;

use super::chunk::{Directive, DirectiveKind};
use crate::geometry::CheckedMesh;
use crate::load::colours::{NO_COLOUR, quantise_by_brightest};

/// Gives a mesh its colours. `written` may end early, and is NaN where a position has none.
///
/// The colour of a position that is not drawn counts for nothing.
pub fn colour_mesh(mesh: &mut CheckedMesh, mut written: Vec<Vec3>, directives: &[Directive]) {
    if written.is_empty() && directives.iter().all(|directive| paint_of(directive).is_none()) {
        return;
    }
    let used = mesh.used_positions();
    for (colour, &is_used) in written.iter_mut().zip(&used) {
        if !is_used {
            *colour = Vec3::NAN;
        }
    }
    let mut colours = to_bytes(written, used.len());
    apply_polypaint(&mut colours, used.len(), directives);
    if colours.iter().zip(used).any(|(&colour, is_used)| is_used && colour != NO_COLOUR) {
        mesh.set_colours(colours);
    }
}

/// One colour for each position, or none at all.
fn to_bytes(written: Vec<Vec3>, position_count: usize) -> Vec<[u8; 4]> {
    if written.is_empty() {
        return Vec::new();
    }
    let mut colours = quantise_by_brightest(&written);
    colours.resize(position_count, NO_COLOUR);
    colours
}

/// Lays the colours of `#MRGB` comments over the positions, in order.
fn apply_polypaint(colours: &mut Vec<[u8; 4]>, position_count: usize, directives: &[Directive]) {
    let others = directives.iter().filter(|directive| paint_of(directive).is_none());
    let object_starts: HashSet<usize> = others.map(|directive| directive.positions_before).collect();
    let in_one_block = |a: &Directive, b: &Directive| {
        paint_of(a).is_some() && paint_of(b).is_some() && a.positions_before == b.positions_before
    };
    let mut next = 0;
    for block in directives.chunk_by(in_one_block) {
        let paint = block.iter().filter_map(paint_of).flatten();
        let count = paint.clone().count();
        if count == 0 {
            continue;
        }
        // Paint that exactly covers the latest object is its own, even if earlier objects had none.
        if let Some(start) = block[0].positions_before.checked_sub(count)
            && object_starts.contains(&start)
        {
            next = next.max(start);
        }
        colours.resize(position_count, NO_COLOUR);
        for (colour, painted) in colours.iter_mut().skip(next).zip(paint) {
            *colour = *painted;
        }
        next += count;
    }
}

fn paint_of(directive: &Directive) -> Option<&[[u8; 4]]> {
    match &directive.kind {
        DirectiveKind::Polypaint(paint) => Some(paint),
        _ => None,
    }
}
