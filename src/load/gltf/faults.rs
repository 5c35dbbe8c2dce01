//! What is wrong with a file, each with its place in the JSON.

use std::collections::HashSet;
use std::fmt::Display;
use std::path::Path;

use crate::load::warning::Warnings;
use crate::load::{Remedy, Warning, WarningKind};

#[derive(Debug, Default)]
pub struct Faults(Vec<(WarningKind, String)>);

impl Faults {
    /// `place` is a path such as `meshes[2].primitives[0]`.
    pub fn add(&mut self, place: impl Display, cause: impl Display) {
        self.add_of_kind(WarningKind::MalformedGltf, format!("{place}: {cause}"));
    }

    pub fn add_of_kind(&mut self, kind: WarningKind, message: String) {
        self.0.push((kind, message));
    }

    pub fn add_hint(&mut self, remedy: Remedy, message: impl Display) {
        self.add_of_kind(WarningKind::Hint(remedy), message.to_string());
    }

    pub fn append(&mut self, later: Self) {
        self.0.extend(later.0);
    }

    /// The first fault tends to be the cause of the others.
    pub fn first_damage(&self) -> Option<&str> {
        let damage =
            self.0.iter().find(|(kind, _)| !matches!(kind, WarningKind::UnsupportedExtension | WarningKind::Hint(_)));
        damage.map(|(_, message)| message.as_str())
    }

    pub fn into_warnings(self, path: &Path) -> Vec<Warning> {
        let mut warnings = Warnings::default();
        // An accessor's fault is found again by all that use it.
        let mut seen = HashSet::new();
        for (kind, message) in &self.0 {
            if seen.insert(message) {
                warnings.list(*kind, path, 0, message.clone());
            }
        }
        warnings.finish(path)
    }
}
