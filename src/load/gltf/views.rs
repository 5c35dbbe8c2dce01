//! Buffer views, decompressed on first use.

use std::sync::OnceLock;

use serde_json::Value;

use super::budget::Budget;
use super::buffers::Buffers;
use super::document::{Document, parse_extension};
use super::schema::MeshoptCompression;
use super::{extensions, meshopt};

/// A file's objects and binary data, which threads can share.
pub struct Views<'a> {
    pub document: &'a Document,
    pub budget: &'a Budget,
    buffers: &'a Buffers<'a>,
    decompressed: Vec<OnceLock<Result<Vec<u8>, String>>>,
}

pub struct View<'a> {
    /// Fewer than stated, if the buffer is cut off.
    pub bytes: &'a [u8],
    pub stride: Option<usize>,
}

impl<'a> Views<'a> {
    pub fn new(document: &'a Document, buffers: &'a Buffers<'a>, budget: &'a Budget) -> Self {
        Self { document, budget, buffers, decompressed: vec![OnceLock::new(); document.views.count()] }
    }

    pub fn get(&self, index: usize) -> Result<View<'_>, String> {
        let view = self.document.views.get(index)?;
        let compression = extensions::MESHOPT.iter().find_map(|&name| view.extensions.as_ref()?.others.get(name));
        let bytes = match compression {
            Some(compression) => {
                let decompressed = self.decompressed[index].get_or_init(|| self.decompress(compression));
                decompressed.as_deref().map_err(|cause| format!("bufferViews[{index}]: {cause}"))?
            }
            None => {
                let offset = view.byte_offset.map_or(0, |offset| offset.0);
                self.buffers.slice(view.buffer.value(), offset, view.byte_length.0)?
            }
        };
        // A stride of 0 meant "tightly packed" in glTF 1.0, and some writers still put it.
        let stride = view.byte_stride.map(|stride| stride.0).filter(|&stride| stride > 0);
        Ok(View { bytes, stride })
    }

    fn decompress(&self, compression: &Value) -> Result<Vec<u8>, String> {
        let compression: MeshoptCompression = parse_extension(compression)?;
        let encoded = self.buffers.slice(compression.buffer, compression.byte_offset, compression.byte_length)?;
        meshopt::decode(encoded, &compression, self.budget)
    }
}
