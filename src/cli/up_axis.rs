//! The up axis on the command line: its short spelling, and its default where people look at a model.

use std::ffi::OsString;
use std::path::PathBuf;

use crate::choice::Choice;
use crate::load::{self, Loaded};
use crate::viewing::UpAxis;

/// Turns `--up z` into `--up-axis z` before parsing, so that it conflicts with and overrides just what that does.
pub fn spell_out(words: impl Iterator<Item = OsString>) -> Vec<OsString> {
    let mut words: Vec<OsString> = words.collect();
    let end_of_flags = words.iter().position(|word| word == "--").unwrap_or(words.len());
    for index in 0..end_of_flags {
        let Some(word) = words[index].to_str() else { continue };
        let next = words.get(index + 1).and_then(|next| next.to_str());
        if word == "--up" && next.and_then(UpAxis::named).is_some() {
            words[index] = "--up-axis".into();
        } else if let Some(axis) = word.strip_prefix("--up=").and_then(UpAxis::named) {
            words[index] = format!("--up-axis={}", axis.name()).into();
        }
    }
    words
}

/// Stands a model on its own up axis, unless the flags say which way is up. A scene file keeps the one it was saved with.
pub fn default_to_own(loaded: &mut Loaded, paths: &[PathBuf]) {
    let camera = &mut loaded.settings.camera;
    let is_scene = paths.first().is_some_and(|path| load::is_scene_file(path));
    if !is_scene && camera.up_axis.is_none() && camera.up.is_none() {
        camera.up_axis = loaded.scene.conventions().up_axis;
    }
}
