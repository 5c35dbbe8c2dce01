//! Finding the models in a folder and in all the folders below it.

use std::collections::HashSet;
use std::io;
use std::path::{Path, PathBuf};

use super::LoadError;
use super::paths::{models_among, no_models, sort_naturally};
use crate::canonical::canonicalize;

pub struct ModelTree {
    /// A folder's own come before those of its folders, each in the order of a file manager.
    pub models: Vec<PathBuf>,
    /// The folders that could not be listed.
    pub unreadable: Vec<LoadError>,
}

/// Hidden folders are left out. Links are followed, but no folder is listed twice.
pub fn models_below(root: &Path) -> Result<ModelTree, LoadError> {
    let real_root = canonicalize(root).map_err(|error| LoadError::io(root, &error))?;
    let mut tree = ModelTree { models: Vec::new(), unreadable: Vec::new() };
    let mut listed = HashSet::new();
    let mut folders = vec![root.to_owned()];
    // Links wait until last, so that a folder with a place of its own in the tree is found there.
    let mut links = std::collections::VecDeque::new();
    while let Some(folder) = folders.pop().or_else(|| links.pop_front()) {
        let real = canonicalize(&folder).unwrap_or_else(|_| folder.clone());
        let is_above_root = real != real_root && real_root.starts_with(&real);
        if is_above_root || !listed.insert(real) {
            continue;
        }
        let entries = match entries_of(&folder) {
            Ok(entries) => entries,
            Err(error) => {
                tree.unreadable.push(LoadError::io(&folder, &error));
                continue;
            }
        };
        let mut below: Vec<PathBuf> =
            entries.iter().filter(|path| !is_hidden(path) && path.is_dir()).cloned().collect();
        sort_naturally(&mut below);
        links.extend(below.extract_if(.., |path| path.is_symlink()));
        folders.extend(below.into_iter().rev());
        tree.models.extend(models_among(entries.into_iter()));
    }
    if tree.models.is_empty() {
        return Err(tree.unreadable.into_iter().next().unwrap_or_else(|| no_models(root)));
    }
    Ok(tree)
}

fn entries_of(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let entries = std::fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect::<io::Result<_>>()?;
    // A folder may let its names be read and still bar the way to its files.
    std::fs::metadata(folder.join("."))?;
    Ok(entries)
}

/// macOS's archives unpack a `__MACOSX` folder, whose files are named like the models but hold none.
fn is_hidden(path: &Path) -> bool {
    path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b".") || name == "__MACOSX")
}
