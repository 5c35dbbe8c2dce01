//! Which parts of the interface are open, and what actions ask of the layers above. Plain data, with no rules to keep.

use serde::{Deserialize, Serialize};

use super::question::Question;
use super::recent::RecentFiles;
use super::tasks::event::DialogKind;

#[derive(Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
pub enum PanelTab {
    #[default]
    Camera,
    Look,
    Scene,
    Model,
    Materials,
}

/// A path being typed, where the system has no file dialog.
pub struct PathPrompt {
    pub kind: DialogKind,
    pub text: String,
}

#[derive(Default)]
pub struct Workspace {
    pub panel_hidden: bool,
    pub panel_tab: PanelTab,
    pub uv_layout_open: bool,
    pub help_open: bool,
    pub path_prompt: Option<PathPrompt>,
    pub question: Option<Question>,
    pub recent: RecentFiles,
}

/// Work that needs egui, the device or the event loop. Whoever does it clears the request.
#[derive(Default)]
pub struct Requests {
    pub copy_text: Option<String>,
    pub screenshot: bool,
    /// Scroll the scene tree to the selection.
    pub reveal_selection: bool,
    pub restart_graphics: bool,
    pub quit: bool,
}
