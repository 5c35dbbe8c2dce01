//! Taking a stream of text line by line, and each line word by word.

use memchr::memchr2;

use super::byte_reader::ByteReader;
use super::limits::{LONGEST_LINE, line_too_long};
use super::{number, words};

/// CR CR LF.
const LONGEST_ENDING: usize = 3;

pub struct Scanner<'a> {
    /// Stands before the ending of the current line, since binary data may follow that.
    bytes: ByteReader<'a>,
    /// The current line, and padding.
    text: Vec<u8>,
    length: usize,
    /// How much of the line is used up.
    at: usize,
    line: usize,
    last_ending_was_cr: bool,
}

impl<'a> Scanner<'a> {
    pub fn new(bytes: ByteReader<'a>) -> Self {
        Self { bytes, text: vec![0; number::PADDING], length: 0, at: 0, line: 0, last_ending_was_cr: false }
    }

    /// The number of the current line, from 1.
    pub fn line(&self) -> usize {
        self.line
    }

    /// Moves to the next line that has a word. False at the end of the text.
    pub fn next_line(&mut self) -> bool {
        while self.read_line() {
            if !self.rest().is_empty() {
                return true;
            }
        }
        false
    }

    fn read_line(&mut self) -> bool {
        self.at = self.length;
        if self.line > 0 {
            self.skip_ending();
        }
        let mut searched = 0;
        let length = loop {
            let bytes = self.bytes.peek(searched + 1);
            if let Some(found) = memchr2(b'\n', b'\r', &bytes[searched..]) {
                break searched + found;
            }
            if bytes.is_empty() {
                return false;
            }
            if bytes.len() == searched {
                break searched;
            }
            searched = bytes.len();
            if searched > LONGEST_LINE {
                self.line += 1;
                self.bytes.fail(line_too_long());
                return false;
            }
        };
        self.text.clear();
        self.text.extend_from_slice(&self.bytes.peek(length)[..length]);
        self.text.extend_from_slice(&[0; number::PADDING]);
        self.bytes.consume(length);
        self.length = length;
        self.at = 0;
        self.line += 1;
        true
    }

    fn skip_ending(&mut self) {
        let bytes = self.bytes.peek(LONGEST_ENDING);
        let length = words::ending(bytes).unwrap_or(0);
        self.last_ending_was_cr = bytes[..length] == *b"\r";
        self.bytes.consume(length);
    }

    /// What is left of the line, from its next word on. A `#` starts a comment.
    #[inline]
    pub fn rest(&mut self) -> &[u8] {
        let rest = words::skip_spaces(&self.text[self.at..self.length]);
        self.at = if rest.starts_with(b"#") { self.length } else { self.length - rest.len() };
        &self.text[self.at..self.length]
    }

    /// Passes over some of [`Self::rest`].
    pub fn skip(&mut self, length: usize) {
        self.at += length;
    }

    pub fn skip_line(&mut self) {
        self.at = self.length;
    }

    pub fn restart_line(&mut self) {
        self.at = 0;
    }

    /// The whole current line, and the text after it. That may stop after `most` bytes.
    pub fn look_ahead(&mut self, most: usize) -> [&[u8]; 2] {
        [&self.text[..self.length], self.bytes.peek(most)]
    }

    /// The next word of the line.
    pub fn word(&mut self) -> Option<&[u8]> {
        let length = words::word_length(self.rest());
        self.at += length;
        (length > 0).then(|| &self.text[self.at - length..self.at])
    }

    /// Takes the next word of the line if it is a number, in any spelling.
    #[inline]
    pub fn number(&mut self) -> Option<f64> {
        if self.rest().is_empty() {
            return None;
        }
        let ends_word = |end: usize| self.text[end] <= b' ';
        if let Some((value, length)) = number::digits(&self.text, self.at)
            && ends_word(self.at + length)
        {
            self.at += length;
            return Some(value.into());
        }
        if let Some((value, end)) = number::quick_float(&self.text, self.at)
            && ends_word(end)
        {
            self.at = end;
            return Some(value);
        }
        let rest = self.rest();
        let length = words::word_length(rest);
        let value = number::float(&rest[..length])?;
        self.at += length;
        Some(value)
    }

    /// The bytes after the current line.
    pub fn into_bytes(mut self) -> ByteReader<'a> {
        // Where lines end in CR alone, an LF after the last one is data.
        if self.last_ending_was_cr && self.bytes.peek(1).starts_with(b"\r") {
            self.bytes.consume(1);
        } else {
            self.skip_ending();
        }
        self.bytes
    }
}
