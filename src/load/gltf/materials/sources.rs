//! Where the bytes of images come from.

use std::path::PathBuf;

pub trait ImageSources {
    /// The bytes of a buffer view, or why there are none. The index is not trusted.
    fn view_bytes(&mut self, view: usize) -> Result<Vec<u8>, String>;

    /// The bytes that a URI holds or names, and the file that they came from.
    fn uri_bytes(&mut self, uri: &str) -> Result<(Vec<u8>, Option<PathBuf>), SourceError>;
}

#[derive(Debug)]
pub enum SourceError {
    Missing,
    /// With the cause, to follow "cannot be read: ".
    Unreadable(String),
}
