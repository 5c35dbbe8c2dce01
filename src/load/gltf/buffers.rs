//! The bytes of each buffer: the GLB's binary chunk, a data URI or a file.

use std::borrow::Cow;
use std::collections::HashMap;
use std::path::{Path, PathBuf};

use gltf::json;

use super::document::Document;
use super::faults::Faults;
use super::{extensions, uri};
use crate::load::finder::Finder;
use crate::load::warning::quote;
use crate::load::{WarningKind, folder_of, is_remote};

pub const LARGEST_FILE: u64 = 4 << 30;
/// Writers disagree on whether a buffer's length counts its padding.
const MOST_PADDING: u64 = 3;

#[derive(Default)]
pub struct Buffers<'a> {
    contents: Vec<Cow<'a, [u8]>>,
    /// For each buffer, its place in `contents`.
    places: Vec<Option<usize>>,
    /// A file is read once, however many buffers name it.
    place_by_file: HashMap<PathBuf, usize>,
}

impl<'a> Buffers<'a> {
    pub fn load(
        document: &Document,
        mut binary_chunk: Option<&'a [u8]>,
        model: &Path,
        finder: &mut Finder,
        faults: &mut Faults,
    ) -> Self {
        let mut buffers = Self { places: vec![None; document.buffers.count()], ..Self::default() };
        for (index, buffer) in document.buffers.iter().filter(|(_, buffer)| !is_fallback(buffer)) {
            let length = buffer.byte_length.0;
            let place = match buffer.uri.as_deref() {
                None | Some("") => match binary_chunk.take() {
                    Some(chunk) => Ok(buffers.keep(Cow::Borrowed(chunk))),
                    // meshopt's stand-in for the decoded data need not say that it is one.
                    None if uses_meshopt(document) && index > 0 => continue,
                    None => Err("it has no URI, and the file has no binary chunk for it".to_owned()),
                },
                Some(uri) if uri::is_data(uri) => uri::decode_data(uri).map(|bytes| buffers.keep(Cow::Owned(bytes))),
                Some(uri) => buffers.read_file(uri, length, model, finder),
            };
            match place {
                Ok(place) => {
                    buffers.places[index] = Some(place);
                    let found = buffers.contents[place].len() as u64;
                    if found + MOST_PADDING < length {
                        let message = format!("buffers[{index}]: it is cut off, with {found} of {length} bytes");
                        faults.add_of_kind(WarningKind::TruncatedFile, message);
                    }
                }
                Err(cause) => faults.add_of_kind(WarningKind::MissingBuffer, format!("buffers[{index}]: {cause}")),
            }
        }
        buffers
    }

    fn keep(&mut self, bytes: Cow<'a, [u8]>) -> usize {
        self.contents.push(bytes);
        self.contents.len() - 1
    }

    fn read_file(&mut self, uri: &str, length: u64, model: &Path, finder: &mut Finder) -> Result<usize, String> {
        let name = quote(uri.as_bytes());
        let Some(path) = uri::find_file(uri, model, finder) else {
            let hint = if is_remote(uri) { "; nothing is fetched from a network" } else { "" };
            return Err(format!("{name} is not found as a regular local file{hint}"));
        };
        let path = finder.canonical(path);
        let place = match self.place_by_file.get(&path) {
            Some(&place) => place,
            None => {
                let bytes = finder.read(&path, LARGEST_FILE);
                let place = self.keep(bytes.map_err(|error| format!("{name} cannot be read: {error}"))?);
                self.place_by_file.insert(path.clone(), place);
                place
            }
        };
        // Many models call theirs "scene.bin", so one that turns up elsewhere may well be another's.
        let named = folder_of(model).join(&*String::from_utf8_lossy(&uri::percent_decoded(uri)));
        let has_other_length = length.abs_diff(self.contents[place].len() as u64) > MOST_PADDING;
        if has_other_length && (is_remote(uri) || finder.canonical(named) != path) {
            return Err(format!("{name} is not found, and {} has another length", path.display()));
        }
        Ok(place)
    }

    /// Of the buffers that are not part of the model's own bytes.
    pub fn bytes_in_files(&self) -> usize {
        self.place_by_file.values().map(|&place| self.contents[place].len()).sum()
    }

    /// As much of the range as the buffer holds.
    pub fn slice(&self, buffer: usize, offset: u64, length: u64) -> Result<&[u8], String> {
        let bytes = match self.places.get(buffer) {
            Some(&Some(place)) => &self.contents[place],
            Some(None) => return Err(format!("buffers[{buffer}] is missing")),
            None => return Err(format!("buffers[{buffer}] does not exist, since the file has {}", self.places.len())),
        };
        let within = |position: u64| position.min(bytes.len() as u64) as usize;
        Ok(&bytes[within(offset)..within(offset.saturating_add(length))])
    }
}

fn uses_meshopt(document: &Document) -> bool {
    document.root.extensions_used.iter().any(|name| extensions::MESHOPT.contains(&name.as_str()))
}

/// Whether it is only there for readers that cannot decode meshopt.
fn is_fallback(buffer: &json::Buffer) -> bool {
    let Some(own) = &buffer.extensions else { return false };
    extensions::MESHOPT.iter().filter_map(|&name| own.others.get(name)).any(|meshopt| meshopt["fallback"] == true)
}
