//! Line endings, spaces and words, for any format that is text.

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

/// Of the word at the very start of `text`.
pub fn word_length(text: &[u8]) -> usize {
    (0..text.len()).find(|&at| space(&text[at..]).is_some()).unwrap_or(text.len())
}

/// The first word, and the rest without the spaces around it.
pub fn split_word(text: &[u8]) -> (&[u8], &[u8]) {
    let text = skip_spaces(text);
    let word_end = word_length(text);
    let rest = skip_spaces(&text[word_end..]);
    let rest_end = rest.iter().rposition(|&byte| byte > b' ').map_or(0, |last| last + 1);
    (&text[..word_end], &rest[..rest_end])
}

/// Where `word`, which is a slice of `text`, begins in it.
pub fn offset_in(text: &[u8], word: &[u8]) -> usize {
    word.as_ptr().addr() - text.as_ptr().addr()
}
