//! Which of an archive's files is the model.

use std::cmp::Reverse;
use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};

use super::source::Source;
use super::tree::Archive;
use crate::load::warning::quote;
use crate::load::{LoadError, Warning, WarningKind, detect, stream};

const MOST_NAMED: usize = 10;

pub struct Choice {
    pub path: PathBuf,
    /// Names the models that were passed over.
    pub warning: Option<Warning>,
}

/// The largest model of the most preferred format, among those that can be read.
pub fn choose_model(archive: &Archive) -> Result<Choice, LoadError> {
    let root = archive.root();
    let mut models: Vec<&Path> = archive.files().filter(|path| detect::names_a_model(path)).collect();
    if models.is_empty() {
        return Err(LoadError::new(root, None, explain_no_model(archive)));
    }
    models.sort_by_cached_key(|path| (detect::extension_rank(path), Reverse(archive.stated_size(&root.join(path)))));
    // If none can be read, reading the first will say why.
    let index = models.iter().position(|path| is_readable(archive, &root.join(path))).unwrap_or(0);
    let chosen = models.remove(index);
    // Later formats beside it are taken for exports of it.
    models.retain(|path| detect::generation(path) <= detect::generation(chosen));

    let mut warning = None;
    if !models.is_empty() {
        let count = models.len() + 1;
        let message = format!("this archive holds {count} models; {} is shown, not {}", list(&[chosen]), list(&models));
        warning = Some(Warning::new(WarningKind::SeveralModels, root, 0, message));
    }
    Ok(Choice { path: root.join(chosen), warning })
}

/// The model that a file would open as, if it is an archive with one that seems readable.
pub fn model_inside(path: &Path) -> Option<PathBuf> {
    let archive = open_file(path).ok()?;
    let choice = choose_model(&archive).ok()?;
    is_readable(&archive, &choice.path).then_some(choice.path)
}

fn open_file(path: &Path) -> io::Result<Archive> {
    let source = Source::of_file(File::open(path)?)?;
    let packed = source.length();
    Archive::open(source, packed, path)
}

/// Judges by the first bytes alone.
fn is_readable(archive: &Archive, path: &Path) -> bool {
    let head = archive.with_stream(path, |bytes| stream::peek(bytes, stream::HEAD_LENGTH).map(|(head, _)| head));
    let Ok(head) = head.flatten() else { return false };
    match detect::detect(&head, archive.stated_size(path), path) {
        // Zero bytes may be those of wide text.
        Ok(detect::Format::Obj) => head.contains(&0) || detect::refusal_by_content(&head).is_none(),
        Ok(_) => true,
        Err(_) => false,
    }
}

fn explain_no_model(archive: &Archive) -> String {
    let files: Vec<&Path> = archive.files().collect();
    let mut message = "this ZIP archive holds no model that Frusta reads".to_owned();
    if let Some(fault) = archive.faults().first() {
        message += &format!("; {fault}");
    } else if files.iter().any(|path| detect::names_an_archive(path)) {
        message += "; the archives inside it are too many or nested too deeply, so unpack it first";
    } else if files.is_empty() {
        message += "; it is empty";
    } else {
        message += &format!(", only {}", list(&files));
    }
    message
}

fn list(paths: &[&Path]) -> String {
    let named = paths.iter().take(MOST_NAMED);
    let mut text = named.map(|path| quote(path.as_os_str().as_encoded_bytes())).collect::<Vec<_>>().join(", ");
    if paths.len() > MOST_NAMED {
        text += &format!(" and {} more", paths.len() - MOST_NAMED);
    }
    text
}
