//! Finding and reading the MTL files that a model names.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use super::parse::{Definition, parse_library};
use super::{LibraryStatement, MaterialRequest};
use crate::load::finder::Finder;
use crate::load::warning::{Warnings, quote};
use crate::load::words::{offset_in, split_word};
use crate::load::{WarningKind, names, stem, transcode};

const LARGEST_LIBRARY: u64 = 256 << 20;

pub struct Libraries {
    pub definitions: Vec<Definition>,
    /// Some were named and none was found. That has its warning, so each undefined material needs none.
    pub all_missing: bool,
}

impl Libraries {
    pub fn from_tobj(materials: &[tobj::Material], model: &Path) -> Self {
        let definitions = materials.iter().map(|parsed| Definition::from_tobj(parsed.clone(), model)).collect();
        Self { definitions, all_missing: false }
    }
}

struct FoundLibrary {
    path: PathBuf,
    /// The line of the model that calls for it.
    line: usize,
}

pub fn read_libraries(
    request: &MaterialRequest<'_>,
    statements: &[LibraryStatement<'_>],
    finder: &mut Finder,
    warnings: &mut Warnings,
) -> Libraries {
    let model = request.model;
    let (mut found, missing) = find_named(statements, model, finder);
    if found.is_empty() {
        found.extend(find_named_after_model(request, finder));
    }

    let mut remedy = String::new();
    if let [only] = &found[..]
        && missing.len() == statements.len()
        && only.path.file_stem() == Some(stem(model))
    {
        remedy = format!("; using {} instead", quote(only.path.file_name().unwrap_or_default().as_encoded_bytes()));
    }
    for library in &missing {
        let message = format!("material library {} not found{remedy}", quote(library.text));
        warnings.list(WarningKind::MissingLibrary, model, library.line, message);
        finder.watch_missing(library.text, model);
    }

    let all_missing = found.is_empty() && !missing.is_empty();
    let mut definitions = Vec::new();
    let mut seen = HashSet::new();
    for FoundLibrary { path, line } in found {
        if !seen.insert(path.clone()) {
            continue;
        }
        match finder.read(&path, LARGEST_LIBRARY).and_then(|bytes| transcode::text_of(&bytes)) {
            Ok(text) => definitions.extend(parse_library(&text, &path, warnings)),
            Err(error) => {
                let message = format!("cannot read {}: {error}", path.display());
                warnings.list(WarningKind::MissingLibrary, model, line, message);
            }
        }
        finder.watch(path);
    }
    Libraries { definitions, all_missing }
}

/// Gives the libraries that were found, and each name that was not.
fn find_named<'a>(
    statements: &[LibraryStatement<'a>],
    model: &Path,
    finder: &mut Finder,
) -> (Vec<FoundLibrary>, Vec<LibraryStatement<'a>>) {
    let mut found = Vec::new();
    let mut missing = Vec::new();
    let mut seen = HashSet::new();
    for &LibraryStatement { text, line } in statements {
        if !seen.insert(text) {
            continue;
        }
        // One name with spaces, or several names? The folder decides. But a list of paths would match by its end.
        let is_list_of_paths = text.contains(&b'/') && split_names(text).len() > 1;
        if !is_list_of_paths && let Some(path) = finder.find(text, model) {
            found.push(FoundLibrary { path, line });
            continue;
        }
        for name in split_names(names::before_comment(text)) {
            match finder.find(name, model) {
                Some(path) => found.push(FoundLibrary { path, line }),
                None => missing.push(LibraryStatement { text: name, line }),
            }
        }
    }
    (found, missing)
}

/// `model.mtl` or `model.obj.mtl`, if the model uses any named material.
fn find_named_after_model(request: &MaterialRequest<'_>, finder: &mut Finder) -> Option<FoundLibrary> {
    let model = request.model;
    let first_use = request.references[1..].iter().find(|reference| reference.usage.is_used)?;
    for start in [stem(model), model.file_name().unwrap_or_default()] {
        let name = [start.as_encoded_bytes(), b".mtl"].concat();
        if let Some(path) = finder.find(&name, model) {
            return Some(FoundLibrary { path, line: first_use.line });
        }
    }
    None
}

/// The names in an `mtllib` statement that is not one name: each is quoted, or runs up to a word ending in `.mtl`.
fn split_names(text: &[u8]) -> Vec<&[u8]> {
    let mut names = Vec::new();
    let mut start = 0;
    let mut rest = text;
    while !rest.is_empty() {
        let (word, after) = split_word(rest);
        rest = after;
        if rest.is_empty() || word.ends_with(b"\"") || word.to_ascii_lowercase().ends_with(b".mtl") {
            let end = offset_in(text, word) + word.len();
            names.push(text[start..end].trim_ascii());
            start = end;
        }
    }
    names
}
