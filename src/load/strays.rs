//! The warning and the hint about what lies far from the bulk of a model, in any format.

use std::path::Path;

use super::loaded::{LoadedAsset, LoadedModel};
use super::warning::quote;
use super::{Remedy, Warning, WarningKind};
use crate::geometry::Primitive;
use crate::scene::{Asset, Model, Moment};
use crate::text::figure;
use crate::viewing::Bounds;

pub fn warn_of_strays(loaded: &mut LoadedModel, path: &Path) {
    let Some(strays) = loaded.model.strays() else { return };
    let Some(first) = strays.elements.first() else { return };
    let written = loaded.model.mesh.written_index(first.primitive, first.element);
    let line = loaded.element_lines[first.primitive as usize].line_of(written);
    let distance = strays.bulk.distance_to(first.bounds.centre());
    loaded.warnings.extend(describe(&loaded.model, distance, path, line));
}

/// A mesh's strays count only if they lie outside the other meshes too. One warning stands for the whole file.
pub fn warn_of_strays_in_tree(loaded: &mut LoadedAsset, path: &Path) {
    let tree = loaded.asset.tree();
    if loaded.asset.models().all(|model| model.strays().is_none()) {
        return;
    }
    let pose = loaded.asset.pose(Moment::at_rest(tree.default_scene));
    let mut bulk = Bounds::EMPTY;
    for placement in &pose.placements {
        let corners =
            placement.model.bulk().corners().map(|corner| placement.asset_from_model.transform_point3(corner));
        bulk = bulk.union(Bounds::around(corners));
    }
    for placement in &pose.placements {
        let Some(first) = placement.model.strays().and_then(|strays| strays.elements.first()) else { continue };
        let distance = bulk.distance_to(placement.asset_from_model.transform_point3(first.bounds.centre()));
        if distance > bulk.radius()
            && let Some(mut warning) = describe(&placement.model, distance, path, 0)
        {
            let node = &tree.nodes[loaded.asset.node_of_part(placement.first.part)].name;
            warning.message = format!("in {}, {}", quote(node.as_bytes()), warning.message);
            loaded.warnings.push(warning);
            return;
        }
    }
}

pub fn hint_of_outliers(asset: &Asset, path: &Path) -> Option<Warning> {
    let has_outliers =
        |model: &Model| model.mesh.faces.count() == 0 && model.strays().is_some_and(|strays| strays.has_fringe);
    let message = "its points thin away far from the rest, so only the dense part is framed; \
                   --fit all, or Shift+F in the viewer, frames everything";
    asset.models().any(|model| has_outliers(model)).then(|| Warning::hint(Remedy::Fit, path, message.to_owned()))
}

/// `distance` and `line` are those of the first stray.
fn describe(model: &Model, distance: f64, path: &Path, line: usize) -> Option<Warning> {
    let strays = model.strays()?;
    let first = strays.elements.first()?;
    let written = model.mesh.written_index(first.primitive, first.element);
    let noun = match first.primitive {
        Primitive::Triangle => "face",
        Primitive::Segment => "line segment",
        Primitive::Point => "point",
    };
    let distance = figure(distance, 3);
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
    Some(warning)
}
