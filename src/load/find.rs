//! Finding the files that a model names, as a person would.

use std::borrow::Cow;
use std::collections::HashMap;
use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use unicode_normalization::UnicodeNormalization;

use super::{builtin, names};

/// Where things are kept, beside or above the model, when its paths do not say.
const USUAL_FOLDERS: [&str; 10] =
    ["textures", "texture", "tex", "maps", "images", "img", "materials", "material", "mtl", "source"];
/// With more subfolders than this, a folder is a collection of other models rather than this one's own.
const MOST_SUBFOLDERS: usize = 24;
const IMAGE_EXTENSIONS: [&str; 8] = ["png", "jpg", "jpeg", "tga", "bmp", "tif", "tiff", "webp"];
const LONGEST_PATH: usize = 4096;

#[derive(Default)]
struct Listing {
    /// By loose name.
    entries: HashMap<String, PathBuf>,
    subfolders: Vec<PathBuf>,
}

pub struct Finder {
    /// `None` for a built-in sample.
    home: Option<PathBuf>,
    listings: HashMap<PathBuf, Listing>,
}

pub fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// A path that would make the system contact another machine.
pub fn is_remote(name: &str) -> bool {
    matches!(name.as_bytes(), [b'/' | b'\\', b'/' | b'\\' | b'?', ..])
        || name.contains("://")
        || name.starts_with("/net/")
}

/// Reads a regular file, and no more than its stated length: some under /proc state none and never end.
pub fn read(path: &Path, limit: u64) -> io::Result<Cow<'static, [u8]>> {
    if let Some(bytes) = builtin::file(path) {
        return Ok(bytes.into());
    }
    let metadata = fs::metadata(path)?;
    if !metadata.is_file() {
        return Err(io::Error::other("it is not a regular file"));
    }
    if metadata.len() > limit {
        return Err(io::Error::other(format!("it is larger than the limit of {} MiB", limit >> 20)));
    }
    let mut bytes = Vec::with_capacity(metadata.len() as usize);
    File::open(path)?.take(metadata.len()).read_to_end(&mut bytes)?;
    Ok(bytes.into())
}

/// The same for names that differ only as copying between systems and sites makes them.
fn loose(name: &str) -> String {
    name.to_lowercase().replace('_', " ").nfc().collect()
}

impl Finder {
    pub fn beside(model: &Path) -> Self {
        Self { home: (!builtin::is_builtin(model)).then(|| folder_of(model).to_owned()), listings: HashMap::new() }
    }

    /// `owner` is the file that holds the name.
    pub fn find(&mut self, written: &[u8], owner: &Path) -> Option<PathBuf> {
        self.find_any(written, owner, &[])
    }

    /// The same name in another image format, since textures are often converted after export.
    pub fn find_converted(&mut self, written: &[u8], owner: &Path) -> Option<PathBuf> {
        self.find_any(written, owner, &IMAGE_EXTENSIONS)
    }

    fn find_any(&mut self, written: &[u8], owner: &Path, extensions: &[&str]) -> Option<PathBuf> {
        if written.len() > LONGEST_PATH {
            return None;
        }
        let forms = names::with_and_without_comment(written).into_iter().map(names::unquoted);
        let spellings = forms.flat_map(names::readings).flat_map(|name| {
            let unescaped = name.replace("\\ ", " ").replace("%20", " ");
            let other = (unescaped != name).then_some(unescaped);
            [name].into_iter().chain(other)
        });
        spellings.map(|name| name.replace('\\', "/")).find_map(|name| {
            let stem = name.rsplit_once('.').filter(|split| !split.1.contains('/')).map_or(&name[..], |split| split.0);
            match extensions {
                [] => self.search(&name, owner, true),
                _ => [stem, &name].iter().find_map(|start| {
                    extensions.iter().find_map(|extension| self.search(&format!("{start}.{extension}"), owner, false))
                }),
            }
        })
    }

    /// With `widely`, subfolders of any name are tried too, unless the one that is named exists.
    fn search(&mut self, name: &str, owner: &Path, widely: bool) -> Option<PathBuf> {
        let Some(home) = self.home.clone() else { return builtin::find(name) };
        let name = name.strip_prefix("file://").unwrap_or(name);
        let mut bases = vec![folder_of(owner).to_owned(), home];
        bases.dedup();
        if !is_remote(name)
            && let Some(exact) = bases.iter().map(|base| base.join(name)).find(|path| path.is_file())
        {
            return Some(exact);
        }
        // Another machine's path: its last few steps may still hold here.
        let steps: Vec<&str> = name.split('/').filter(|step| !["", "."].contains(step)).collect();
        let tails = || (steps.len().saturating_sub(8)..steps.len()).map(|first| &steps[first..]);
        let among = |finder: &mut Self, bases: &[PathBuf]| {
            tails()
                .find_map(|tail| bases.iter().find_map(|base| finder.follow(base, tail).filter(|path| path.is_file())))
        };
        among(self, &bases).or_else(|| {
            let folder = steps.split_last().map_or(&[][..], |split| split.1);
            let widely = widely && (folder.is_empty() || bases.iter().all(|base| self.follow(base, folder).is_none()));
            let nearby: Vec<PathBuf> = bases.iter().flat_map(|base| self.nearby(base, widely)).collect();
            among(self, &nearby)
        })
    }

    fn nearby(&mut self, base: &Path, widely: bool) -> Vec<PathBuf> {
        let mut folders: Vec<PathBuf> = USUAL_FOLDERS.iter().filter_map(|name| self.follow(base, &[name])).collect();
        let subfolders = &self.listing(base).subfolders;
        if widely && subfolders.len() <= MOST_SUBFOLDERS {
            folders.extend_from_slice(subfolders);
        }
        folders.extend(USUAL_FOLDERS.iter().filter_map(|name| self.follow(base, &["..", name])));
        folders
    }

    /// Walks down from `base`, matching names loosely.
    fn follow(&mut self, base: &Path, steps: &[&str]) -> Option<PathBuf> {
        steps.iter().try_fold(base.to_owned(), |folder, &step| match step {
            ".." => Some(folder.join(step)),
            _ => self.listing(&folder).entries.get(&loose(step)).cloned(),
        })
    }

    fn listing(&mut self, folder: &Path) -> &Listing {
        self.listings.entry(folder.to_owned()).or_insert_with(|| {
            let mut entries: Vec<fs::DirEntry> = fs::read_dir(folder).into_iter().flatten().flatten().collect();
            entries.sort_by_cached_key(fs::DirEntry::file_name);
            let mut listing = Listing::default();
            for entry in entries {
                if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
                    listing.subfolders.push(entry.path());
                }
                for name in names::readings(entry.file_name().as_encoded_bytes()) {
                    listing.entries.entry(loose(&name)).or_insert_with(|| entry.path());
                }
            }
            listing
        })
    }
}
