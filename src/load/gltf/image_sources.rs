//! The bytes of images, for the materials.

use std::path::{Path, PathBuf};

use super::materials::{ImageSources, SourceError};
use super::uri;
use super::views::Views;
use crate::load::finder::Finder;

const LARGEST_IMAGE_FILE: u64 = 1 << 30;

pub struct Sources<'a> {
    pub views: &'a Views<'a>,
    pub finder: &'a mut Finder,
    pub model: &'a Path,
}

impl ImageSources for Sources<'_> {
    fn view_bytes(&mut self, view: usize) -> Result<Vec<u8>, String> {
        let bytes = self.views.get(view)?.bytes;
        self.views.budget.spend_on::<u8>(bytes.len())?;
        Ok(bytes.to_vec())
    }

    fn uri_bytes(&mut self, uri: &str) -> Result<(Vec<u8>, Option<PathBuf>), SourceError> {
        if uri::is_data(uri) {
            return Ok((uri::decode_data(uri).map_err(SourceError::Unreadable)?, None));
        }
        let path = uri::find_file(uri, self.model, self.finder).ok_or(SourceError::Missing)?;
        match self.finder.read(&path, LARGEST_IMAGE_FILE) {
            Ok(bytes) => Ok((bytes.into_owned(), Some(path))),
            Err(error) => Err(SourceError::Unreadable(error.to_string())),
        }
    }
}
