//! Errors and warnings that say where.

use std::fmt;
use std::io;
use std::path::{Path, PathBuf};

use crate::text::printable;

pub(super) const FREE_FORM: &str = "free-form";
pub(super) const MISSING_TEXTURE: &str = "texture";
/// How many different messages of one kind are listed before the rest are only counted.
const LISTED_PER_KIND: usize = 20;

/// A short quotation from a file, for a message.
pub(super) fn quote(bytes: &[u8]) -> String {
    const LONGEST: usize = 200;
    let ellipsis = if bytes.len() > LONGEST { "…" } else { "" };
    let text = match bytes.len() > LONGEST {
        true => String::from_utf8_lossy(&bytes[..LONGEST]).into_owned(),
        false => super::names::decode(bytes),
    };
    format!("\"{text}{ellipsis}\"")
}

fn locate(out: &mut fmt::Formatter<'_>, file: &Path, line: Option<usize>, message: &str) -> fmt::Result {
    let line = line.map(|line| format!(":{line}")).unwrap_or_default();
    out.write_str(&printable(&format!("{}{line}: {message}", file.display())))
}

/// Why a file could not be opened.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct LoadError {
    /// The file at fault.
    pub file: PathBuf,
    /// The line, counted from 1, where the fault has one.
    pub line: Option<usize>,
    /// The cause.
    pub message: String,
}

impl LoadError {
    pub(crate) fn new(file: &Path, line: Option<usize>, message: impl Into<String>) -> Self {
        Self { file: file.to_owned(), line, message: message.into() }
    }

    pub(crate) fn io(file: &Path, error: &io::Error) -> Self {
        Self::new(
            file,
            None,
            if error.kind() == io::ErrorKind::NotFound { "no such file".into() } else { error.to_string() },
        )
    }
}

impl fmt::Display for LoadError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        locate(out, &self.file, self.line, &self.message)
    }
}

impl std::error::Error for LoadError {}

/// Something in a file that could not be shown as written.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Warning {
    /// The file at fault.
    pub file: PathBuf,
    /// Where it first happens, counted from 1; 0 for data that came from no text.
    pub line: usize,
    /// The cause, and what was done about it.
    pub message: String,
    /// How many times it happens.
    pub count: usize,
    kind: &'static str,
}

impl Warning {
    pub(crate) fn new(kind: &'static str, file: &Path, line: usize, message: String) -> Self {
        Self { file: file.to_owned(), line, message, count: 1, kind }
    }

    /// The kind of damage that it shows, as opposed to something merely missing or unsupported.
    pub(crate) fn damage(&self) -> Option<&'static str> {
        let harmless = [
            FREE_FORM,
            MISSING_TEXTURE,
            "normal",
            "texture coordinate",
            "crossing",
            "invisible",
            "library",
            "converted",
            "redefined",
        ];
        Some(self.kind).filter(|kind| !harmless.contains(kind))
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        locate(out, &self.file, Some(self.line).filter(|&line| line > 0), &self.message)
    }
}

/// Collects warnings, collapsing repeats.
#[derive(Debug, Default, PartialEq)]
pub(super) struct Warnings(Vec<Warning>);

impl Warnings {
    /// About the model's own file. Only the first of a kind is spelled out.
    pub fn add(&mut self, kind: &'static str, line: usize, message: impl FnOnce() -> String) {
        self.add_many(kind, line, 1, message);
    }

    fn add_many(&mut self, kind: &'static str, line: usize, count: usize, message: impl FnOnce() -> String) {
        match self.0.iter_mut().find(|entry| entry.kind == kind) {
            Some(first) => first.count += count,
            None => self.0.push(Warning { count, ..Warning::new(kind, Path::new(""), line, message()) }),
        }
    }

    /// For faults that each need a fix of their own, such as missing files.
    pub fn list(&mut self, kind: &'static str, file: &Path, line: usize, message: String) {
        let mut alike = self.0.iter_mut().filter(|entry| entry.kind == kind).enumerate();
        match alike.find(|(index, entry)| entry.message == message || index + 1 == LISTED_PER_KIND) {
            Some((_, entry)) => entry.count += 1,
            None => self.0.push(Warning::new(kind, file, line, message)),
        }
    }

    /// Takes over the warnings of a later stretch of the file, whose lines were counted from its own start.
    pub fn absorb(&mut self, later: &mut Self, lines_before: usize) {
        for warning in later.0.drain(..) {
            self.add_many(warning.kind, warning.line + lines_before, warning.count, || warning.message);
        }
    }

    pub fn first_of(&self, kind: &str) -> Option<&Warning> {
        self.0.iter().find(|entry| entry.kind == kind)
    }

    pub fn finish(self, model: &Path) -> Vec<Warning> {
        let mut warnings = self.0;
        for warning in &mut warnings {
            if warning.file.as_os_str().is_empty() {
                warning.file = model.to_owned();
            }
            if warning.count > 1 {
                warning.message += &format!(" (the first of {} like it)", warning.count);
            }
        }
        warnings.sort_by_cached_key(|warning| (warning.file != model, warning.file.clone(), warning.line));
        warnings
    }
}
