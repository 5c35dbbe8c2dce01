//! A material for each `comment TextureFile`. Number 0 is the plain one, and number n has texture n - 1.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use glam::Vec3;
use rayon::prelude::*;

use super::header::TextureName;
use crate::load::assembly::IMAGE_FROM_UV;
use crate::load::find_texture::{find_texture, note_missing_texture};
use crate::load::finder::Finder;
use crate::load::warning::{Warnings, quote};
use crate::load::{WarningKind, images, names, obj};
use crate::scene::{
    Material, MaterialEntry, MaterialTable, MaterialUsage, Sampler, TextureFile, TextureMap, TextureSlot,
    TextureStatus, UvSet, VertexColours,
};

/// `usages` has one for each material. Only textures that can show are looked for.
pub fn load(
    textures: &[TextureName],
    usages: &[MaterialUsage],
    model: &Path,
    mut finder: Finder,
    warnings: &mut Warnings,
) -> MaterialTable {
    let can_show = |index: usize| usages[index + 1].has_uvs;
    let mut paths = vec![None; textures.len()];
    for (index, texture) in textures.iter().enumerate() {
        if can_show(index) {
            paths[index] = find_texture(&texture.written, model, texture.line, &mut finder, warnings);
        }
    }
    let decoded = decode_each_once(&paths, &finder);

    let mut materials = vec![MaterialEntry::new(String::new(), Material::default())];
    for (index, (texture, path)) in textures.iter().zip(paths).enumerate() {
        let name = names::decode(names::unquoted(&texture.written));
        let mut entry = MaterialEntry::new(name.clone(), Material::default());
        let status = match path.as_ref().map(|path| &decoded[path]) {
            Some(Ok(image)) => {
                entry.material = textured(image);
                TextureStatus::Found { size: image.texture.size() }
            }
            Some(Err(reason)) => {
                let message = format!("texture {} cannot be read: {reason}", quote(&texture.written));
                warnings.list(WarningKind::UnreadableTexture, model, texture.line, message);
                TextureStatus::Unreadable { reason: reason.clone() }
            }
            None if can_show(index) => {
                note_missing_texture(&texture.written, model, texture.line, &mut finder, warnings);
                TextureStatus::Missing
            }
            None => TextureStatus::Skipped,
        };
        if let Some(path) = &path {
            finder.watch(path.clone());
        }
        entry.add_texture_file(TextureFile { slot: TextureSlot::BaseColour, name, path, status });
        materials.push(entry);
    }
    let indices = (0..materials.len() as u32).collect();
    MaterialTable { materials, indices, files: finder.into_watched_files() }
}

fn decode_each_once(
    paths: &[Option<PathBuf>],
    finder: &Finder,
) -> HashMap<PathBuf, Result<obj::DecodedTexture, String>> {
    let mut files: Vec<&PathBuf> = paths.iter().flatten().collect();
    files.sort();
    files.dedup();
    let decode = |path: &Path| {
        let bytes = finder.read(path, images::LARGEST_FILE).map_err(|error| error.to_string())?;
        obj::decode_texture(bytes.into_owned(), path)
    };
    files.into_par_iter().map(|path| (path.clone(), decode(path))).collect()
}

fn textured(image: &obj::DecodedTexture) -> Material {
    let mut material = Material {
        base_colour: Vec3::ONE,
        // Scanners that write both put the same colours in each.
        vertex_colours: VertexColours::Ignore,
        alpha_mode: image.alpha_mode,
        ..Material::default()
    };
    let map = TextureMap {
        texture: image.texture.clone(),
        image_from_uv: IMAGE_FROM_UV,
        uv_set: UvSet::First,
        sampler: Sampler::default(),
    };
    material.set_map(TextureSlot::BaseColour, map);
    material
}
