//! KHR_materials_variants: other materials for a file's primitives.

use std::collections::BTreeMap;

use gltf::json::mesh::Primitive;

use super::document::{Document, parse_extension};
use super::extensions::VARIANTS;
use super::faults::Faults;
use super::materials::table_index;
use super::meshes::ReadMesh;
use super::names::tidy_name;
use super::schema::{VariantMapping, VariantMappings};
use crate::scene::tree::Variant;

/// Its indices are not checked.
pub fn mappings_of(primitive: &Primitive) -> Result<Vec<VariantMapping>, String> {
    let Some(object) = primitive.extensions.as_ref().and_then(|own| own.others.get(VARIANTS)) else {
        return Ok(Vec::new());
    };
    Ok(parse_extension::<VariantMappings>(object)?.mappings)
}

/// `meshes` has one for each of the file's, and those that are present will be the tree's.
pub fn read_variants(document: &Document, meshes: &[Option<ReadMesh>], faults: &mut Faults) -> Vec<Variant> {
    let name_of = |index| document.variants.get(index).map(|variant| tidy_name(&variant.name)).unwrap_or_default();
    let named = |index| Variant { name: name_of(index), materials: BTreeMap::new() };
    let mut variants: Vec<Variant> = (0..document.variants.count()).map(named).collect();
    if variants.is_empty() {
        return variants;
    }
    let present = document.meshes.iter().filter_map(|(index, written)| Some((index, written, meshes[index].as_ref()?)));
    for (mesh, (index, written, read)) in present.enumerate() {
        for (part, &number) in (0..).zip(&read.primitive_of_part) {
            if let Err(cause) = add_mappings(&mut variants, (mesh, part), &written.primitives[number], document) {
                faults.add(format!("meshes[{index}].primitives[{number}]"), format!("a variant is ignored: {cause}"));
            }
        }
    }
    variants
}

fn add_mappings(
    variants: &mut [Variant],
    part: (usize, u32),
    primitive: &Primitive,
    document: &Document,
) -> Result<(), String> {
    for VariantMapping { material, variants: indices } in mappings_of(primitive)? {
        let material = table_index(&document.root, material)?;
        for index in indices {
            document.variants.get(index)?;
            variants[index].materials.insert(part, material);
        }
    }
    Ok(())
}
