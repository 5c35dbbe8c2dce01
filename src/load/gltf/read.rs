//! From a glTF file to an asset.

use std::io::{self, Read};
use std::sync::Arc;

use rayon::prelude::*;

use super::budget::Budget;
use super::buffers::{Buffers, LARGEST_FILE};
use super::container::Container;
use super::document::Document;
use super::faults::Faults;
use super::hierarchy::Hierarchy;
use super::image_sources::Sources;
use super::meshes::{ReadMesh, read_meshes};
use super::views::Views;
use super::{animations, extensions, materials, nodes, scales, scenes, tile, variants, vrm};
use crate::load::finder::Finder;
use crate::load::loaded::LoadedAsset;
use crate::load::strays::warn_of_strays_in_tree;
use crate::load::stream::Input;
use crate::load::{LoadError, Remedy, WarningKind};
use crate::scene::tree::{Tree, TreeMesh};
use crate::scene::{Asset, MaterialEntry, Model, trim_clear_sheets};

pub fn read(input: Input<'_>, mut finder: Finder) -> Result<LoadedAsset, LoadError> {
    let path = input.path;
    let refuse = |message: String| LoadError::new(path, None, message);
    let mut faults = Faults::default();
    let file = read_whole(input, &mut faults).map_err(|error| LoadError::io(path, &error))?;
    let (unwrapped, tile_centre) = tile::unwrap(&file).map_err(refuse)?;
    let container = Container::open(unwrapped, &mut faults).map_err(refuse)?;
    let document = Document::parse(container.json, path, &mut faults)?;
    extensions::check(&document.root, &mut faults).map_err(refuse)?;
    let buffers = Buffers::load(&document, container.binary, path, &mut finder, &mut faults);
    let budget = Budget::for_file(file.len() + buffers.bytes_in_files());
    let views = Views::new(&document, &buffers, &budget);

    let mut material_warnings = Vec::new();
    let mut sources = Sources { views: &views, finder: &mut finder, model: path };
    let used = used_materials(&document);
    let (meshes, mut materials) = rayon::join(
        || read_meshes(&views, &mut faults),
        || materials::read_materials(&document.root, &used, &mut sources, path, &mut material_warnings),
    );
    vrm::ignore_vertex_colours(&document, &mut materials);
    let mesh_places = places_among_present(&meshes);
    let variants = variants::read_variants(&document, &meshes, &mut faults);
    let mut tree = Tree { meshes: with_materials(meshes, materials.into()), variants, ..Tree::default() };
    tree.asset_from_root = tile::placement(&tile_centre)
        * tile::placement(&document.relative_to_centre["center"])
        * vrm::placement(&document);

    let hierarchy = Hierarchy::of(&document, &mut faults);
    nodes::add_nodes(&mut tree, &mesh_places, &views, &hierarchy, &mut faults);
    animations::add_clips(&mut tree, &views, &hierarchy, &mut faults);
    scenes::add_scenes(&mut tree, &document, &hierarchy, &mut faults);
    scales::check_scales(&mut tree, &mut faults);

    let is_motion_alone = document.meshes.count() == 0 && !tree.clips.is_empty();
    if tree.nodes.iter().all(|node| node.mesh.is_none()) && !is_motion_alone {
        return Err(refuse(format!("nothing to draw: {}", faults.first_damage().unwrap_or("the file has no meshes"))));
    }

    hint_of_srgb_colours(&document, &tree, &mut faults);
    let mut warnings = faults.into_warnings(path);
    warnings.append(&mut material_warnings);
    let mut loaded = LoadedAsset { asset: Asset::from_tree(tree, finder.into_watched_files()), warnings };
    warn_of_strays_in_tree(&mut loaded, path);
    Ok(loaded)
}

/// Damaged gzip or ZIP data gives the bytes before the damage.
fn read_whole(input: Input<'_>, faults: &mut Faults) -> io::Result<Vec<u8>> {
    let too_large = || io::Error::other(format!("it is larger than the limit of {} GiB", LARGEST_FILE >> 30));
    if input.length > LARGEST_FILE {
        return Err(too_large());
    }
    let mut bytes = Vec::with_capacity(input.length as usize);
    match input.stream.take(LARGEST_FILE + 1).read_to_end(&mut bytes) {
        Ok(length) if length as u64 > LARGEST_FILE => return Err(too_large()),
        Ok(_) => {}
        Err(error) if error.kind() == io::ErrorKind::InvalidData => {
            faults.add_of_kind(WarningKind::TruncatedFile, error.to_string());
        }
        Err(error) => return Err(error),
    }
    Ok(bytes)
}

fn hint_of_srgb_colours(document: &Document, tree: &Tree, faults: &mut Faults) {
    if document.generator.contains("trimesh") && tree.meshes.iter().any(|mesh| !mesh.model.mesh.colours.is_empty()) {
        let cause = "trimesh writes sRGB bytes in COLOR_0, which glTF takes as linear, so its colours are pale";
        faults.add_hint(Remedy::ColourSpace, format!("{cause}; --colour-space srgb reads them as they were meant"));
    }
}

fn used_materials(document: &Document) -> Vec<bool> {
    let mut used = vec![false; document.root.materials.len()];
    for primitive in document.meshes.iter().flat_map(|(_, mesh)| &mesh.primitives) {
        let in_variants =
            variants::mappings_of(primitive).unwrap_or_default().into_iter().map(|mapping| mapping.material);
        for index in in_variants.chain(primitive.material.map(|index| index.value())) {
            if let Some(is_used) = used.get_mut(index) {
                *is_used = true;
            }
        }
    }
    used
}

/// Where each mesh will be, once those with nothing to draw are gone.
fn places_among_present(meshes: &[Option<ReadMesh>]) -> Vec<Option<usize>> {
    let mut places = 0..;
    meshes.iter().map(|mesh| if mesh.is_some() { places.next() } else { None }).collect()
}

fn with_materials(meshes: Vec<Option<ReadMesh>>, materials: Arc<[MaterialEntry]>) -> Vec<TreeMesh> {
    let finish = |read: ReadMesh| {
        let model = Model::new(read.mesh, read.runs, read.parts, Arc::clone(&materials));
        TreeMesh { name: read.name, model: Arc::new(model), deformation: read.deformation }
    };
    let mut meshes: Vec<TreeMesh> = meshes.into_par_iter().flatten().map(finish).collect();
    trim_clear_sheets(&mut Vec::from_iter(meshes.iter_mut().filter_map(|mesh| Arc::get_mut(&mut mesh.model))));
    meshes
}
