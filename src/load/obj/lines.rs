//! The statements of OBJ and MTL text, with their continuation lines and comments.

use std::borrow::Cow;

use memchr::{memchr, memchr2, memrchr2};

use crate::load::words::{ending, split_word};

/// A line without its final backslash, if it has one.
fn continued(line: &[u8]) -> Option<&[u8]> {
    let kept = line.trim_ascii_end().strip_suffix(b"\\")?;
    // In Shift JIS, that byte can be the second half of a character; and a comment may end in a Windows path.
    (kept.last().is_none_or(u8::is_ascii) && memchr(b'#', kept).is_none()).then_some(kept)
}

/// Whether `text` starts with a statement of its own, so that a backslash before it can only be a stray one.
fn starts_statement(text: &[u8]) -> bool {
    let (keyword, rest) = split_word(&text[..memchr2(b'\n', b'\r', text).unwrap_or(text.len())]);
    let keywords = ["v", "vt", "vn", "f", "l", "p", "g", "o", "s", "usemtl", "mtllib", "newmtl"];
    !rest.is_empty() && keywords.iter().any(|known| known.as_bytes() == keyword)
}

pub struct Statement<'a> {
    /// With its continuation lines joined.
    pub text: Cow<'a, [u8]>,
    /// The bytes that it takes in the file, with its line ending.
    pub length: usize,
    pub line_count: usize,
}

/// The first statement in `text`.
pub fn statement(text: &[u8]) -> Statement<'_> {
    let mut joined = Vec::new();
    let mut length = 0;
    let mut line_count = 0;
    loop {
        let rest = &text[length..];
        let line = &rest[..memchr2(b'\n', b'\r', rest).unwrap_or(rest.len())];
        length += line.len() + ending(&rest[line.len()..]).unwrap_or(0);
        line_count += 1;
        let last_line = match continued(line) {
            Some(kept) if starts_statement(&text[length..]) => kept,
            Some(kept) => {
                joined.extend_from_slice(kept);
                joined.push(b' ');
                continue;
            }
            None => line,
        };
        if line_count == 1 {
            return Statement { text: last_line.into(), length, line_count };
        }
        joined.extend_from_slice(last_line);
        return Statement { text: joined.into(), length, line_count };
    }
}

/// The last place at or after `from` where a statement surely begins, whatever text comes next.
pub fn last_boundary(text: &[u8], from: usize) -> Option<usize> {
    let mut end = text.len();
    while let Some(at) = memrchr2(b'\n', b'\r', &text[from..end]).map(|at| at + from) {
        let whole_ending =
            text[at] == b'\n' || !matches!(text[at + 1..], [] | [b'\r'] | [b'\n', ..] | [b'\r', b'\n', ..]);
        let line = text[..at].strip_suffix(b"\r\r").or(text[..at].strip_suffix(b"\r")).unwrap_or(&text[..at]);
        if whole_ending && line.iter().rfind(|byte| !matches!(byte, b' ' | b'\t' | 0x0c)) != Some(&b'\\') {
            return Some(at + 1);
        }
        end = at;
    }
    None
}

/// The words before any `#` or `//` comment. The `#` of `1.#IND` starts none.
pub fn words(text: &[u8]) -> impl Iterator<Item = &[u8]> + Clone {
    let is_nan = |at: usize| {
        let spelled =
            |name: &&str| text[at + 1..].get(..name.len()).is_some_and(|s| s.eq_ignore_ascii_case(name.as_bytes()));
        at > 0 && matches!(text[at - 1], b'.' | b',') && ["I", "Q", "S", "J", "R"].iter().any(spelled)
    };
    let mut rest = &text[..memchr::memchr_iter(b'#', text).find(|&at| !is_nan(at)).unwrap_or(text.len())];
    let all = std::iter::from_fn(move || {
        let (word, after) = split_word(rest);
        rest = after;
        (!word.is_empty()).then_some(word)
    });
    all.take_while(|word| !word.starts_with(b"//") || word.get(2).is_some_and(u8::is_ascii_digit))
}

/// Like [`words`], but also takes a list that has only commas or semicolons between its items.
pub fn items(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    let alone = words(text).nth(1).is_none();
    let separator = if text.contains(&b';') { b';' } else { b',' };
    let listed = separator == b';' || (alone && (text.contains(&b'.') || memchr::memchr_iter(b',', text).count() > 1));
    let pieces = words(text).flat_map(move |word| word.split(move |&byte| listed && byte == separator));
    pieces.map(|item| item.strip_suffix(b",").unwrap_or(item)).filter(|item| !item.is_empty())
}
