//! What an animation's channel changes, as a node and a path say, or a pointer of KHR_animation_pointer.

use gltf::json::Root;

use super::extensions::ANIMATION_POINTER;
use super::faults::Faults;
use super::hierarchy::Hierarchy;
use super::materials::table_index;
use super::schema::ChannelTarget;
use crate::load::WarningKind;
use crate::load::warning::quote;
use crate::scene::animation::Property;

/// A node of the tree or a material of its table, and the property of that. `None` where it is nothing that is read.
pub fn read_target(
    target: &ChannelTarget,
    root: &Root,
    hierarchy: &Hierarchy,
    faults: &mut Faults,
) -> Result<Option<(usize, Property)>, String> {
    if let Some(node) = target.node {
        let unknown = || format!("the path {} is unknown", quote(target.path.as_bytes()));
        return Ok(Some((hierarchy.place_of(node)?, node_property(&target.path).ok_or_else(unknown)?)));
    }
    let is_declared = root.extensions_used.iter().any(|name| name == ANIMATION_POINTER);
    let Some(pointer) = target.extensions[ANIMATION_POINTER]["pointer"].as_str().filter(|_| is_declared) else {
        return Ok(None);
    };
    let found = follow(pointer, root, hierarchy)?;
    if found.is_none() {
        let message = format!("the animation of {} is not supported, and is left out", quote(pointer.as_bytes()));
        faults.add_of_kind(WarningKind::UnsupportedExtension, message);
    }
    Ok(found)
}

fn node_property(path: &str) -> Option<Property> {
    match path {
        "translation" => Some(Property::Translation),
        "rotation" => Some(Property::Rotation),
        "scale" => Some(Property::Scale),
        "weights" => Some(Property::MorphWeights),
        _ => None,
    }
}

fn follow(pointer: &str, root: &Root, hierarchy: &Hierarchy) -> Result<Option<(usize, Property)>, String> {
    let ["", list, index, path] = pointer.splitn(4, '/').collect::<Vec<_>>()[..] else { return Ok(None) };
    let Ok(index) = index.parse::<usize>() else { return Ok(None) };
    match (list, path) {
        ("nodes", "extensions/KHR_node_visibility/visible") => {
            Ok(Some((hierarchy.place_of(index)?, Property::Visibility)))
        }
        ("nodes", path) => node_property(path).map(|property| Ok((hierarchy.place_of(index)?, property))).transpose(),
        ("materials", path) => {
            let material = table_index(root, index)? as usize;
            Ok((path == "pbrMetallicRoughness/baseColorFactor").then_some((material, Property::BaseColour)))
        }
        _ => Ok(None),
    }
}
