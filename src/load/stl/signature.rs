//! Knowing STL by its content. The binary form has no signature, and its header may begin as the text form does.

use glam::Vec3;

use super::record::{self, FIRST_RECORD, RECORD_BYTES, Record};
use crate::load::stream::HEAD_LENGTH;
use crate::load::{transcode, words};

/// How far from 1 the length of a normal may be, if it was meant to be 1.
const NORMAL_TOLERANCE: f32 = 0.01;
/// So many likely triangles are proof enough, whatever their normals.
const CONVINCING_RECORDS: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Encoding {
    Binary,
    Text,
}

/// Whether the count of triangles gives the file's length, which leaves no doubt.
pub fn has_exact_length(head: &[u8], length: u64) -> bool {
    let Some(count) = record::stated_count(head) else { return false };
    let length = if (head.len() as u64) < HEAD_LENGTH { head.len() as u64 } else { length };
    count > 0 && FIRST_RECORD as u64 + u64::from(count) * RECORD_BYTES as u64 == length
}

/// For a file whose length is unknown or at odds with its count. `text` is `head` as UTF-8, in lower case.
pub fn recognise(head: &[u8], text: &str, is_named_stl: bool) -> Option<Encoding> {
    let first_line = text.split(['\n', '\r']).map(|line| words::skip_spaces(line.as_bytes())).find(has_statement);
    let starts_as_stl = first_line.is_some_and(|line| line.starts_with(b"solid") || line.starts_with(b"facet"));
    let has_facet = text.contains("facet") && text.matches("vertex").count() >= 3;
    let has_obj_vertex = text.contains("\nv ");
    if has_facet && (starts_as_stl || (is_named_stl && !has_obj_vertex)) {
        return Some(Encoding::Text);
    }
    if is_binary(head, is_named_stl) {
        return Some(Encoding::Binary);
    }
    (starts_as_stl && !has_obj_vertex).then_some(Encoding::Text)
}

fn has_statement(line: &&[u8]) -> bool {
    !line.is_empty() && !line.starts_with(b"#")
}

fn is_binary(head: &[u8], is_named_stl: bool) -> bool {
    let Some(body) = head.get(FIRST_RECORD..) else { return false };
    let (records, _) = body.as_chunks::<RECORD_BYTES>();
    let likely: Vec<&Record> = records.iter().filter(|record| record::is_likely_triangle(record)).collect();
    let is_most = |count: usize| count * 2 > records.len();
    if is_most(likely.iter().filter(|record| has_usual_normal(record)).count()) {
        return true;
    }
    if transcode::is_wide(head) {
        return false;
    }
    if records.is_empty() {
        // The last byte of any count below 16 million is zero.
        return is_named_stl && head[FIRST_RECORD - 1] == 0;
    }
    let binary = likely.iter().filter(|record| record.iter().any(|&byte| byte < b'\t')).count();
    if is_named_stl { binary * 4 > records.len() } else { is_most(binary) && binary >= CONVINCING_RECORDS }
}

fn has_usual_normal(record: &Record) -> bool {
    let normal = record::normal(record);
    normal == Vec3::ZERO || normal.is_nan() || (normal.length() - 1.0).abs() < NORMAL_TOLERANCE
}
