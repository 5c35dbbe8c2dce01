//! Finding the files that hold a data set's cameras.

use std::path::Path;

use super::set::CameraSet;
use super::{colmap, colmap_binary, colmap_text, transforms};
use crate::load::{LoadError, folder_of};

/// Where a COLMAP model may lie below the folder that is named.
const MODEL_FOLDERS: [&str; 4] = ["", "sparse/0", "sparse", "0"];

/// `path` is a `transforms.json`, a file of a COLMAP model, or a folder with either.
/// `fallback_size` is for a file that gives no size, and whose first picture is missing.
pub fn load_cameras(path: &Path, fallback_size: Option<[u32; 2]>) -> Result<CameraSet, LoadError> {
    if path.is_dir() {
        return read_folder(path, fallback_size);
    }
    path.metadata().map_err(|error| LoadError::io(path, &error))?;
    match path.file_name().and_then(|name| name.to_str()) {
        Some("cameras.bin" | "images.bin") => read_binary_model(folder_of(path)),
        Some("cameras.txt" | "images.txt") => read_text_model(folder_of(path)),
        _ => transforms::read(path, fallback_size),
    }
}

fn read_folder(path: &Path, fallback_size: Option<[u32; 2]>) -> Result<CameraSet, LoadError> {
    for folder in MODEL_FOLDERS.map(|folder| path.join(folder)) {
        // Of the two, COLMAP itself prefers the binary model.
        if folder.join("cameras.bin").is_file() {
            return read_binary_model(&folder);
        }
        if folder.join("cameras.txt").is_file() {
            return read_text_model(&folder);
        }
    }
    let transforms = path.join("transforms.json");
    if transforms.is_file() {
        return transforms::read(&transforms, fallback_size);
    }
    let problem = "it has no transforms.json, and no COLMAP cameras.bin or cameras.txt, here or in sparse/0";
    Err(LoadError::new(path, None, problem))
}

fn read_binary_model(folder: &Path) -> Result<CameraSet, LoadError> {
    let cameras = folder.join("cameras.bin");
    let images = folder.join("images.bin");
    colmap::join(&cameras, colmap_binary::lenses(&cameras)?, &images, colmap_binary::images(&images)?)
}

fn read_text_model(folder: &Path) -> Result<CameraSet, LoadError> {
    let cameras = folder.join("cameras.txt");
    let images = folder.join("images.txt");
    colmap::join(&cameras, colmap_text::lenses(&cameras)?, &images, colmap_text::images(&images)?)
}
