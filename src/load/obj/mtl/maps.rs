//! Finding and decoding the textures of the materials in use. Each file is decoded once.

use std::collections::hash_map::Entry;
use std::collections::{BTreeMap, HashMap, HashSet};
use std::path::{Path, PathBuf};

use rayon::prelude::*;

use super::convert;
use super::map_statement::{MapKind, MapStatement};
use super::parse::Definition;
use super::textures::{self, DecodedTexture, TextureRole};
use crate::load::find_texture::{find_texture, note_missing_texture};
use crate::load::finder::Finder;
use crate::load::warning::{Warnings, quote};
use crate::load::{WarningKind, images, names};
use crate::scene::{MaterialEntry, TextureFile, TextureStatus};

pub struct UsedMaterial<'a> {
    /// Its place among the model's materials.
    pub index: usize,
    pub definition: &'a Definition,
    /// Whether any of its faces has UVs.
    pub has_uvs: bool,
}

/// One texture statement of a material.
struct MapUse<'a> {
    material: &'a UsedMaterial<'a>,
    kind: MapKind,
    line: usize,
    statement: MapStatement,
}

type TexturesByRole = HashMap<TextureRole, DecodedTexture>;

pub fn attach_maps(
    used: &[UsedMaterial<'_>],
    materials: &mut [MaterialEntry],
    finder: &mut Finder,
    warnings: &mut Warnings,
) {
    let uses_by_file = find_files(used, materials, finder, warnings);
    let decoded: Vec<_> = uses_by_file.par_iter().map(|(path, uses)| decode_file(path, uses, finder)).collect();
    for ((path, uses), decoded) in uses_by_file.into_iter().zip(decoded) {
        for map in &uses {
            let status = match &decoded {
                Ok(textures) => TextureStatus::Found { size: textures[&map.kind.role()].texture.size() },
                Err(reason) => TextureStatus::Unreadable { reason: reason.clone() },
            };
            let file = texture_file(map.kind, &map.statement, status);
            materials[map.material.index].add_texture_file(TextureFile { path: Some(path.clone()), ..file });
        }
        match decoded {
            Ok(textures) => attach(&uses, &textures, materials),
            Err(reason) => {
                for map in &uses {
                    let message = format!("texture {} cannot be read: {reason}", quote(&map.statement.file));
                    warnings.list(WarningKind::UnreadableTexture, &map.material.definition.library, map.line, message);
                }
            }
        }
        finder.watch(path);
    }
}

/// Notes the textures of a material that is not in use, without looking for them.
pub fn list_skipped_maps(definition: &Definition, entry: &mut MaterialEntry) {
    for kind in MapKind::ALL {
        let Some(source) = definition.map(kind) else { continue };
        let statement = MapStatement::parse(&source.text);
        if !statement.file.is_empty() {
            entry.add_texture_file(texture_file(kind, &statement, TextureStatus::Skipped));
        }
    }
}

fn texture_file(kind: MapKind, statement: &MapStatement, status: TextureStatus) -> TextureFile {
    TextureFile { slot: kind.slot(), name: names::decode(names::unquoted(&statement.file)), path: None, status }
}

fn find_files<'a>(
    used: &'a [UsedMaterial<'a>],
    materials: &mut [MaterialEntry],
    finder: &mut Finder,
    warnings: &mut Warnings,
) -> BTreeMap<PathBuf, Vec<MapUse<'a>>> {
    let mut uses_by_file: BTreeMap<PathBuf, Vec<MapUse<'a>>> = BTreeMap::new();
    let mut searches = HashMap::new();
    for material in used {
        let library = &material.definition.library;
        for kind in MapKind::ALL {
            let Some(source) = material.definition.map(kind) else { continue };
            let line = source.line;
            let statement = MapStatement::parse(&source.text);
            let name = &statement.file;
            if name.is_empty() {
                continue;
            }
            let search = searches.entry((library, name.clone()));
            if let Some(path) = search.or_insert_with(|| find_texture(name, library, line, finder, warnings)) {
                uses_by_file.entry(path.clone()).or_default().push(MapUse { material, kind, line, statement });
            } else {
                note_missing_texture(name, library, line, finder, warnings);
                materials[material.index].add_texture_file(texture_file(kind, &statement, TextureStatus::Missing));
            }
        }
    }
    uses_by_file
}

fn decode_file(path: &Path, uses: &[MapUse<'_>], finder: &Finder) -> Result<TexturesByRole, String> {
    let bytes = finder.read(path, images::LARGEST_FILE).map_err(|error| error.to_string())?;
    let holds_numbers = |map: &MapUse<'_>| map.kind.role() != TextureRole::Colour;
    let mut numbers = None;
    if images::is_linear(&bytes) && uses.iter().any(holds_numbers) {
        numbers = Some(textures::decode_numbers(bytes.to_vec(), path)?);
    }
    let decoded = textures::decode(bytes.into_owned(), path)?;
    let mut by_role = TexturesByRole::new();
    for map in uses {
        let role = map.kind.role();
        let source = match &numbers {
            Some(numbers) if holds_numbers(map) => numbers,
            _ => &decoded,
        };
        if let Entry::Vacant(entry) = by_role.entry(role) {
            entry.insert(textures::adapt(source, role)?);
        }
    }
    Ok(by_role)
}

/// Gives one file's textures to the materials that name it.
fn attach(uses: &[MapUse<'_>], textures: &TexturesByRole, materials: &mut [MaterialEntry]) {
    let diffuse_uses = uses.iter().filter(|map| matches!(map.kind, MapKind::Diffuse | MapKind::Ambient));
    let diffuse_users: HashSet<usize> = diffuse_uses.map(|map| map.material.index).collect();
    for map in uses {
        // Naming the colour image as `map_d` too only says to use its alpha, which is done anyway.
        let is_redundant = map.kind == MapKind::Alpha && diffuse_users.contains(&map.material.index);
        if is_redundant || !map.material.has_uvs {
            continue;
        }
        let material = &mut materials[map.material.index].material;
        let texture = textures[&map.kind.role()].clone();
        convert::set_map(material, &map.material.definition.parsed, map.kind, texture, &map.statement);
    }
}
