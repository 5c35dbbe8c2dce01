//! The parts of a scene, as `info` and the library list them.

use std::collections::HashSet;
use std::sync::Arc;

use serde::Serialize;

use super::{PlacedAsset, World};

/// A named piece of a model, such as an OBJ group, an STL solid or a glTF primitive.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct PartInfo {
    /// Its name.
    pub name: String,
    /// The object that holds it, where the file names both.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub object: Option<String>,
    /// How many triangles it has.
    pub triangles: usize,
}

/// The first use of each file that has anything to show.
pub fn distinct_assets<'w, 'a>(world: &'w World<'a>) -> impl Iterator<Item = &'w PlacedAsset<'a>> {
    let mut seen = HashSet::new();
    let shown = world.assets.iter().filter(|placed| !world.instances_of(placed.index).is_empty());
    shown.filter(move |placed| seen.insert(Arc::as_ptr(placed.asset)))
}

pub fn list_parts(world: &World<'_>) -> Vec<PartInfo> {
    let mut list = Vec::new();
    for placed in distinct_assets(world) {
        for copies in placed.pose.placements.chunk_by(|a, b| a.first.part == b.first.part) {
            let count = copies.iter().map(|copy| copy.model.parts.len()).max().unwrap_or(0);
            for part in &placed.asset.parts()[copies[0].first.part as usize..][..count] {
                list.push(PartInfo { name: part.name.clone(), object: part.object.clone(), triangles: part.triangles });
            }
        }
    }
    list
}
