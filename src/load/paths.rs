//! The names of models, and the models in a folder.

use std::collections::HashSet;
use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};

use super::{LoadError, archive, detect};

pub fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// A file's name without its extension, or without both of `.obj.gz`.
pub fn stem(path: &Path) -> &OsStr {
    let stem = Path::new(path.file_stem().unwrap_or_default());
    let packed = path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("gz"));
    if packed { stem.file_stem().unwrap_or_default() } else { stem.as_os_str() }
}

/// The models in a folder, in the order of a file manager: `part2` before `part10`.
pub fn models_in(folder: &Path) -> Result<Vec<PathBuf>, LoadError> {
    let entries = std::fs::read_dir(folder).map_err(|error| LoadError::io(folder, &error))?;
    let paths = models_among(entries.flatten().map(|entry| entry.path()));
    if paths.is_empty() {
        return Err(no_models(folder));
    }
    Ok(paths)
}

pub(super) fn no_models(folder: &Path) -> LoadError {
    LoadError::new(
        folder,
        None,
        "this folder holds no OBJ, glTF, STL or PLY files, nor ZIP archives with a readable one",
    )
}

pub(super) fn models_among(paths: impl Iterator<Item = PathBuf>) -> Vec<PathBuf> {
    let mut models: Vec<PathBuf> = paths.filter(|path| is_model_file(path)).collect();
    sort_naturally(&mut models);
    models
}

pub(super) fn sort_naturally(paths: &mut [PathBuf]) {
    paths.sort_by_cached_key(|path| (natural_sort_key(path), path.clone()));
}

/// The paths, with each folder replaced by the models in it.
pub fn expand_folders(paths: &[PathBuf]) -> Result<Vec<PathBuf>, LoadError> {
    let mut expanded = Vec::new();
    for path in paths {
        if path.is_dir() {
            expanded.extend(models_in(path)?);
        } else {
            expanded.push(path.clone());
        }
    }
    Ok(expanded)
}

/// A model is known by its name. An archive may hold anything, so it is looked into.
fn is_model_file(path: &Path) -> bool {
    if detect::names_an_archive(path) {
        return path.is_file() && archive::model_inside(path).is_some();
    }
    detect::names_a_model(path) && path.is_file()
}

/// As [`detect::generation`], of a model in a folder or of the one that an archive opens as.
pub fn generation_of(path: &Path) -> usize {
    let inside = if detect::names_an_archive(path) { archive::model_inside(path) } else { None };
    detect::generation(inside.as_deref().unwrap_or(path))
}

/// What each input's outputs are named after: its stem, or its whole name where an earlier format has that stem.
///
/// Inputs of the first format always get their stems. If those clash, it is for the caller to refuse.
pub fn output_names(inputs: &[&Path]) -> Vec<OsString> {
    let rank = |index: usize| detect::extension_rank(inputs[index]).unwrap_or(0);
    // Some file systems ignore case.
    let key = |name: &OsStr| name.to_string_lossy().to_lowercase();
    let mut order: Vec<usize> = (0..inputs.len()).collect();
    order.sort_by_cached_key(|&index| rank(index));

    let mut names: Vec<OsString> = inputs.iter().map(|input| stem(input).to_owned()).collect();
    let mut taken = HashSet::new();
    for index in order {
        let mut attempt = 1;
        while !taken.insert(key(&names[index])) && rank(index) > 0 {
            names[index] = inputs[index].file_name().unwrap_or_default().to_owned();
            if attempt > 1 {
                names[index].push(format!("-{attempt}"));
            }
            attempt += 1;
        }
    }
    names
}

/// One byte of a name, or a whole number. Numbers sort where `0` does, the shorter first.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct SortToken {
    class: u8,
    length: usize,
    text: Vec<u8>,
}

fn natural_sort_key(path: &Path) -> Vec<SortToken> {
    let name = stem(path).to_string_lossy().to_lowercase().into_bytes();
    let mut key = Vec::new();
    for token in name.chunk_by(|a, b| a.is_ascii_digit() && b.is_ascii_digit()) {
        let class = if token[0].is_ascii_digit() { b'0' } else { token[0] };
        key.push(SortToken { class, length: token.len(), text: token.to_vec() });
    }
    key
}
