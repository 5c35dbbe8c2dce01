//! The system's file dialogs.

use std::time::{Duration, Instant};

use rfd::{AsyncFileDialog, FileHandle};

use super::event::{DialogKind, EventSender, TaskEvent, spawn};
use crate::output::identity;
use crate::viewer::state::source_files::{IMAGE_EXTENSIONS, SourceFiles};

const EXTENSIONS: &[&str] = &["obj", "OBJ", "gz", "zip", "ZIP", "toml"];
/// Nobody cancels faster than this, so the dialog never opened.
const QUICKEST_CANCEL: Duration = Duration::from_millis(400);

pub struct Dialogs {
    sender: EventSender,
}

impl Dialogs {
    pub fn new(sender: EventSender) -> Self {
        Self { sender }
    }

    pub fn show(&self, kind: DialogKind, files: &SourceFiles) {
        let dialog = AsyncFileDialog::new().set_directory(identity(files.folder()));
        let scene_name = format!("{}.toml", files.stem());
        spawn(&self.sender, move || {
            let asked = Instant::now();
            let chosen = pollster::block_on(ask(dialog, kind, scene_name));
            if chosen.is_none() && asked.elapsed() < QUICKEST_CANCEL {
                return TaskEvent::DialogUnavailable(kind);
            }
            let paths = chosen.iter().flatten().map(|file| file.path().to_owned()).collect();
            TaskEvent::DialogClosed(kind, paths)
        });
    }
}

async fn ask(dialog: AsyncFileDialog, kind: DialogKind, scene_name: String) -> Option<Vec<FileHandle>> {
    match kind {
        DialogKind::SaveScene => dialog.set_file_name(scene_name).save_file().await.map(|file| vec![file]),
        DialogKind::Texture => {
            let dialog = dialog.add_filter("Images", IMAGE_EXTENSIONS).add_filter("All files", &["*"]);
            dialog.pick_file().await.map(|file| vec![file])
        }
        DialogKind::OpenFolder => dialog.pick_folder().await.map(|folder| vec![folder]),
        DialogKind::OpenFiles | DialogKind::AddFiles => {
            dialog.add_filter("Models and scenes", EXTENSIONS).add_filter("All files", &["*"]).pick_files().await
        }
    }
}
