//! An error that says where.

use std::fmt;
use std::io;
use std::path::{Path, PathBuf};

use crate::text::printable;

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

    /// Line 0 is none, as in a warning.
    pub(crate) fn at(file: &Path, line: usize, message: impl Into<String>) -> Self {
        Self::new(file, (line > 0).then_some(line), message)
    }

    pub(crate) fn io(file: &Path, error: &io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::NotFound => Self::new(file, None, "no such file"),
            _ => Self::new(file, None, error.to_string()),
        }
    }
}

impl fmt::Display for LoadError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&located(&self.file, self.line, &self.message))
    }
}

impl std::error::Error for LoadError {}

/// `file:line: message`, safe for a terminal.
pub(super) fn located(file: &Path, line: Option<usize>, message: &str) -> String {
    let line = line.map(|line| format!(":{line}")).unwrap_or_default();
    printable(&format!("{}{line}: {message}", file.display()))
}
