//! Keeping a watch on folders that come and go.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use notify::{RecommendedWatcher, RecursiveMode, Watcher as _};

/// Tells a folder from an earlier one of the same name.
#[derive(Clone, Copy, PartialEq)]
struct Stamp {
    created: Option<SystemTime>,
    #[cfg(unix)]
    inode: u64,
}

impl Stamp {
    fn of(folder: &Path) -> Option<Self> {
        let metadata = folder.metadata().ok()?;
        Some(Self {
            created: metadata.created().ok(),
            #[cfg(unix)]
            inode: std::os::unix::fs::MetadataExt::ino(&metadata),
        })
    }
}

/// The system's watch belongs to a folder and not to its name, so it ends when the folder is removed.
pub struct WatchedFolders {
    system: RecommendedWatcher,
    /// `None` for a folder that is missing.
    stamps: HashMap<PathBuf, Option<Stamp>>,
}

impl WatchedFolders {
    pub fn new(system: RecommendedWatcher) -> Self {
        Self { system, stamps: HashMap::new() }
    }

    pub fn follow(&mut self, folders: HashSet<PathBuf>) {
        // Watching and unwatching fail for a folder that is missing, which a scene may well name.
        for (folder, _) in self.stamps.extract_if(|folder, _| !folders.contains(folder)) {
            let _ = self.system.unwatch(&folder);
        }
        for folder in folders {
            if !self.stamps.contains_key(&folder) {
                let stamp = Stamp::of(&folder);
                let _ = self.system.watch(&folder, RecursiveMode::NonRecursive);
                self.stamps.insert(folder, stamp);
            }
        }
    }

    /// Watches the folders that have been made anew, and gives them. A stamp may come round again, so those that are
    /// known to have been `removed` count as new whatever theirs is.
    pub fn renew(&mut self, removed: &HashSet<PathBuf>) -> Vec<PathBuf> {
        let mut renewed = Vec::new();
        for (folder, known) in &mut self.stamps {
            let stamp = Stamp::of(folder);
            if stamp == *known && !removed.contains(folder) {
                continue;
            }
            *known = stamp;
            let _ = self.system.unwatch(folder);
            if self.system.watch(folder, RecursiveMode::NonRecursive).is_ok() {
                renewed.push(folder.clone());
            }
        }
        renewed
    }
}
