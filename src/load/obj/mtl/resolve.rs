//! From the names that a model uses to finished materials.

use std::collections::{BTreeMap, HashMap};

use super::libraries::{Libraries, read_libraries};
use super::maps::{UsedMaterial, attach_maps, list_skipped_maps};
use super::matching::{NameIndex, is_placeholder};
use super::parse::Definition;
use super::{MaterialRequest, MaterialSource, convert};
use crate::load::finder::Finder;
use crate::load::warning::{Warnings, quote};
use crate::load::{WarningKind, names};
use crate::scene::{Material, MaterialEntry, MaterialTable};

/// The table holds the default material, then one for each definition, then one for each name that has none.
const DEFAULT_MATERIAL: usize = 0;
const FIRST_DEFINED: usize = 1;

pub fn load_materials(
    request: &MaterialRequest<'_>,
    source: MaterialSource<'_>,
    mut finder: Finder,
    warnings: &mut Warnings,
) -> MaterialTable {
    let libraries = match source {
        MaterialSource::Libraries(statements) => read_libraries(request, &statements, &mut finder, warnings),
        MaterialSource::Parsed(materials) => Libraries::from_tobj(materials, request.model),
    };

    let mut materials = vec![MaterialEntry::new(String::new(), Material::default())];
    for definition in &libraries.definitions {
        let name = names::display_name(&definition.name);
        materials.push(MaterialEntry::new(name, convert::to_material(&definition.parsed)));
    }
    let matches = match_references(request, &libraries, &mut materials, warnings);
    warn_of_redefinitions(&libraries.definitions, &matches.used, warnings);
    attach_maps(&matches.used, &mut materials, &mut finder, warnings);
    for (index, definition) in (FIRST_DEFINED..).zip(&libraries.definitions) {
        if matches.used.binary_search_by_key(&index, |used| used.index).is_err() {
            list_skipped_maps(definition, &mut materials[index]);
        }
    }
    reveal_invisible_model(request, &matches, &mut materials, warnings);
    for (entry, definition) in materials[FIRST_DEFINED..].iter_mut().zip(&libraries.definitions) {
        convert::finish(&mut entry.material, definition);
    }
    MaterialTable { materials, indices: matches.indices, files: finder.into_watched_files() }
}

struct Matches<'a> {
    /// The material for each reference.
    indices: Vec<u32>,
    /// The defined materials that some element has, in order.
    used: Vec<UsedMaterial<'a>>,
}

/// A name in use that has no definition gets a plain material of its own.
fn match_references<'a>(
    request: &MaterialRequest<'_>,
    libraries: &'a Libraries,
    materials: &mut Vec<MaterialEntry>,
    warnings: &mut Warnings,
) -> Matches<'a> {
    let name_index = NameIndex::new(&libraries.definitions);
    let mut indices = Vec::new();
    let mut used = BTreeMap::new();
    for reference in &request.references {
        let index = if let Some(found) = name_index.find(reference.name) {
            let index = FIRST_DEFINED + found;
            if reference.usage.is_used {
                let definition = &libraries.definitions[found];
                let material = used.entry(index).or_insert(UsedMaterial { index, definition, has_uvs: false });
                material.has_uvs |= reference.usage.has_uvs;
            }
            index
        } else if !reference.usage.is_used || is_placeholder(reference.name) {
            DEFAULT_MATERIAL
        } else {
            if !libraries.all_missing {
                let message = format!("material {} is not defined; plain grey is used", quote(reference.name));
                warnings.list(WarningKind::UndefinedMaterial, request.model, reference.line, message);
            }
            materials.push(MaterialEntry::undefined(names::display_name(reference.name)));
            materials.len() - 1
        };
        indices.push(index as u32);
    }
    Matches { indices, used: used.into_values().collect() }
}

/// Tells of later definitions that would have given a material in use another colour.
fn warn_of_redefinitions(definitions: &[Definition], used: &[UsedMaterial<'_>], warnings: &mut Warnings) {
    let chosen: HashMap<&[u8], &tobj::Material> =
        used.iter().map(|used| (&used.definition.name[..], &used.definition.parsed)).collect();
    for other in definitions {
        let Some(first) = chosen.get(&other.name[..]) else { continue };
        if first.diffuse != other.parsed.diffuse || first.diffuse_texture != other.parsed.diffuse_texture {
            let message = format!("material {} is defined again, differently; the first is used", quote(&other.name));
            warnings.list(WarningKind::RedefinedMaterial, &other.library, other.line, message);
        }
    }
}

/// Makes a model opaque if every material in use has an opacity of 0.
fn reveal_invisible_model(
    request: &MaterialRequest<'_>,
    matches: &Matches<'_>,
    materials: &mut [MaterialEntry],
    warnings: &mut Warnings,
) {
    for (reference, &index) in request.references.iter().zip(&matches.indices) {
        let material = &materials[index as usize].material;
        if reference.usage.is_used && material.opacity != 0.0 {
            return;
        }
    }
    for used in &matches.used {
        let message = "with d 0 on every material nothing would show, so the model is drawn opaque".to_owned();
        warnings.list(WarningKind::InvisibleMaterial, &used.definition.library, used.definition.line, message);
        materials[used.index].material.opacity = 1.0;
    }
}
