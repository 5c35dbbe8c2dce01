//! The files that a document came from.

use std::path::{Path, PathBuf};

use crate::load::{self, folder_of, is_builtin, is_scene_file};
use crate::output::identity;
use crate::scene::{Node, Scene};
use crate::text::printable;

pub const IMAGE_EXTENSIONS: &[&str] = &["png", "jpg", "jpeg", "tga", "bmp", "tif", "tiff", "webp", "dds", "exr"];

struct SceneFile {
    path: PathBuf,
    /// What it held when it was last read or written.
    contents: Vec<u8>,
}

#[derive(Default)]
pub struct SourceFiles {
    /// The file that names the document.
    main: Option<PathBuf>,
    /// Where saving writes, once that is known.
    scene_file: Option<SceneFile>,
}

impl SourceFiles {
    pub fn opened(paths: &[PathBuf], scene: &Scene) -> Self {
        let first_model = scene.nodes().iter().find_map(|node| node.source.as_ref());
        let mut files = Self { main: paths.first().or(first_model).cloned(), scene_file: None };
        if let [only] = paths
            && is_scene_file(only)
        {
            files.set_scene_file(only);
        }
        files
    }

    pub fn set_scene_file(&mut self, path: &Path) {
        let contents = std::fs::read(path).unwrap_or_default();
        self.scene_file = Some(SceneFile { path: path.to_owned(), contents });
    }

    pub fn main(&self) -> Option<&Path> {
        self.main.as_deref()
    }

    pub fn scene_file(&self) -> Option<&Path> {
        self.scene_file.as_ref().map(|file| file.path.as_path())
    }

    /// The scene file, if another program has changed it.
    pub fn scene_file_changed_on_disk(&self) -> Option<&Path> {
        let file = self.scene_file.as_ref()?;
        let on_disk = std::fs::read(&file.path).ok()?;
        (on_disk != file.contents).then_some(&file.path)
    }

    /// What the scene file held when it was last read or written.
    pub fn scene_text(&self) -> Option<&str> {
        str::from_utf8(&self.scene_file.as_ref()?.contents).ok()
    }

    /// The first save goes beside the model, under a name that is free. So does one that would undo another program's
    /// edit.
    pub fn save_target(&self) -> PathBuf {
        if let Some(own) = self.scene_file()
            && self.scene_file_changed_on_disk().is_none()
        {
            return own.to_owned();
        }
        let stem = self.stem();
        let mut path = self.folder().join(format!("{stem}.toml"));
        let mut number = 1;
        while path.symlink_metadata().is_ok() {
            number += 1;
            path = self.folder().join(format!("{stem}-{number}.toml"));
        }
        path
    }

    /// What the names of saved scenes and pictures begin with.
    pub fn stem(&self) -> String {
        let stem = self.main().map(|path| load::stem(path).to_string_lossy().replace("builtin:", ""));
        stem.filter(|stem| stem != "-").unwrap_or("frusta".to_owned())
    }

    pub fn folder(&self) -> &Path {
        self.main().map_or(Path::new("."), folder_of)
    }
}

/// The last part of a path, fit to be shown.
pub fn file_name(path: &Path) -> String {
    printable(&path.file_name().unwrap_or(path.as_os_str()).to_string_lossy())
}

pub fn is_image(path: &Path) -> bool {
    let extension = path.extension().unwrap_or_default();
    IMAGE_EXTENSIONS.iter().any(|known| extension.eq_ignore_ascii_case(known))
}

pub fn is_on_disk(path: &Path) -> bool {
    path != Path::new("-") && !is_builtin(path)
}

/// A node's model file, and the files that it names.
pub fn files_of(node: &Node) -> impl Iterator<Item = &PathBuf> {
    let named = node.asset().into_iter().flat_map(|asset| asset.files());
    node.source.iter().chain(named)
}

/// Whether a node's model comes from `source`, however the two paths are spelled.
pub fn has_source(node: &Node, source: &Path) -> bool {
    node.source.as_deref().is_some_and(|own| identity(own) == identity(source))
}
