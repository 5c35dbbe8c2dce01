//! Lines and words, whatever the line ending.

use std::borrow::Cow;

use memchr::{memchr, memchr2, memrchr2};

/// The length of the line ending at the start of `text`. A file converted twice ends its lines in CR CR LF.
#[inline(always)]
pub fn ending(text: &[u8]) -> Option<usize> {
    match text {
        [b'\n', ..] => Some(1),
        [b'\r', b'\n', ..] => Some(2),
        [b'\r', b'\r', b'\n', ..] => Some(3),
        [b'\r', ..] => Some(1),
        _ => None,
    }
}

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

/// One statement with its continuation lines joined, the bytes that it took, and the lines.
pub fn statement(text: &[u8]) -> (Cow<'_, [u8]>, usize, usize) {
    let (mut joined, mut taken, mut lines) = (Vec::new(), 0, 0);
    loop {
        let rest = &text[taken..];
        let line = &rest[..memchr2(b'\n', b'\r', rest).unwrap_or(rest.len())];
        taken += line.len() + ending(&rest[line.len()..]).unwrap_or(0);
        lines += 1;
        match continued(line) {
            Some(kept) if starts_statement(&text[taken..]) => return ([&joined, kept].concat().into(), taken, lines),
            Some(kept) => joined.extend([kept, b" "].into_iter().flatten()),
            None if lines == 1 => return (line.into(), taken, lines),
            None => return ([&joined, line].concat().into(), taken, lines),
        }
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

/// The length of the space at the start of `text`. Control bytes count, since files end in NULs and Ctrl-Z; so do
/// the spaces that come with text pasted from a page, and byte-order marks left where files were joined.
fn space(text: &[u8]) -> Option<usize> {
    match text {
        [..=b' ', ..] => Some(1),
        [0xc2, 0xa0, ..] => Some(2),
        [0xef, 0xbb, 0xbf, ..] | [0xe2, 0x80, 0x80..=0x8b | 0xaf, ..] | [0xe3, 0x80, 0x80, ..] => Some(3),
        _ => None,
    }
}

pub fn skip_spaces(mut text: &[u8]) -> &[u8] {
    while let Some(length) = space(text) {
        text = &text[length..];
    }
    text
}

/// The first word, and the rest without the spaces around it.
pub fn split_word(text: &[u8]) -> (&[u8], &[u8]) {
    let text = skip_spaces(text);
    let (word, rest) = text.split_at((0..text.len()).find(|&at| space(&text[at..]).is_some()).unwrap_or(text.len()));
    let rest = skip_spaces(rest);
    (word, &rest[..rest.iter().rposition(|&byte| byte > b' ').map_or(0, |last| last + 1)])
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
        let word;
        (word, rest) = split_word(rest);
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
