//! Bytes to a scene and a list of warnings. docs/formats.md says what is read and how.

mod assemble;
mod builtin;
mod chunk;
mod find;
mod from_tobj;
mod identify;
mod lines;
mod materials;
mod mtl;
mod names;
mod number;
mod reader;
mod report;
mod scene_file;
mod source;
mod textures;

use std::collections::HashMap;
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};

pub use builtin::{COURTYARD, Z_FIGHT, is_builtin};
pub use find::folder_of;
pub use report::{LoadError, Warning};
pub use scene_file::{FORMAT_VERSION, NodeEntry, SceneFile, inline_table, is_scene_file};

use crate::scene::{Model, Node, Scene};
use crate::settings::Settings;

/// A scene, with what came along in its file.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Loaded {
    /// The models.
    pub scene: Scene,
    /// Those of a scene file; the defaults for a model.
    pub settings: Settings,
    /// What could not be shown as written.
    pub warnings: Vec<Warning>,
}

/// Lets another thread watch a load, or call it off.
#[derive(Debug, Default)]
pub struct Progress {
    read: AtomicU64,
    total: AtomicU64,
    cancelled: AtomicBool,
}

impl Progress {
    /// Of the file now being read; `None` for a pipe.
    pub fn fraction(&self) -> Option<f32> {
        let total = self.total.load(Ordering::Relaxed);
        (total > 0).then(|| self.read.load(Ordering::Relaxed) as f32 / total as f32)
    }

    pub fn cancel(&self) {
        self.cancelled.store(true, Ordering::Relaxed);
    }
}

/// Reads an OBJ file, plain or gzipped, or a scene file ending in `.toml`.
///
/// `-` is standard input, and `builtin:courtyard` is the sample scene.
pub fn load(path: impl AsRef<Path>) -> Result<Loaded, LoadError> {
    Loader::new(&Progress::default()).open(path.as_ref())
}

/// Reads OBJ text from anywhere. `path` names it in messages, and materials are looked for beside it.
pub fn load_from(reader: impl Read + Send, path: impl AsRef<Path>) -> Result<Loaded, LoadError> {
    let path = path.as_ref();
    let (model, warnings) = read_stream(Box::new(reader), 0, path, &Progress::default())?;
    Ok(Loaded { scene: scene_of(Arc::new(model), path), warnings, ..Loaded::default() })
}

fn scene_of(model: Arc<Model>, path: &Path) -> Scene {
    let mut node = Node::for_source(path);
    node.set_model(model);
    Scene { nodes: vec![node] }
}

/// Opens files, reading each model once however often it is named.
pub struct Loader<'a> {
    progress: &'a Progress,
    models: HashMap<PathBuf, Result<Arc<Model>, LoadError>>,
}

impl<'a> Loader<'a> {
    pub fn new(progress: &'a Progress) -> Self {
        Self { progress, models: HashMap::new() }
    }

    pub fn open(&mut self, path: &Path) -> Result<Loaded, LoadError> {
        if is_scene_file(path) {
            return self.open_scene(path);
        }
        let mut warnings = Vec::new();
        let model = self.model(path, &mut warnings)?;
        Ok(Loaded { scene: scene_of(model, path), warnings, ..Loaded::default() })
    }

    /// Opens several files into one scene, with the settings of the first.
    pub fn open_together(&mut self, paths: &[PathBuf]) -> Result<Loaded, LoadError> {
        let mut all = Loaded::default();
        for (index, path) in paths.iter().enumerate() {
            let one = self.open(path)?;
            all.scene.append(one.scene);
            all.warnings.extend(one.warnings);
            if index == 0 {
                all.settings = one.settings;
            }
        }
        Ok(all)
    }

    pub fn model(&mut self, path: &Path, warnings: &mut Vec<Warning>) -> Result<Arc<Model>, LoadError> {
        let read = || {
            let (model, found) = read_path(path, self.progress)?;
            warnings.extend(found);
            Ok(Arc::new(model))
        };
        self.models.entry(path.canonicalize().unwrap_or_else(|_| path.to_owned())).or_insert_with(read).clone()
    }
}

fn read_path(path: &Path, progress: &Progress) -> Result<(Model, Vec<Warning>), LoadError> {
    if path == Path::new("-") {
        return read_stream(Box::new(io::stdin()), 0, path, progress);
    }
    if is_builtin(path) {
        let unknown = || LoadError::new(path, None, format!("no such sample; there are {COURTYARD} and {Z_FIGHT}"));
        return read_stream(Box::new(builtin::model(path).ok_or_else(unknown)?), 0, path, progress);
    }
    let file = File::open(path).map_err(|error| LoadError::io(path, &error))?;
    let metadata = file.metadata().map_err(|error| LoadError::io(path, &error))?;
    if metadata.is_dir() {
        return Err(LoadError::new(path, None, "this is a folder, not a model"));
    }
    read_stream(Box::new(file), metadata.len(), path, progress)
}

fn read_stream<'a>(
    bytes: source::Bytes<'a>,
    length: u64,
    path: &Path,
    progress: &'a Progress,
) -> Result<(Model, Vec<Warning>), LoadError> {
    progress.read.store(0, Ordering::Relaxed);
    progress.total.store(length, Ordering::Relaxed);
    let text = source::open(bytes, progress).map_err(|error| LoadError::io(path, &error))?;
    let raw = reader::read(text, length, reader::Pace::default(), path)?;
    assemble::assemble(raw, path, materials::from_libraries)
}

/// Whether a file's name marks it as a model.
pub fn is_model_file(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
    // macOS leaves a `._` file of its own beside each one that it copies.
    (name.ends_with(".obj") || name.ends_with(".obj.gz")) && !name.starts_with("._")
}

/// A file's name without its extension, or without both of `.obj.gz`.
pub fn stem(path: &Path) -> &std::ffi::OsStr {
    let stem = Path::new(path.file_stem().unwrap_or_default());
    let packed = path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("gz"));
    if packed { stem.file_stem().unwrap_or_default() } else { stem.as_os_str() }
}

/// The models in a folder, in the order of a file manager: `part2` before `part10`.
pub fn models_in(folder: &Path) -> Result<Vec<PathBuf>, LoadError> {
    let entries = std::fs::read_dir(folder).map_err(|error| LoadError::io(folder, &error))?;
    let paths = entries.flatten().map(|entry| entry.path());
    let mut paths: Vec<PathBuf> = paths.filter(|path| is_model_file(path) && path.is_file()).collect();
    paths.sort_by_cached_key(|path| {
        let name = stem(path).to_string_lossy().to_lowercase().into_bytes();
        let pieces = name.chunk_by(|a, b| a.is_ascii_digit() && b.is_ascii_digit());
        let key = |piece: &[u8]| (if piece[0].is_ascii_digit() { b'0' } else { piece[0] }, piece.len(), piece.to_vec());
        (pieces.map(key).collect::<Vec<_>>(), path.clone())
    });
    if paths.is_empty() { Err(LoadError::new(folder, None, "this folder holds no OBJ files")) } else { Ok(paths) }
}

/// The paths, with each folder replaced by the models in it.
pub fn expand_folders(paths: &[PathBuf]) -> Result<Vec<PathBuf>, LoadError> {
    let expand = |path: &PathBuf| if path.is_dir() { models_in(path) } else { Ok(vec![path.clone()]) };
    Ok(paths.iter().map(expand).collect::<Result<Vec<_>, _>>()?.concat())
}

#[cfg(test)]
mod tests;
