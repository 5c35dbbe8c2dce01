//! What the command line asks of the viewer.

use std::path::PathBuf;
use std::sync::Arc;

use crate::load::{CameraSet, ImageCache, Loaded, Progress};
use crate::settings::Stage;

/// Opens files as one scene, with whatever the command line lays over it.
pub type Opener = Arc<dyn Fn(&[PathBuf], &Progress) -> Result<Loaded, String> + Send + Sync>;

pub struct Launch {
    pub paths: Vec<PathBuf>,
    /// All in one scene, rather than one after another.
    pub together: bool,
    pub stage: Option<Stage>,
    pub cameras: Option<CameraSet>,
    /// Of the window, in pixels.
    pub size: Option<[u32; 2]>,
    pub open: Opener,
    /// In place of `open` for what is shown first. It also adds and hides what the command line says.
    pub open_first: Opener,
    /// Both openers read their images through it.
    pub images: ImageCache,
}
