//! The layout of binary STL: a header, a count, and a record for each triangle.

use glam::Vec3;

/// Free text. The count follows it.
pub const HEADER_BYTES: usize = 80;
pub const FIRST_RECORD: usize = HEADER_BYTES + 4;
pub const RECORD_BYTES: usize = 50;
const VECTOR_BYTES: usize = 12;
/// No model reaches this far, but letters that are read as floats do.
const LARGEST_LIKELY_COORDINATE: f32 = 1e12;

/// A normal, three corners, and two bytes that may hold a colour.
pub type Record = [u8; RECORD_BYTES];

pub fn stated_count(head: &[u8]) -> Option<u32> {
    Some(u32::from_le_bytes(*head.get(HEADER_BYTES..)?.first_chunk()?))
}

#[inline]
fn vector(record: &Record, index: usize) -> Vec3 {
    let (floats, _) = record[index * VECTOR_BYTES..][..VECTOR_BYTES].as_chunks();
    Vec3::from_array(std::array::from_fn(|axis| f32::from_le_bytes(floats[axis])))
}

pub fn normal(record: &Record) -> Vec3 {
    vector(record, 0)
}

#[inline]
pub fn corners(record: &Record) -> [Vec3; 3] {
    [vector(record, 1), vector(record, 2), vector(record, 3)]
}

#[inline]
pub fn has_finite_corners(record: &Record) -> bool {
    let (floats, _) = record[VECTOR_BYTES..].as_chunks();
    // With no early exit, this is vectorised.
    floats.iter().fold(true, |are_finite, &bytes| are_finite & f32::from_le_bytes(bytes).is_finite())
}

#[inline]
pub fn attribute(record: &Record) -> u16 {
    u16::from_le_bytes([record[RECORD_BYTES - 2], record[RECORD_BYTES - 1]])
}

/// False for padding, for text, and for nearly all other data.
pub fn is_likely_triangle(record: &Record) -> bool {
    let [a, b, c] = corners(record);
    let is_near = |corner: Vec3| corner.abs().cmplt(Vec3::splat(LARGEST_LIKELY_COORDINATE)).all();
    let is_text = record.iter().all(|byte| byte.is_ascii_graphic() || byte.is_ascii_whitespace());
    is_near(a) && is_near(b) && is_near(c) && (a != b || a != c) && !is_text
}
