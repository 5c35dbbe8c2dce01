//! Which reader takes which format.

use std::path::Path;

use super::detect::{self, Format};
use super::finder::Finder;
use super::inward::hint_of_inward_faces;
use super::loaded::{LoadedAsset, LoadedModel};
use super::strays::{hint_of_outliers, warn_of_strays};
use super::stream::Input;
use super::{LoadError, gltf, obj, ply, stl};
use crate::scene::Asset;

/// `finder` supplies the files that the model names.
pub fn read_model(input: Input<'_>, finder: Finder) -> Result<LoadedAsset, LoadError> {
    let path = input.path;
    let single = |loaded| single_asset(loaded, path);
    let format =
        detect::detect(&input.head, input.length, path).map_err(|refusal| LoadError::new(path, None, refusal))?;
    let mut loaded = match format {
        Format::Obj => obj::read(input, finder).map(single),
        Format::Gltf => gltf::read(input, finder),
        Format::Ply => ply::read(input, finder).map(single),
        Format::Stl(encoding) => stl::read(input, encoding).map(single),
    }?;
    loaded.asset.conventions = format.conventions();
    loaded.warnings.extend(hint_of_inward_faces(&loaded.asset, path));
    loaded.warnings.extend(hint_of_outliers(&loaded.asset, path));
    Ok(loaded)
}

fn single_asset(mut loaded: LoadedModel, path: &Path) -> LoadedAsset {
    warn_of_strays(&mut loaded, path);
    LoadedAsset { asset: Asset::single(loaded.model), warnings: loaded.warnings }
}
