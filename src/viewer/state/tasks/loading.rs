//! Reading files, one request at a time.

use std::path::PathBuf;
use std::sync::Arc;

use super::event::{EventSender, TaskEvent, spawn};
use crate::load::Progress;
use crate::viewer::state::launch::Opener;

/// What is done with the files once they are read.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum OpenMode {
    Replace,
    Add,
    /// Replace with another file of the playlist, keeping the up axis.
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

pub struct Loading {
    opener: Opener,
    sender: EventSender,
    pending: Option<LoadRequest>,
    /// Of the latest request.
    serial: u64,
}

impl Loading {
    pub fn new(opener: Opener, sender: EventSender) -> Self {
        Self { opener, sender, pending: None, serial: 0 }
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
        let opener = Arc::clone(&self.opener);
        let progress = Arc::new(Progress::default());
        self.pending = Some(LoadRequest { paths: paths.clone(), mode, progress: Arc::clone(&progress) });
        spawn(&self.sender, move || TaskEvent::Loaded { serial, outcome: Box::new(opener(&paths, &progress)) });
    }

    /// The request that a result answers, or `None` if it was called off.
    pub fn finish(&mut self, serial: u64) -> Option<LoadRequest> {
        if serial == self.serial { self.pending.take() } else { None }
    }
}
