//! Finding the JSON and the binary chunk of a file.

use super::faults::Faults;
use crate::load::WarningKind;

const MAGIC: &[u8] = b"glTF";
const HEADER_BYTES: usize = 12;
const CHUNK_HEADER_BYTES: usize = 8;
const CHUNK_ALIGNMENT: usize = 4;
const JSON_CHUNK: &[u8] = b"JSON";
const BINARY_CHUNK: &[u8] = b"BIN\0";
const BYTE_ORDER_MARK: &[u8] = b"\xef\xbb\xbf";

pub struct Container<'a> {
    pub json: &'a [u8],
    pub binary: Option<&'a [u8]>,
}

struct Chunk<'a> {
    kind: &'a [u8],
    /// As much as the file holds.
    data: &'a [u8],
    stated_length: usize,
    rest: &'a [u8],
}

impl<'a> Container<'a> {
    pub fn open(file: &'a [u8], faults: &mut Faults) -> Result<Self, String> {
        if !file.starts_with(MAGIC) {
            return Ok(Self { json: trimmed(file), binary: None });
        }
        let cut_off = || "the file is cut off within its GLB header".to_owned();
        let version = number_at(file, MAGIC.len()).ok_or_else(cut_off)?;
        if version != 2 {
            return Err(unsupported_version(&format!("{version}.0")));
        }
        // The header's total length is often wrong, and the chunks do without it.
        let json = file.get(HEADER_BYTES..).and_then(Chunk::at_start_of).ok_or_else(cut_off)?;
        if json.kind != JSON_CHUNK {
            return Err("the first GLB chunk is not JSON".to_owned());
        }
        if json.data.len() < json.stated_length {
            return Err(json.describe_cut("JSON"));
        }
        let binary = find_binary_chunk(&json);
        if let Some(binary) = &binary
            && binary.data.len() + CHUNK_ALIGNMENT <= binary.stated_length
        {
            faults.add_of_kind(WarningKind::TruncatedFile, binary.describe_cut("binary"));
        }
        Ok(Self { json: trimmed(json.data), binary: binary.map(|chunk| chunk.data) })
    }
}

impl<'a> Chunk<'a> {
    fn at_start_of(bytes: &'a [u8]) -> Option<Self> {
        let (header, body) = bytes.split_at_checked(CHUNK_HEADER_BYTES)?;
        let stated_length = number_at(header, 0)?;
        let (data, rest) = body.split_at(stated_length.min(body.len()));
        Some(Self { kind: &header[size_of::<u32>()..], data, stated_length, rest })
    }

    fn describe_cut(&self, name: &str) -> String {
        format!("the file is cut off: its {name} chunk has {} of {} bytes", self.data.len(), self.stated_length)
    }
}

pub fn unsupported_version(version: &str) -> String {
    format!("this is glTF {version}, and only glTF 2.0 can be read; convert it, or export it again")
}

fn find_binary_chunk<'a>(json: &Chunk<'a>) -> Option<Chunk<'a>> {
    let mut rest = json.rest;
    loop {
        // Some writers pad a chunk, and leave the padding out of its length.
        for padding in 0..CHUNK_ALIGNMENT {
            let chunk = Chunk::at_start_of(rest.get(padding..)?)?;
            if chunk.kind == BINARY_CHUNK {
                return Some(chunk);
            }
        }
        rest = Chunk::at_start_of(rest)?.rest;
    }
}

pub fn number_at(bytes: &[u8], offset: usize) -> Option<usize> {
    Some(u32::from_le_bytes(*bytes.get(offset..)?.first_chunk()?) as usize)
}

/// Without a byte order mark, or padding that was made of zeros in place of spaces.
fn trimmed(json: &[u8]) -> &[u8] {
    let json = json.strip_prefix(BYTE_ORDER_MARK).unwrap_or(json);
    let last = json.iter().rposition(|&byte| byte != 0 && !byte.is_ascii_whitespace());
    &json[..last.map_or(0, |last| last + 1)]
}
