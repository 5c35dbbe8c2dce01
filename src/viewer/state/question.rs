//! What the user must decide before the viewer goes on.

use std::path::PathBuf;

use super::playlist::Playlist;
use super::tasks::loading::OpenMode;

/// Something that puts an end to the open document.
pub enum Departure {
    Quit,
    Open {
        paths: Vec<PathBuf>,
        mode: OpenMode,
        /// `None` keeps the present one.
        playlist: Option<Playlist>,
    },
}

pub enum Question {
    UnsavedEdits(Departure),
    /// Whether these files are to be opened or added.
    Dropped(Vec<PathBuf>),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Answer {
    Save,
    Discard,
    Open,
    Add,
    Cancel,
}

impl Question {
    /// Enter gives the first.
    pub fn answers(&self) -> [Answer; 3] {
        match self {
            Self::UnsavedEdits(_) => [Answer::Save, Answer::Discard, Answer::Cancel],
            Self::Dropped(_) => [Answer::Open, Answer::Add, Answer::Cancel],
        }
    }

    /// `key` is spelled as in the table of bindings.
    pub fn answer_for_key(&self, key: &str) -> Option<Answer> {
        if key == "Enter" {
            return Some(self.answers()[0]);
        }
        self.answers().into_iter().find(|answer| answer.key().eq_ignore_ascii_case(key))
    }
}

impl Answer {
    pub fn name(self) -> &'static str {
        match self {
            Self::Save => "Save",
            Self::Discard => "Discard",
            Self::Open => "Open",
            Self::Add => "Add",
            Self::Cancel => "Cancel",
        }
    }

    pub fn key(self) -> &'static str {
        if self == Self::Cancel { "Escape" } else { &self.name()[..1] }
    }
}
