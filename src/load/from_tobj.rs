//! Scenes from models that tobj has read.

use std::path::Path;
use std::sync::Arc;

use glam::{DVec3, Vec2, Vec3, Vec3A};

use super::chunk::{Change, Mark, UNREADABLE};
use super::materials::Search;
use super::mtl::Definition;
use super::reader::Raw;
use super::{LoadError, Loaded, assemble, scene_of};
use crate::geometry::{ABSENT, PackedNormal};
use crate::scene::Scene;

impl Scene {
    /// Makes a scene of tobj's models and materials, read with any of its options.
    ///
    /// `path` is the OBJ file's: it names the scene in messages, and textures are looked for beside it.
    pub fn from_tobj(
        models: &[tobj::Model],
        materials: &[tobj::Material],
        path: impl AsRef<Path>,
    ) -> Result<Loaded, LoadError> {
        let (path, mut raw) = (path.as_ref(), Raw::default());
        for model in models {
            let material =
                model.mesh.material_id.and_then(|id| materials.get(id)).map(|material| material.name.clone());
            for change in
                [Change::Object(model.name.clone().into()), Change::Material(material.unwrap_or_default().into())]
            {
                raw.marks.push(Mark {
                    line: 0,
                    positions: raw.positions.len(),
                    elements: raw.element_counts(),
                    change,
                });
            }
            append(&mut raw, &model.mesh);
        }
        let definitions: Vec<Definition> =
            materials.iter().map(|parsed| Definition::new(parsed.clone(), path)).collect();
        let (model, warnings) =
            assemble::assemble(raw, path, |request, warnings| Search::new(request, warnings).finish(&definitions))?;
        Ok(Loaded { scene: scene_of(Arc::new(model), path), warnings, ..Loaded::default() })
    }
}

fn append(raw: &mut Raw, mesh: &tobj::Mesh) {
    let attributes = &mut raw.attributes;
    let (first_position, first_uv, first_normal) =
        (raw.positions.len(), attributes.uvs.len(), attributes.normals.len());
    let triples = |values: &[f32]| values.as_chunks().0.iter().map(|&triple| Vec3::from(triple)).collect::<Vec<_>>();
    if mesh.vertex_color.len() == mesh.positions.len() {
        raw.colours.resize(first_position, Vec3::NAN);
        raw.colours.extend(triples(&mesh.vertex_color));
    }
    raw.positions.extend(triples(&mesh.positions).into_iter().map(DVec3::from));
    attributes.uvs.extend(mesh.texcoords.as_chunks().0.iter().map(|&pair| Vec2::from(pair)));
    attributes.normals.extend(triples(&mesh.normals).into_iter().map(|normal| PackedNormal::new(Vec3A::from(normal))));

    let shifted = |own: &[u32], corner: usize, first: usize, count: usize| {
        // With `single_index`, tobj leaves the UV and normal indices empty, and the positions' serve for all.
        let index = if own.is_empty() { mesh.indices.get(corner) } else { own.get(corner) };
        index.map(|&index| first + index as usize).filter(|&index| index < count).map(|index| index as u32)
    };
    let sizes = if mesh.face_arities.is_empty() { &vec![3; mesh.indices.len() / 3] } else { &mesh.face_arities };
    let mut start = 0;
    for &size in sizes {
        let corners = start..(start + size as usize).min(mesh.indices.len());
        start = corners.end;
        let position = |corner: usize| shifted(&[], corner, first_position, raw.positions.len()).unwrap_or(UNREADABLE);
        let positions: Vec<u32> = corners.clone().map(position).collect();
        match positions.len() {
            ..=1 => raw.points.extend(positions),
            2 => raw.segments.extend(positions),
            count => {
                raw.faces.extend(&positions, &[count as u32]);
                for corner in corners {
                    let uv = shifted(&mesh.texcoord_indices, corner, first_uv, attributes.uvs.len());
                    let normal = shifted(&mesh.normal_indices, corner, first_normal, attributes.normals.len());
                    attributes.uv_indices.push(uv.unwrap_or(ABSENT));
                    attributes.normal_indices.push(normal.unwrap_or(ABSENT));
                }
            }
        }
    }
}
