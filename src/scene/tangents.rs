//! Which faces need tangents that their file does not give.

use super::{Material, TextureMap, TextureSlot, UvSet};
use crate::geometry::{Mesh, fill_tangents};

/// The map that a physical material's tangents follow. Blinn-Phong materials make do with screen derivatives.
pub fn tangent_map(material: &Material) -> Option<&TextureMap> {
    material.physical?;
    [TextureSlot::Normal, TextureSlot::ClearCoatNormal, TextureSlot::Anisotropy]
        .into_iter()
        .find_map(|slot| material.map(slot))
}

/// For triangles that have UVs and this normal map.
pub fn add_tangents(mesh: &mut Mesh, indices: &[u32], map: &TextureMap) {
    let uses_second = map.uv_set == UvSet::Second && !mesh.second_uvs.is_empty();
    fill_tangents(mesh, indices, |mesh, vertex| {
        let uv =
            if uses_second { mesh.second_uvs[mesh.position_index(vertex) as usize] } else { mesh.uvs[vertex as usize] };
        let place = map.image_from_uv.transform_point2(uv);
        place.with_y(1.0 - place.y)
    });
}
