//! The fast way through the statements that make up nearly all of a file, where they are written plainly.

use glam::DVec3;

use super::chunk::{Chunk, Numbers};
use super::thousands;
use crate::load::limits::MOST_CORNERS;
use crate::load::number::{self, digits, quick_float};
use crate::load::words::ending;

#[inline(always)]
fn skip_blanks(text: &[u8], mut at: usize) -> usize {
    while matches!(text.get(at), Some(b' ' | b'\t')) {
        at += 1;
    }
    at
}

#[inline(always)]
fn quick_index(text: &[u8], start: usize) -> Option<(i32, usize)> {
    let negative = *text.get(start)? == b'-';
    let at = start + usize::from(negative);
    let (value, length) = digits(text, at)?;
    Some((if negative { -(value as i32) } else { value as i32 }, at + length))
}

/// Fills `values` from a line of plain numbers. Gives their count, and where the next line starts.
#[inline(always)]
fn quick_floats(text: &[u8], mut at: usize, values: &mut [f64]) -> Option<(usize, usize)> {
    for count in 0.. {
        let start = skip_blanks(text, at);
        if let Some(length) = ending(&text[start..]) {
            return Some((count, start + length));
        }
        if start == at {
            break;
        }
        let (value, end) = quick_float(text, start)?;
        *values.get_mut(count)? = value;
        at = end;
    }
    None
}

/// `v x y z` and `f a b c` with single spaces, which is all there is to most large files. There are no loops here,
/// and that doubles the speed.
#[inline(always)]
fn plainest_statement(chunk: &mut Chunk, text: &[u8], at: usize) -> Option<usize> {
    let line: &[u8; number::PADDING] = text.get(at..)?.first_chunk()?;
    let spaced = |end: usize| (*line.get(end)? == b' ').then_some(end + 1);
    match line {
        [b'f', b' ', ..] => {
            let index =
                |start: usize| digits(line, start).map(|(value, length)| (value.wrapping_sub(1), start + length));
            let (a, end) = index(2)?;
            let (b, end) = index(spaced(end)?)?;
            let (c, end) = index(spaced(end)?)?;
            let next = at + end + ending(line.get(end..)?)?;
            chunk.face_corners.push_triangle([a, b, c]);
            chunk.end_face(chunk.face_corners.len() - 3);
            Some(next)
        }
        [b'v', b' ', ..] => {
            let (x, end) = number::short_decimal(line, 2)?;
            let (y, end) = number::short_decimal(line, spaced(end)?)?;
            let (z, end) = number::short_decimal(line, spaced(end)?)?;
            let next = at + end + ending(line.get(end..)?)?;
            chunk.positions.push(DVec3::new(x, y, z));
            Some(next)
        }
        _ => None,
    }
}

/// The common statements, with any spacing. Gives where the next starts; at any surprise, changes nothing.
#[inline(always)]
pub fn parse_statement(chunk: &mut Chunk, text: &[u8], at: usize) -> Option<usize> {
    if let Some(next) = plainest_statement(chunk, text, at) {
        return Some(next);
    }
    let mut values = Numbers::default();
    match text[at..] {
        [b'f', ..] => {
            let first = chunk.face_corners.len();
            let next = quick_face(chunk, text, at + 1, first);
            if next.is_none() {
                chunk.discard_corners(first);
            }
            next
        }
        [b'v', b't', ..] => {
            let (_, next) = quick_floats(text, at + 2, &mut values).filter(|&(count, _)| count >= 1)?;
            chunk.add_uv(&values);
            Some(next)
        }
        [b'v', b'n', ..] => {
            let (_, next) = quick_floats(text, at + 2, &mut values).filter(|&(count, _)| count >= 3)?;
            chunk.add_normal(&values);
            Some(next)
        }
        [b'v', ..] => {
            let (count, next) = quick_floats(text, at + 1, &mut values).filter(|&(count, _)| count >= 3)?;
            if thousands::may_be_grouped(&values[..count], &text[at + 1..next]) {
                return None;
            }
            chunk.add_position(&values, count);
            Some(next)
        }
        _ => None,
    }
}

#[inline(always)]
fn quick_face(chunk: &mut Chunk, text: &[u8], mut at: usize, first: usize) -> Option<usize> {
    for corner in first..first + MOST_CORNERS {
        let start = skip_blanks(text, at);
        if let Some(length) = ending(&text[start..]) {
            if corner - first < 3 {
                return None;
            }
            chunk.end_face(first);
            return Some(start + length);
        }
        if start == at {
            break;
        }
        let (index, end) = quick_index(text, start)?;
        at = end;
        chunk.face_corners.push(index, chunk.positions.len());
        if text[at] == b'/' {
            at += 1;
            if text[at] != b'/' {
                let (index, end) = quick_index(text, at)?;
                at = end;
                chunk.uv_indices.push_at(corner, index, chunk.uvs.len());
            }
            if text[at] == b'/' {
                let (index, end) = quick_index(text, at + 1)?;
                at = end;
                chunk.normal_indices.push_at(corner, index, chunk.normals.len());
            }
        }
    }
    None
}
