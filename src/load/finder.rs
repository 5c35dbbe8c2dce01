//! Finding the files that a model names, as a person would, and reading them.

use std::borrow::Cow;
use std::collections::HashMap;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use unicode_normalization::UnicodeNormalization;

use super::archive::Archive;
use super::storage::Storage;
use super::{builtin, folder_of, names};

/// Where things are kept, beside or above the model, when its paths do not say.
const USUAL_FOLDERS: [&str; 10] =
    ["textures", "texture", "tex", "maps", "images", "img", "materials", "material", "mtl", "source"];
/// With more subfolders than this, a folder is a collection of other models rather than this one's own.
const MOST_SUBFOLDERS: usize = 24;
const IMAGE_EXTENSIONS: [&str; 10] = ["png", "jpg", "jpeg", "tga", "bmp", "tif", "tiff", "webp", "dds", "exr"];
const LONGEST_PATH: usize = 4096;
/// How many of the last components of another machine's path are tried here.
const MOST_COMPONENTS: usize = 8;

/// A reader's only way to its model's companion files.
pub struct Finder {
    storage: Storage,
    model_folder: PathBuf,
    listings: HashMap<PathBuf, Listing>,
    watched_files: Vec<PathBuf>,
}

#[derive(Default)]
struct Listing {
    by_loose_name: HashMap<String, PathBuf>,
    subfolders: Vec<PathBuf>,
}

/// Which folders near the model are searched.
#[derive(Clone, Copy, PartialEq)]
enum Scope {
    UsualFolders,
    /// Subfolders of any name too, unless the one that is named exists.
    AllSubfolders,
}

impl Finder {
    pub fn beside(model: &Path) -> Self {
        let storage = if builtin::is_builtin(model) { Storage::Builtin } else { Storage::Disk };
        Self { storage, model_folder: folder_of(model).to_owned(), listings: HashMap::new(), watched_files: Vec::new() }
    }

    /// For a model in an archive, whose files are looked for in that archive alone.
    pub fn in_archive(archive: Arc<Archive>, model: &Path) -> Self {
        Self { storage: Storage::Archive(archive), ..Self::beside(model) }
    }

    /// `owner` is the file that holds the name.
    pub fn find(&mut self, written: &[u8], owner: &Path) -> Option<PathBuf> {
        spellings(written).iter().find_map(|name| self.search(name, owner, Scope::AllSubfolders))
    }

    /// The same name in another image format, since textures are often converted after export.
    pub fn find_converted(&mut self, written: &[u8], owner: &Path) -> Option<PathBuf> {
        for name in spellings(written) {
            for start in [without_extension(&name), &name] {
                for extension in IMAGE_EXTENSIONS {
                    if let Some(path) = self.search(&format!("{start}.{extension}"), owner, Scope::UsualFolders) {
                        return Some(path);
                    }
                }
            }
        }
        None
    }

    /// Reads a file that was found, unless it is larger than `limit` bytes.
    pub fn read(&self, path: &Path, limit: u64) -> io::Result<Cow<'static, [u8]>> {
        self.storage.read(path, limit)
    }

    /// The same path for all the ways to name one file.
    pub fn canonical(&self, path: PathBuf) -> PathBuf {
        self.storage.canonical(path)
    }

    /// Notes a file that the model uses, so that a viewer can watch it.
    pub fn watch(&mut self, path: PathBuf) {
        // What is in an archive changes only with the archive, which is watched as the model.
        if !matches!(self.storage, Storage::Archive(_)) {
            self.watched_files.push(path);
        }
    }

    /// Notes where a missing file is likeliest to turn up.
    pub fn watch_missing(&mut self, written: &[u8], owner: &Path) {
        let name = names::decode(names::unquoted(written)).replace('\\', "/");
        if !is_remote(&name) && !name.is_empty() && Path::new(&name).is_relative() {
            self.watch(folder_of(owner).join(name));
        }
    }

    pub fn into_watched_files(self) -> Vec<PathBuf> {
        self.watched_files
    }

    fn search(&mut self, name: &str, owner: &Path, mut scope: Scope) -> Option<PathBuf> {
        if matches!(self.storage, Storage::Builtin) {
            return builtin::find(name);
        }
        let name = name.strip_prefix("file://").unwrap_or(name);
        let mut bases = vec![folder_of(owner).to_owned(), self.model_folder.clone()];
        bases.dedup();
        if !is_remote(name)
            && let Some(exact) = bases.iter().map(|base| base.join(name)).find(|path| self.storage.is_file(path))
        {
            return Some(self.tidied(exact));
        }

        let components: Vec<&str> = name.split('/').filter(|component| !["", "."].contains(component)).collect();
        if let Some(path) = self.search_suffixes(&bases, &components) {
            return Some(path);
        }

        let folder = &components[..components.len().saturating_sub(1)];
        if !folder.is_empty() && bases.iter().any(|base| self.follow(base, folder).is_some()) {
            scope = Scope::UsualFolders;
        }
        let nearby: Vec<PathBuf> = bases.iter().flat_map(|base| self.nearby_folders(base, scope)).collect();
        self.search_suffixes(&nearby, &components).or_else(|| self.search_archive(&components, scope))
    }

    /// In an archive, one file has one path, with no `..` in it.
    fn tidied(&self, path: PathBuf) -> PathBuf {
        if matches!(self.storage, Storage::Archive(_)) { self.storage.canonical(path) } else { path }
    }

    /// All of an archive came with the model, so the search goes on through each folder up to its top.
    fn search_archive(&mut self, components: &[&str], scope: Scope) -> Option<PathBuf> {
        let Storage::Archive(archive) = &self.storage else { return None };
        let inside = self.model_folder.ancestors().take_while(|folder| folder.starts_with(archive.root()));
        let ancestors: Vec<PathBuf> = inside.map(Path::to_owned).collect();
        for ancestor in ancestors {
            let mut folders = self.nearby_folders(&ancestor, scope);
            // An archive of textures often has a folder of them in turn.
            for folder in folders.clone() {
                folders.extend(USUAL_FOLDERS.iter().filter_map(|name| self.follow(&folder, &[name])));
            }
            folders.insert(0, ancestor);
            if let Some(path) = self.search_suffixes(&folders, components) {
                return Some(path);
            }
        }
        None
    }

    /// The end of another machine's path may still hold here. The longest end is tried first.
    fn search_suffixes(&mut self, bases: &[PathBuf], components: &[&str]) -> Option<PathBuf> {
        for first in components.len().saturating_sub(MOST_COMPONENTS)..components.len() {
            for base in bases {
                if let Some(path) = self.follow(base, &components[first..])
                    && self.storage.is_file(&path)
                {
                    return Some(path);
                }
            }
        }
        None
    }

    fn nearby_folders(&mut self, base: &Path, scope: Scope) -> Vec<PathBuf> {
        let mut folders: Vec<PathBuf> = USUAL_FOLDERS.iter().filter_map(|name| self.follow(base, &[name])).collect();
        let subfolders = &self.listing(base).subfolders;
        if scope == Scope::AllSubfolders && subfolders.len() <= MOST_SUBFOLDERS {
            folders.extend_from_slice(subfolders);
        }
        folders.extend(USUAL_FOLDERS.iter().filter_map(|name| self.follow(base, &["..", name])));
        folders
    }

    /// Walks down from `base`, matching names loosely.
    fn follow(&mut self, base: &Path, components: &[&str]) -> Option<PathBuf> {
        let mut path = base.to_owned();
        for &component in components {
            if component == ".." {
                path.push(component);
            } else {
                path = self.listing(&path).by_loose_name.get(&loose(component))?.clone();
            }
        }
        Some(path)
    }

    fn listing(&mut self, folder: &Path) -> &Listing {
        self.listings.entry(folder.to_owned()).or_insert_with(|| Listing::read(&self.storage, folder))
    }
}

impl Listing {
    fn read(storage: &Storage, folder: &Path) -> Self {
        let mut entries = storage.entries(folder);
        entries.sort_by_cached_key(|entry| entry.path.file_name().map(ToOwned::to_owned));
        let mut listing = Self::default();
        for entry in entries {
            for name in &entry.names {
                listing.by_loose_name.entry(loose(name)).or_insert_with(|| entry.path.clone());
            }
            if entry.is_folder {
                listing.subfolders.push(entry.path);
            }
        }
        listing
    }
}

/// A path that would make the system contact another machine.
pub fn is_remote(name: &str) -> bool {
    matches!(name.as_bytes(), [b'/' | b'\\', b'/' | b'\\' | b'?', ..])
        || name.contains("://")
        || name.starts_with("/net/")
}

/// Every path that a written name may mean, the likeliest first, with forward slashes.
fn spellings(written: &[u8]) -> Vec<String> {
    let mut spellings = Vec::new();
    if written.len() > LONGEST_PATH {
        return spellings;
    }
    for form in names::with_and_without_comment(written) {
        for name in names::readings(names::unquoted(form)) {
            spellings.push(name.replace('\\', "/"));
            let unescaped = name.replace("\\ ", " ").replace("%20", " ");
            if unescaped != name {
                spellings.push(unescaped.replace('\\', "/"));
            }
        }
    }
    spellings
}

fn without_extension(name: &str) -> &str {
    match name.rsplit_once('.') {
        Some((stem, extension)) if !extension.contains('/') => stem,
        _ => name,
    }
}

/// The same for names that differ only as copying between systems and sites makes them.
fn loose(name: &str) -> String {
    name.to_lowercase().replace('_', " ").nfc().collect()
}
