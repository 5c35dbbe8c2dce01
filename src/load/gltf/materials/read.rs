//! From a file's list of materials to finished ones.

use std::path::Path;
use std::sync::Arc;

use gltf::json::Root;

use super::convert::{Converted, convert};
use super::hints::hint_of_materials;
use super::images::ImageStore;
use super::map_request::MapRequest;
use super::phong::PhongFitter;
use super::sources::{ImageSources, SourceError};
use crate::load::warning::{Warning, WarningKind, Warnings, quote};
use crate::scene::{Material, MaterialEntry, TextureFile, TextureMap, TextureStatus};
use crate::settings::ColourSpace;

/// Those that are read here.
pub const EXTENSIONS: &[&str] = &[
    "EXT_texture_webp",
    "KHR_materials_anisotropy",
    "KHR_materials_clearcoat",
    "KHR_materials_emissive_strength",
    "KHR_materials_ior",
    "KHR_materials_iridescence",
    "KHR_materials_pbrSpecularGlossiness",
    "KHR_materials_sheen",
    "KHR_materials_specular",
    "KHR_materials_transmission",
    "KHR_materials_unlit",
    "KHR_materials_volume",
    "KHR_texture_basisu",
    "KHR_texture_transform",
    "MSFT_texture_dds",
];

/// Where [`read_materials`] puts one of the file's materials.
pub fn table_index(root: &Root, material: usize) -> Result<u32, String> {
    let count = root.materials.len();
    if material >= count {
        return Err(format!("materials[{material}] does not exist, since the file has {count}"));
    }
    Ok(material as u32 + 1)
}

/// Entry 0 is the plain material, and entry i + 1 is the file's material i. Only those that are `used` get their
/// images, or any warning. Their maps expect UVs as the file has them, with v running down.
pub fn read_materials(
    root: &Root,
    used: &[bool],
    sources: &mut impl ImageSources,
    path: &Path,
    warnings: &mut Vec<Warning>,
) -> Vec<MaterialEntry> {
    let is_used = |index: usize| used.get(index) == Some(&true);
    let mut converted = Vec::new();
    for (index, source) in root.materials.iter().enumerate() {
        converted.push(convert(root, source, format!("materials[{index}]")));
    }
    let in_use = converted.iter().enumerate().filter(|&(index, _)| is_used(index));
    let choices: Vec<&[usize]> = in_use.flat_map(|(_, one)| &one.maps).map(|map| &map.images[..]).collect();
    let images = ImageStore::load(root, &choices, sources);

    // glTF's own default is a single-sided white metal, which shows nothing of a shape.
    let mut entries = vec![MaterialEntry::new(String::new(), Material::default())];
    let mut collected = Warnings::default();
    for (index, Converted { material, maps, faults }) in converted.into_iter().enumerate() {
        let name = root.materials[index].name.clone().filter(|name| !name.is_empty());
        let mut entry = MaterialEntry::new(name.unwrap_or_else(|| format!("material {index}")), material);
        if is_used(index) {
            for fault in faults {
                collected.list(WarningKind::MaterialValue, path, 0, fault);
            }
            for map in &maps {
                attach(&mut entry, map, &images);
                warn_of_images(map, &images, path, &mut collected);
            }
        } else {
            for map in &maps {
                let name = images.name(map.images[0]);
                entry.add_texture_file(TextureFile {
                    slot: map.slot,
                    name,
                    path: None,
                    status: TextureStatus::Skipped,
                });
            }
        }
        entries.push(entry);
    }
    let mut fitter = PhongFitter::new(&entries);
    for entry in &mut entries {
        fitter.fit(&mut entry.material);
        entry.material.vertex_colour_space = Some(ColourSpace::Linear);
    }
    warnings.extend(hint_of_materials(&entries, fitter.means(), path));
    warnings.extend(collected.finish(path));
    entries
}

fn attach(entry: &mut MaterialEntry, request: &MapRequest, images: &ImageStore<'_>) {
    let MapRequest { slot, image_from_uv, uv_set, sampler, .. } = *request;
    let index = images.best_of(&request.images);
    let Some(image) = images.get(index) else { return };
    let name = images.name(index);
    entry.add_texture_file(TextureFile { slot, name, path: image.path.clone(), status: image.status() });
    if let Ok(texture) = &image.texture {
        entry.material.set_map(slot, TextureMap { texture: Arc::clone(texture), image_from_uv, uv_set, sampler });
    }
}

fn warn_of_images(request: &MapRequest, images: &ImageStore<'_>, path: &Path, warnings: &mut Warnings) {
    for &index in &request.images {
        let Some(Err(error)) = images.get(index).map(|image| &image.texture) else { return };
        let subject = format!("images[{index}]: texture {}", quote(images.name(index).as_bytes()));
        match error {
            SourceError::Missing => {
                let message = format!("{subject} not found as a regular local file");
                warnings.list(WarningKind::MissingTexture, path, 0, message);
            }
            SourceError::Unreadable(reason) => {
                warnings.list(WarningKind::UnreadableTexture, path, 0, format!("{subject} cannot be read: {reason}"));
            }
        }
    }
}
