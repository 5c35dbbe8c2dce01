//! Opening models and scene files by their paths.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::finder::{Finder, is_remote};
use super::loaded::LoadedAsset;
use super::scene_file::{NodeEntry, SceneText, is_scene_file};
use super::stream::{Input, Stream};
use super::{LoadError, Loaded, Progress, Warning, WarningKind, builtin, detect, dispatch, packed};
use crate::canonical::{canonicalize, without_verbatim_prefix};
use crate::scene::{Asset, Node, Part};

/// Reads an OBJ, glTF, STL or PLY file, plain, gzipped or in a ZIP archive, or a scene file ending in `.toml`.
///
/// `-` is standard input, and `builtin:courtyard` is the sample scene.
pub fn load(path: impl AsRef<Path>) -> Result<Loaded, LoadError> {
    Loader::new(&Progress::default()).open(path.as_ref())
}

/// Reads a model or a ZIP archive from anywhere. `path` names it in messages. The files that it names are looked for
/// beside that path, or in the archive.
pub fn load_from(reader: impl Read + Send, path: impl AsRef<Path>) -> Result<Loaded, LoadError> {
    let path = path.as_ref();
    let read = read_stream(Box::new(reader), None, path, &Progress::default())?;
    require_meshes(&read.asset, path)?;
    Ok(Loaded::of_asset(Arc::new(read.asset), path, read.warnings))
}

/// Opens files, reading each model once however often it is named.
pub struct Loader<'a> {
    progress: &'a Progress,
    /// By canonical path.
    assets: HashMap<PathBuf, Result<Arc<Asset>, LoadError>>,
    takes_motion_alone: bool,
}

impl<'a> Loader<'a> {
    pub fn new(progress: &'a Progress) -> Self {
        Self { progress, assets: HashMap::new(), takes_motion_alone: false }
    }

    /// For describing files: it also opens one that has animations and nothing to draw.
    pub fn for_describing(progress: &'a Progress) -> Self {
        Self { takes_motion_alone: true, ..Self::new(progress) }
    }

    pub fn open(&mut self, path: &Path) -> Result<Loaded, LoadError> {
        if is_scene_file(path) {
            return self.open_scene(path);
        }
        let mut warnings = Vec::new();
        let asset = self.asset(path, &mut warnings)?;
        Ok(Loaded::of_asset(asset, path, warnings))
    }

    /// Opens several files into one scene, with the settings of the first.
    pub fn open_together(&mut self, paths: &[PathBuf]) -> Result<Loaded, LoadError> {
        let mut all = Loaded::default();
        for (index, path) in paths.iter().enumerate() {
            let one = self.open(path)?;
            all.scene.append(one.scene);
            all.warnings.extend(one.warnings);
            all.hints.extend(one.hints);
            if index == 0 {
                all.settings = one.settings;
            }
        }
        Ok(all)
    }

    /// A model's warnings are given only the first time.
    pub fn asset(&mut self, path: &Path, warnings: &mut Vec<Warning>) -> Result<Arc<Asset>, LoadError> {
        let key = canonicalize(path).unwrap_or_else(|_| path.to_owned());
        if let Some(known) = self.assets.get(&key) {
            return known.clone();
        }
        let outcome = read_path(path, self.progress).and_then(|read| {
            if !self.takes_motion_alone {
                require_meshes(&read.asset, path)?;
            }
            warnings.extend(read.warnings);
            Ok(Arc::new(read.asset))
        });
        self.assets.insert(key, outcome.clone());
        outcome
    }

    /// Adds nodes that come from no file. `origin` names them in warnings.
    pub fn add_nodes(&mut self, entries: &[NodeEntry], origin: &Path, loaded: &mut Loaded) {
        self.add_children(entries, None, &SceneText::empty(origin), loaded);
    }

    fn open_scene(&mut self, path: &Path) -> Result<Loaded, LoadError> {
        let text = SceneText::read(path)?;
        let (settings, entries) = text.parse()?;
        let mut loaded = Loaded { settings, ..Loaded::default() };
        self.add_children(&entries, None, &text, &mut loaded);
        // Some mistakes, such as an eye at the target, only show once the camera is worked out.
        let world = loaded.scene.world(&loaded.settings);
        loaded.settings.rig(&world.hull).map_err(|error| text.setting_error(&error))?;
        Ok(loaded)
    }

    fn add_children(&mut self, entries: &[NodeEntry], parent: Option<usize>, text: &SceneText, loaded: &mut Loaded) {
        for entry in entries {
            let mut warnings = Vec::new();
            let mut node = self.node_with_model(entry, text, &mut warnings);
            loaded.add_warnings(warnings);
            if let Some(name) = &entry.name {
                node.name.clone_from(name);
            }
            node.parent = parent;
            node.transform = entry.transform();
            node.hidden = entry.hidden;
            hide_pieces(entry, &mut node, text, &mut loaded.warnings);
            let index = loaded.scene.nodes().len();
            loaded.scene.add(node);
            self.add_children(&entry.node, Some(index), text, loaded);
        }
    }

    /// A model that cannot be read is only a warning, and leaves its node empty.
    fn node_with_model(&mut self, entry: &NodeEntry, text: &SceneText, warnings: &mut Vec<Warning>) -> Node {
        let Some(written) = &entry.model else { return Node::default() };
        let name = &without_verbatim_prefix(written.get_ref());
        let source = text.resolve(name);
        let asset = if builtin::is_builtin(&source) || (!is_remote(name) && source.is_file()) {
            self.asset(&source, warnings).map_err(|error| error.to_string())
        } else {
            Err(format!("model \"{name}\" not found as a regular local file"))
        };
        let mut node = Node::for_source(&source);
        match asset {
            Ok(asset) => node.set_asset(asset),
            Err(message) => {
                let line = text.line_at(written.span().start);
                warnings.push(Warning::new(WarningKind::UnreadableModel, text.path(), line, message));
            }
        }
        node
    }
}

/// Hides what an entry lists, and warns of the names that nothing has.
fn hide_pieces(entry: &NodeEntry, node: &mut Node, text: &SceneText, warnings: &mut Vec<Warning>) {
    if entry.hide.is_empty() {
        return;
    }
    let wanted: HashSet<&str> = entry.hide.iter().map(|name| name.get_ref().as_str()).collect();
    let mut names: BTreeSet<String> = wanted.iter().map(|&name| name.to_owned()).collect();
    let mut known: HashSet<String> = node.parts().iter().map(Part::full_name).collect();
    // A name that several nodes of the file share stands for each of them.
    for (name, branch) in node.asset().map(|asset| asset.branches_called(&wanted)).unwrap_or_default() {
        known.insert(name.to_owned());
        names.remove(name);
        names.insert(branch);
    }
    node.edit_hidden(|hidden| hidden.extend(names));

    let is_unreadable = entry.model.is_some() && node.asset().is_none();
    if is_unreadable {
        return;
    }
    for written in entry.hide.iter().filter(|name| !known.contains(name.get_ref())) {
        let name = written.get_ref();
        let mut message = format!("hide: this node has no part named \"{name}\"");
        if let Some(part) = node.parts().iter().find(|part| part.name == *name || part.object.as_ref() == Some(name)) {
            message += &format!("; a group within an object is named like \"{}\"", part.full_name());
        }
        let line = text.line_at(written.span().start);
        warnings.push(Warning::new(WarningKind::NothingToHide, text.path(), line, message));
    }
}

fn require_meshes(asset: &Asset, path: &Path) -> Result<(), LoadError> {
    if asset.models().next().is_some() {
        return Ok(());
    }
    Err(LoadError::new(
        path,
        None,
        "nothing to draw: the file has no meshes, only animations; `frusta info` lists them",
    ))
}

fn read_path(path: &Path, progress: &Progress) -> Result<LoadedAsset, LoadError> {
    if path == Path::new("-") {
        return read_stream(Box::new(io::stdin()), None, path, progress);
    }
    if builtin::is_builtin(path) {
        let Some(bytes) = builtin::model(path) else {
            let message = format!("no such sample; there are {} and {}", builtin::COURTYARD, builtin::Z_FIGHT);
            return Err(LoadError::new(path, None, message));
        };
        return read_stream(Box::new(bytes), None, path, progress);
    }
    let file = File::open(path).map_err(|error| LoadError::io(path, &error))?;
    let metadata = file.metadata().map_err(|error| LoadError::io(path, &error))?;
    if metadata.is_dir() {
        return Err(LoadError::new(path, None, "this is a folder, not a model"));
    }
    let regular_file = if metadata.is_file() { file.try_clone().ok() } else { None };
    read_stream(Box::new(file), regular_file, path, progress)
}

/// `file` is the regular file that the stream reads, if there is one.
fn read_stream(
    stream: Stream<'_>,
    file: Option<File>,
    path: &Path,
    progress: &Progress,
) -> Result<LoadedAsset, LoadError> {
    let length = file.as_ref().and_then(|file| file.metadata().ok()).map_or(0, |metadata| metadata.len());
    let input = Input::open(stream, length, path, progress).map_err(|error| LoadError::io(path, &error))?;
    if detect::is_archive(&input.head) {
        return packed::read_model(input, file, progress);
    }
    dispatch::read_model(input, Finder::beside(path))
}
