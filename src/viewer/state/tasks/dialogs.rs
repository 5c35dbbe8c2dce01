//! The system's file dialogs.

use std::pin::Pin;
use std::time::{Duration, Instant};

use rfd::{AsyncFileDialog, FileHandle};

use super::event::{DialogKind, EventSender, TaskEvent, spawn};
use crate::load;
use crate::output::identity;
use crate::viewer::state::source_files::{IMAGE_EXTENSIONS, SourceFiles};

/// Besides those of models.
const OTHER_EXTENSIONS: [&str; 2] = ["gz", "toml"];
const MAP_EXTENSIONS: [&str; 4] = ["hdr", "exr", "HDR", "EXR"];
/// Nobody cancels faster than this, so the dialog never opened.
const QUICKEST_CANCEL: Duration = Duration::from_millis(400);

type Answer = Pin<Box<dyn Future<Output = Option<Vec<FileHandle>>> + Send>>;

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
        let asked = Instant::now();
        let answer = start(dialog, kind, scene_name);
        spawn(&self.sender, move || {
            let chosen = pollster::block_on(answer);
            if chosen.is_none() && asked.elapsed() < QUICKEST_CANCEL {
                return TaskEvent::DialogUnavailable(kind);
            }
            let paths = chosen.iter().flatten().map(|file| file.path().to_owned()).collect();
            TaskEvent::DialogClosed(kind, paths)
        });
    }
}

/// On macOS rfd calls AppKit as it makes the future, so that must happen on the main thread. Any thread may wait for it.
fn start(dialog: AsyncFileDialog, kind: DialogKind, scene_name: String) -> Answer {
    match kind {
        DialogKind::SaveScene => single(dialog.set_file_name(scene_name).save_file()),
        DialogKind::Texture => {
            single(dialog.add_filter("Images", IMAGE_EXTENSIONS).add_filter("All files", &["*"]).pick_file())
        }
        DialogKind::Environment => {
            single(dialog.add_filter("Environment maps", &MAP_EXTENSIONS).add_filter("All files", &["*"]).pick_file())
        }
        DialogKind::OpenFolder => single(dialog.pick_folder()),
        DialogKind::OpenFiles | DialogKind::AddFiles => {
            let dialog = dialog.add_filter("Models and scenes", &openable_extensions());
            Box::pin(dialog.add_filter("All files", &["*"]).pick_files())
        }
    }
}

/// In both cases, since filters on Linux tell them apart.
fn openable_extensions() -> Vec<String> {
    let all = load::EXTENSIONS.iter().chain(&OTHER_EXTENSIONS);
    all.flat_map(|extension| [extension.to_lowercase(), extension.to_uppercase()]).collect()
}

fn single(answer: impl Future<Output = Option<FileHandle>> + Send + 'static) -> Answer {
    Box::pin(async { answer.await.map(|file| vec![file]) })
}
