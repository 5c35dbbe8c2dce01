//! What background tasks tell the main thread.

use std::collections::HashSet;
use std::path::PathBuf;
use std::sync::Arc;

use crate::load::{Loaded, Warning};
use crate::scene::Asset;

pub enum TaskEvent {
    Loaded {
        serial: u64,
        outcome: Box<Result<Loaded, String>>,
    },
    Reloaded {
        serial: u64,
        source: PathBuf,
        outcome: Result<AssetWithWarnings, String>,
    },
    EnvironmentRead {
        serial: u64,
        path: PathBuf,
        outcome: Result<ImageUse, String>,
    },
    FilesChanged(HashSet<PathBuf>),
    /// With no paths if it was cancelled.
    DialogClosed(DialogKind, Vec<PathBuf>),
    /// The system has no file dialog.
    DialogUnavailable(DialogKind),
    /// A model now holds something that was being worked out.
    AnalysisDone,
}

/// What an image turns out to be for.
pub enum ImageUse {
    Environment,
    Texture,
}

/// Hands an event to the main thread, and wakes it.
pub type EventSender = Arc<dyn Fn(TaskEvent) + Send + Sync>;

pub struct AssetWithWarnings {
    pub asset: Arc<Asset>,
    pub warnings: Vec<Warning>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum DialogKind {
    OpenFiles,
    OpenFolder,
    AddFiles,
    SaveScene,
    Texture,
    Environment,
}

/// Runs `work` on a new thread, and sends the event that it gives.
pub fn spawn(sender: &EventSender, work: impl FnOnce() -> TaskEvent + Send + 'static) {
    let send = Arc::clone(sender);
    std::thread::spawn(move || send(work()));
}
