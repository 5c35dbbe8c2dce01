//! Work on other threads. Each task reports with a `TaskEvent`, and never touches the session itself.

pub mod analysis;
pub mod background;
pub mod broken_save;
pub mod dialogs;
pub mod environment;
pub mod event;
pub mod folders;
pub mod loading;
pub mod reloading;
pub mod watcher;
