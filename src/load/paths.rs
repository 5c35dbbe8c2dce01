//! The names of models, and the models in a folder.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use super::LoadError;
use super::detect::EXTENSIONS;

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
    let paths = entries.flatten().map(|entry| entry.path());
    let mut paths: Vec<PathBuf> = paths.filter(|path| is_model_file(path) && path.is_file()).collect();
    if paths.is_empty() {
        return Err(LoadError::new(folder, None, "this folder holds no OBJ files"));
    }
    paths.sort_by_cached_key(|path| (natural_sort_key(path), path.clone()));
    Ok(paths)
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

/// Whether a file's name marks it as a model.
fn is_model_file(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
    // macOS leaves a `._` file of its own beside each one that it copies.
    if name.starts_with("._") {
        return false;
    }
    let unpacked = name.strip_suffix(".gz").unwrap_or(&name);
    unpacked.rsplit_once('.').is_some_and(|(_, extension)| EXTENSIONS.contains(&extension))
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
