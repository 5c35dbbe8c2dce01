//! Noticing that files have been saved, once their writer has finished.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, mpsc};
use std::time::Duration;

use notify::EventKind;
use notify::event::{AccessKind, AccessMode, ModifyKind};

use super::event::{EventSender, TaskEvent};
use super::folders::WatchedFolders;
use crate::load::folder_of;
use crate::output::identity;
use crate::scene::Scene;
use crate::viewer::state::source_files::is_on_disk;

/// Exporters write several files in a burst.
const QUIET: Duration = Duration::from_millis(200);
/// Linux says when a writer closes a file. One that stays open is given this long.
const QUIET_WHILE_OPEN: Duration = Duration::from_secs(5);
/// How often folders are looked for. Events would not tell of one whose parent was renamed or removed.
const FOLDER_CHECK_INTERVAL: Duration = Duration::from_secs(1);

struct FileEvent {
    path: PathBuf,
    /// Whether the writer is known to have it open still.
    still_open: bool,
}

#[derive(Default)]
struct Paths {
    files: HashSet<PathBuf>,
    /// Folders of those files that were removed since the last check.
    removed_folders: HashSet<PathBuf>,
}

pub struct Watcher {
    /// `None` where the system cannot watch files. Never locked while `paths` is, since it waits for the system's
    /// thread, which locks `paths`.
    folders: Option<Arc<Mutex<WatchedFolders>>>,
    paths: Arc<Mutex<Paths>>,
}

impl Watcher {
    pub fn new(send: EventSender) -> Self {
        let paths = Arc::<Mutex<Paths>>::default();
        let (file_sender, file_events) = mpsc::channel();
        let watched = Arc::clone(&paths);
        let write_sender = file_sender.clone();
        let system = notify::recommended_watcher(move |event: notify::Result<notify::Event>| {
            if let Ok(event) = event {
                let mut watched = lock(&watched);
                note_removed_folders(&event, &mut watched);
                forward_writes(event, &watched.files, &write_sender);
            }
        });
        std::thread::spawn(move || {
            while let Ok(first) = file_events.recv() {
                send(TaskEvent::FilesChanged(debounce(first, &file_events)));
            }
        });
        let folders = system.ok().map(|system| Arc::new(Mutex::new(WatchedFolders::new(system))));
        if let Some(folders) = folders.as_ref().map(Arc::downgrade) {
            let paths = Arc::clone(&paths);
            std::thread::spawn(move || {
                while let Some(folders) = folders.upgrade() {
                    forward_new_folders(&folders, &paths, &file_sender);
                    std::thread::sleep(FOLDER_CHECK_INTERVAL);
                }
            });
        }
        Self { folders, paths }
    }

    /// Folders are watched, since most programs save by replacing the file.
    pub fn follow(&mut self, scene: &Scene, scene_file: Option<&Path>) {
        let named = scene.files().into_iter().chain(scene_file);
        let files: HashSet<PathBuf> = named.filter(|file| is_on_disk(file)).map(identity).collect();
        let wanted = files.iter().map(|file| folder_of(file).to_owned()).collect();
        lock(&self.paths).files = files;
        if let Some(folders) = &self.folders {
            lock(folders).follow(wanted);
        }
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

fn note_removed_folders(event: &notify::Event, paths: &mut Paths) {
    for path in &event.paths {
        if event.kind.is_remove() && paths.files.iter().any(|file| folder_of(file) == path) {
            paths.removed_folders.insert(path.clone());
        }
    }
}

/// Reports the files that were written in a new folder before it was watched.
fn forward_new_folders(folders: &Mutex<WatchedFolders>, paths: &Mutex<Paths>, sender: &mpsc::Sender<FileEvent>) {
    let removed = std::mem::take(&mut lock(paths).removed_folders);
    let renewed = lock(folders).renew(&removed);
    for folder in renewed {
        for file in &lock(paths).files {
            if folder_of(file) == folder && file.exists() {
                let _ = sender.send(FileEvent { path: file.clone(), still_open: false });
            }
        }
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
