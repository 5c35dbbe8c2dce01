//! The warning about what lies far from the bulk of a model, in any format.

use std::path::Path;

use super::loaded::LoadedModel;
use super::{Warning, WarningKind};
use crate::geometry::Primitive;
use crate::text::figure;

pub fn warn_of_strays(loaded: &mut LoadedModel, path: &Path) {
    let Some(strays) = loaded.model.strays() else { return };
    let Some(first) = strays.elements.first() else { return };
    let written = loaded.model.mesh.written_index(first.primitive, first.element);
    let line = loaded.element_lines[first.primitive as usize].line_of(written);
    let noun = match first.primitive {
        Primitive::Triangle => "face",
        Primitive::Segment => "line segment",
        Primitive::Point => "point",
    };
    let distance = figure(strays.bulk.distance_to(first.bounds.centre()), 3);
    let mut message = format!(
        "{noun} {} lies far from the rest of the model ({distance} away), and is not framed; \
         --fit all, or Shift+F in the viewer, frames everything",
        written + 1
    );
    // The triangles of one face come together.
    let count = strays.elements.chunk_by(|a, b| a.primitive == b.primitive && a.element == b.element).count();
    if count > 1 {
        message += &format!(" (the first of {count} like it)");
    }
    let mut warning = Warning::new(WarningKind::Stray, path, line, message);
    warning.count = count;
    loaded.warnings.push(warning);
}
