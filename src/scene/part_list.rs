//! The parts of a scene, as `info` and the library list them.

use std::collections::HashMap;
use std::ops::Range;
use std::sync::Arc;

use serde::Serialize;

use super::{Asset, Instance, PlacedAsset, World};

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

/// The parts of each mesh that is shown, by their numbers in the asset. Copies of a mesh share them.
fn listed_parts(placed: &PlacedAsset) -> Vec<Range<usize>> {
    let mut ranges = Vec::new();
    for copies in placed.pose.placements.chunk_by(|a, b| a.first.part == b.first.part) {
        let first = copies[0].first.part as usize;
        let count = copies.iter().map(|copy| copy.model.parts.len()).max().unwrap_or(0);
        ranges.push(first..first + count);
    }
    ranges
}

pub fn list_parts(world: &World) -> Vec<PartInfo> {
    let mut list = Vec::new();
    for placed in world.distinct_assets() {
        for range in listed_parts(placed) {
            for part in &placed.asset.parts()[range] {
                list.push(PartInfo { name: part.name.clone(), object: part.object.clone(), triangles: part.triangles });
            }
        }
    }
    list
}

/// Places in [`list_parts`], from 1, by an asset and the first part of one of its meshes.
#[derive(Default)]
pub struct PartIds(HashMap<(*const Asset, usize), u32>);

impl PartIds {
    pub fn of(world: &World) -> Self {
        let mut ids = HashMap::new();
        let mut next = 1;
        for placed in world.distinct_assets() {
            for range in listed_parts(placed) {
                ids.insert((Arc::as_ptr(&placed.asset), range.start), next);
                next += range.len() as u32;
            }
        }
        Self(ids)
    }

    /// That of an instance's first part; the others follow it. 0 for an instance of another world.
    pub fn first_of(&self, instance: &Instance) -> u32 {
        self.0.get(&(Arc::as_ptr(&instance.asset), instance.first.part as usize)).copied().unwrap_or(0)
    }
}
