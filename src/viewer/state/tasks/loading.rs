//! Reading files, one request at a time.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::event::{EventSender, TaskEvent, spawn};
use crate::load::Progress;
use crate::output::identity;
use crate::viewer::state::launch::Opener;

/// What is done with the files once they are read.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum OpenMode {
    Replace,
    Add,
    /// Replace with another file of the playlist, keeping the up axis where neither file has its own.
    Step,
    /// Replace with the same scene file, which another program has changed.
    Reopen,
    /// Replace with the z-fighting sample, under a camera that shows the fault.
    ZFightingDemo,
}

pub struct LoadRequest {
    pub paths: Vec<PathBuf>,
    pub mode: OpenMode,
    pub progress: Arc<Progress>,
}

/// The files that were shown first, and how they are opened.
struct FirstFiles {
    paths: Vec<PathBuf>,
    opener: Opener,
}

pub struct Loading {
    opener: Opener,
    first: Option<FirstFiles>,
    sender: EventSender,
    pending: Option<LoadRequest>,
    /// Of the latest request.
    serial: u64,
}

impl Loading {
    pub fn new(opener: Opener, sender: EventSender) -> Self {
        Self { opener, first: None, sender, pending: None, serial: 0 }
    }

    /// These files get an opener of their own, also when they are reloaded or stepped back to, but not when added.
    pub fn set_first(&mut self, paths: Vec<PathBuf>, opener: Opener) {
        self.first = Some(FirstFiles { paths, opener });
    }

    /// A scene file that has been saved holds what its opener added, which must not be added again.
    pub fn note_saved(&mut self, file: &Path) {
        let is_saved_file = |path: &PathBuf| identity(path) == identity(file);
        if self.first.as_ref().is_some_and(|first| first.paths.iter().any(is_saved_file)) {
            self.first = None;
        }
    }

    pub fn pending(&self) -> Option<&LoadRequest> {
        self.pending.as_ref()
    }

    /// Calls off the load that is under way, if any.
    pub fn start(&mut self, paths: Vec<PathBuf>, mode: OpenMode) {
        if let Some(earlier) = &self.pending {
            earlier.progress.cancel();
        }
        self.serial += 1;
        let serial = self.serial;
        let opener = match &self.first {
            Some(first) if first.paths == paths && mode != OpenMode::Add => Arc::clone(&first.opener),
            _ => Arc::clone(&self.opener),
        };
        let progress = Arc::new(Progress::default());
        self.pending = Some(LoadRequest { paths: paths.clone(), mode, progress: Arc::clone(&progress) });
        spawn(&self.sender, move || TaskEvent::Loaded { serial, outcome: Box::new(opener(&paths, &progress)) });
    }

    /// The request that a result answers, or `None` if it was called off.
    pub fn finish(&mut self, serial: u64) -> Option<LoadRequest> {
        if serial == self.serial { self.pending.take() } else { None }
    }
}
