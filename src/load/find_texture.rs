//! Looking for a texture that a file names by a path which may no longer hold.

use std::path::{Path, PathBuf};

use super::WarningKind;
use super::finder::Finder;
use super::warning::{Warnings, quote};

/// For these, a converted copy is preferred even where the file itself is there.
const UNSUPPORTED_EXTENSIONS: [&str; 2] = [".psd", ".tx"];

/// `owner` names it on this line.
pub fn find_texture(
    name: &[u8],
    owner: &Path,
    line: usize,
    finder: &mut Finder,
    warnings: &mut Warnings,
) -> Option<PathBuf> {
    let mut found = finder.find(name, owner);
    let lower_name = name.to_ascii_lowercase();
    let is_unsupported = UNSUPPORTED_EXTENSIONS.iter().any(|extension| lower_name.ends_with(extension.as_bytes()));
    if (found.is_none() || is_unsupported)
        && let Some(converted) = finder.find_converted(name, owner)
    {
        let message = format!("texture {} cannot be had; using {} instead", quote(name), converted.display());
        warnings.list(WarningKind::SubstitutedTexture, owner, line, message);
        found = Some(converted);
    }
    found.map(|path| finder.canonical(path))
}

pub fn note_missing_texture(name: &[u8], owner: &Path, line: usize, finder: &mut Finder, warnings: &mut Warnings) {
    let message = format!("texture {} not found as a regular local file", quote(name));
    warnings.list(WarningKind::MissingTexture, owner, line, message);
    finder.watch_missing(name, owner);
}
