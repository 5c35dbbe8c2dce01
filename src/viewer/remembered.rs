//! What the viewer remembers from one run to the next.

use std::error::Error;
use std::io::Write;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::state::recent::RecentFiles;
use super::state::workspace::{PanelTab, Workspace};
use crate::load::folder_of;
use crate::output::PendingFile;

const LARGEST_FILE: u64 = 1 << 20;
/// In points. A window outside this range would be of no use.
const USEFUL_SIDES: RangeInclusive<u32> = 200..=8192;

#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Remembered {
    /// In points.
    size: Option<[u32; 2]>,
    panel_hidden: bool,
    panel_tab: PanelTab,
    recent: RecentFiles,
}

impl Remembered {
    /// A file that is missing or damaged gives the defaults.
    pub fn read() -> Self {
        location().and_then(|path| Self::read_from(&path)).unwrap_or_default()
    }

    fn read_from(path: &Path) -> Option<Self> {
        let metadata = path.metadata().ok()?;
        if !metadata.is_file() || metadata.len() > LARGEST_FILE {
            return None;
        }
        serde_json::from_slice(&std::fs::read(path).ok()?).ok()
    }

    pub fn size(&self) -> Option<[u32; 2]> {
        self.size.filter(|size| size.iter().all(|side| USEFUL_SIDES.contains(side)))
    }

    pub fn restore(&self, workspace: &mut Workspace) {
        workspace.panel_hidden = self.panel_hidden;
        workspace.panel_tab = self.panel_tab;
        workspace.recent = self.recent.clone();
    }

    pub fn is_behind(&self, workspace: &Workspace) -> bool {
        self.panel_hidden != workspace.panel_hidden
            || self.panel_tab != workspace.panel_tab
            || self.recent != workspace.recent
    }

    /// Writes the file if anything is new. A `size` of `None` keeps the last one.
    pub fn update(&mut self, workspace: &Workspace, size: Option<[u32; 2]>) {
        let latest = Self {
            size: size.or(self.size),
            panel_hidden: workspace.panel_hidden,
            panel_tab: workspace.panel_tab,
            recent: workspace.recent.clone(),
        };
        if latest == *self {
            return;
        }
        *self = latest;
        if let Some(path) = location()
            && let Err(error) = self.write_to(&path)
        {
            log::info!("the window's state is not remembered: {error}");
        }
    }

    fn write_to(&self, path: &Path) -> Result<(), Box<dyn Error>> {
        std::fs::create_dir_all(folder_of(path))?;
        let mut pending = PendingFile::create(path)?;
        pending.write_all(&serde_json::to_vec_pretty(self)?)?;
        Ok(pending.commit()?)
    }
}

fn location() -> Option<PathBuf> {
    let folder_in = |variable: &str| std::env::var_os(variable).map(PathBuf::from).filter(|path| path.is_absolute());
    let folder = if cfg!(windows) {
        folder_in("APPDATA")?
    } else if let Some(folder) = folder_in("XDG_STATE_HOME") {
        folder
    } else if cfg!(target_os = "macos") {
        folder_in("HOME")?.join("Library/Application Support")
    } else {
        folder_in("HOME")?.join(".local/state")
    };
    Some(folder.join("frusta").join("viewer.json"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_released_file_is_read_whole() {
        for tab in ["Camera", "Look", "Scene", "Model", "Materials"] {
            let saved = serde_json::json!({
                "size": [900, 600], "panel_hidden": true, "panel_tab": tab, "recent": ["b.obj", "a.glb"],
            });
            let read = serde_json::to_value(serde_json::from_value::<Remembered>(saved.clone()).unwrap()).unwrap();
            for (key, value) in saved.as_object().unwrap() {
                assert_eq!(&read[key], value, "{key}");
            }
        }
    }
}
