//! What a VRM avatar means differently from plain glTF.

use glam::{DMat4, DVec3};

use super::document::Document;
use crate::scene::{MaterialEntry, VertexColours};

/// Before version 1.0, an avatar faces -Z, with its back to the camera.
pub fn placement(document: &Document) -> DMat4 {
    if document.old_vrm.is_object() { DMat4::from_scale(DVec3::new(-1.0, 1.0, -1.0)) } else { DMat4::IDENTITY }
}

/// VRM's own shaders ignore vertex colours, so files keep masks or mere black in them.
pub fn ignore_vertex_colours(document: &Document, entries: &mut [MaterialEntry]) {
    // The default material comes first in the table.
    for (index, (written, entry)) in document.root.materials.iter().zip(&mut entries[1..]).enumerate() {
        let shader = document.old_vrm["materialProperties"][index]["shader"].as_str();
        let has_old_shader = document.old_vrm.is_object() && shader.is_none_or(|shader| shader.starts_with("VRM/"));
        let has_toon_shader =
            written.extensions.as_ref().is_some_and(|own| own.others.contains_key("VRMC_materials_mtoon"));
        if has_old_shader || has_toon_shader {
            entry.material.vertex_colours = VertexColours::Ignore;
        }
    }
}
