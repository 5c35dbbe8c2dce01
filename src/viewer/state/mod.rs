//! What the user has set up. `Session` gathers the parts, and `commands` holds the work that spans several of them.

pub mod action;
pub mod cameras;
pub mod commands;
pub mod content;
pub mod data_set;
pub mod document;
pub mod history;
pub mod key_light;
pub mod launch;
pub mod look_preset;
pub mod motion;
pub mod notices;
pub mod playback;
pub mod playlist;
pub mod question;
pub mod recent;
pub mod session;
pub mod sight;
pub mod source_files;
pub mod tasks;
pub mod tools;
pub mod viewport_key;
pub mod workspace;

#[cfg(test)]
mod edit_tests;
#[cfg(test)]
mod tests;
#[cfg(test)]
mod viewport_tests;
