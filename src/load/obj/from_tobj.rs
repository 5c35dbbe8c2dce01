//! Scenes from models that tobj has read.

use std::path::Path;
use std::sync::Arc;

use glam::{DVec3, Vec2, Vec3};

use super::assemble::{Assembler, set_part};
use super::colours;
use super::indices::UNREADABLE;
use super::mtl::{MaterialNames, MaterialSource};
use super::tobj_float::{doubles, singles};
use crate::geometry::{ABSENT, MeshBuilder, PackedNormal, Primitive};
use crate::load::finder::Finder;
use crate::load::warning::Warnings;
use crate::load::{LoadError, Loaded};
use crate::scene::{Asset, ModelBuilder, Scene};

impl Scene {
    /// Makes a scene of tobj's models and materials, read with any of its options.
    ///
    /// `path` is the OBJ file's: it names the scene in messages, and textures are looked for beside it.
    pub fn from_tobj(
        models: &[tobj::Model],
        materials: &[tobj::Material],
        path: impl AsRef<Path>,
    ) -> Result<Loaded, LoadError> {
        let path = path.as_ref();
        let mut mesh = MeshBuilder::default();
        let mut model_ends = Vec::new();
        let mut position_ends = Vec::new();
        for model in models {
            append(&mut mesh, &model.mesh);
            model_ends.push(mesh.element_counts());
            position_ends.push(mesh.positions.len());
        }

        let mut assembler = Assembler::new(path, Default::default(), Warnings::default());
        let mut mesh = assembler.check(mesh);
        if mesh.is_empty() {
            assembler.show_as_points(&mut mesh, None)?;
            for (end, positions) in model_ends.iter_mut().zip(position_ends) {
                end[Primitive::Point as usize] = positions;
            }
        }
        colours::colour_mesh(&mut mesh, vertex_colours(models), &[]);

        let mut builder = ModelBuilder::new(mesh);
        let mut names = MaterialNames::new();
        for (model, end) in models.iter().zip(model_ends) {
            let material = model.mesh.material_id.and_then(|id| materials.get(id));
            let material_name = material.map_or("", |material| &material.name);
            set_part(&mut builder, model.name.as_bytes(), b"");
            builder.set_material(names.number_of(material_name.as_bytes(), 0));
            builder.assign_up_to(end);
        }
        let read = assembler.finish(builder, names, MaterialSource::Parsed(materials), Finder::beside(path));
        Ok(Loaded::of_asset(Arc::new(Asset::single(read.model)), path, read.warnings))
    }
}

fn vectors(values: &[impl Into<f64> + Copy]) -> impl ExactSizeIterator<Item = Vec3> {
    values.as_chunks().0.iter().copied().map(singles).map(Vec3::from_array)
}

fn vertex_colours(models: &[tobj::Model]) -> Vec<Vec3> {
    let mut written = Vec::new();
    let mut position_count = 0;
    for tobj::Model { mesh, .. } in models {
        if mesh.vertex_color.len() == mesh.positions.len() {
            written.resize(position_count, Vec3::NAN);
            written.extend(vectors(&mesh.vertex_color));
        }
        position_count += vectors(&mesh.positions).len();
    }
    written
}

/// One of a tobj mesh's index lists, and where the values that it indexes lie in the joined mesh.
struct IndexList<'a> {
    indices: &'a [u32],
    first: usize,
    end: usize,
}

impl<'a> IndexList<'a> {
    /// Adds a mesh's values to the `joined` ones.
    fn append<T>(joined: &mut Vec<T>, values: impl Iterator<Item = T>, indices: &'a [u32]) -> Self {
        let first = joined.len();
        joined.extend(values);
        Self { indices, first, end: joined.len() }
    }

    fn get(&self, corner: usize) -> Option<u32> {
        let index = self.first + *self.indices.get(corner)? as usize;
        (index < self.end).then_some(index as u32)
    }
}

fn append(joined: &mut MeshBuilder, mesh: &tobj::Mesh) {
    // With `single_index`, tobj leaves the UV and normal indices empty, and the positions' serve for all.
    let uv_indices = if mesh.texcoord_indices.is_empty() { &mesh.indices } else { &mesh.texcoord_indices };
    let normal_indices = if mesh.normal_indices.is_empty() { &mesh.indices } else { &mesh.normal_indices };
    let uv_values = mesh.texcoords.as_chunks().0.iter().copied().map(singles).map(Vec2::from_array);
    let normal_values = vectors(&mesh.normals).map(|normal| PackedNormal::new(normal.into()));
    let first = joined.positions.len();
    for &position in mesh.positions.as_chunks().0 {
        joined.positions.push(DVec3::from_array(doubles(position)));
    }
    let positions = IndexList { indices: &mesh.indices, first, end: joined.positions.len() };
    let uvs = IndexList::append(&mut joined.uvs.values, uv_values, uv_indices);
    let normals = IndexList::append(&mut joined.normals.values, normal_values, normal_indices);

    let joined_uv_indices = joined.uvs.corner_indices.get_or_insert_default();
    let joined_normal_indices = joined.normals.corner_indices.get_or_insert_default();
    let sizes = if mesh.face_arities.is_empty() { &vec![3; mesh.indices.len() / 3] } else { &mesh.face_arities };
    let mut start = 0;
    for &size in sizes {
        let corners = start..(start + size as usize).min(mesh.indices.len());
        start = corners.end;
        let element: Vec<u32> = corners.clone().map(|corner| positions.get(corner).unwrap_or(UNREADABLE)).collect();
        match element.len() {
            ..=1 => joined.points.extend(element),
            2 => joined.segments.extend(element),
            count => {
                joined.faces.extend(&element, &[count as u32]);
                for corner in corners {
                    joined_uv_indices.push(uvs.get(corner).unwrap_or(ABSENT));
                    joined_normal_indices.push(normals.get(corner).unwrap_or(ABSENT));
                }
            }
        }
    }
}
