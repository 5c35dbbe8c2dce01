//! Noticing that files have been saved, once their writer has finished.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError, mpsc};
use std::time::Duration;

use notify::event::{AccessKind, AccessMode, ModifyKind};
use notify::{EventKind, RecursiveMode, Watcher as _};

use super::event::{EventSender, TaskEvent};
use crate::load::folder_of;
use crate::output::identity;
use crate::scene::Scene;
use crate::viewer::state::source_files::is_on_disk;

/// Exporters write several files in a burst.
const QUIET: Duration = Duration::from_millis(200);
/// Linux says when a writer closes a file. One that stays open is given this long.
const QUIET_WHILE_OPEN: Duration = Duration::from_secs(5);

struct FileEvent {
    path: PathBuf,
    /// Whether the writer is known to have it open still.
    still_open: bool,
}

pub struct Watcher {
    /// `None` where the system cannot watch files.
    system: Option<notify::RecommendedWatcher>,
    files: Arc<Mutex<HashSet<PathBuf>>>,
    folders: HashSet<PathBuf>,
}

impl Watcher {
    pub fn new(send: EventSender) -> Self {
        let files = Arc::<Mutex<HashSet<PathBuf>>>::default();
        let watched = Arc::clone(&files);
        let (file_sender, file_events) = mpsc::channel();
        let system = notify::recommended_watcher(move |event: notify::Result<notify::Event>| {
            if let Ok(event) = event {
                let watched = watched.lock().unwrap_or_else(PoisonError::into_inner);
                forward_writes(event, &watched, &file_sender);
            }
        });
        std::thread::spawn(move || {
            while let Ok(first) = file_events.recv() {
                send(TaskEvent::FilesChanged(debounce(first, &file_events)));
            }
        });
        Self { system: system.ok(), files, folders: HashSet::new() }
    }

    /// Folders are watched, since most programs save by replacing the file.
    pub fn follow(&mut self, scene: &Scene, scene_file: Option<&Path>) {
        let named = scene.files().into_iter().chain(scene_file);
        let files: HashSet<PathBuf> = named.filter(|file| is_on_disk(file)).map(identity).collect();
        let folders: HashSet<PathBuf> = files.iter().map(|file| folder_of(file).to_owned()).collect();
        *self.files.lock().unwrap_or_else(PoisonError::into_inner) = files;
        if let Some(system) = &mut self.system {
            // Either fails for a folder that is missing, which a scene may well name.
            for folder in self.folders.difference(&folders) {
                let _ = system.unwatch(folder);
            }
            for folder in &folders {
                let _ = system.watch(folder, RecursiveMode::NonRecursive);
            }
        }
        self.folders = folders;
    }
}

fn forward_writes(event: notify::Event, watched: &HashSet<PathBuf>, sender: &mpsc::Sender<FileEvent>) {
    let closed_by_writer = event.kind == EventKind::Access(AccessKind::Close(AccessMode::Write));
    if event.kind.is_access() && !closed_by_writer {
        return;
    }
    let still_open = cfg!(target_os = "linux") && matches!(event.kind, EventKind::Modify(ModifyKind::Data(_)));
    for path in event.paths {
        if watched.contains(&path) {
            let _ = sender.send(FileEvent { path, still_open });
        }
    }
}

/// Gathers the files of a burst of events, until they have been quiet for a while.
fn debounce(first: FileEvent, events: &mpsc::Receiver<FileEvent>) -> HashSet<PathBuf> {
    let mut changed = HashSet::new();
    let mut open = HashSet::new();
    let mut next = Some(first);
    while let Some(event) = next {
        if event.still_open {
            open.insert(event.path.clone());
        } else {
            open.remove(&event.path);
        }
        changed.insert(event.path);
        let quiet = if open.is_empty() { QUIET } else { QUIET_WHILE_OPEN };
        next = events.recv_timeout(quiet).ok();
    }
    changed
}
