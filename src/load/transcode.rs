//! Turning UTF-16 and UTF-32 into UTF-8, so that ASCII means ASCII. Only for files that are known to be text.

use std::io::{self, Cursor, Read};
use std::ops::Range;

use super::Progress;
use super::stream::{self, Stream};

/// Two characters of UTF-32.
const GUESS_FROM_BYTES: u64 = 8;
const BLOCK_BYTES: u64 = 1 << 16;
const LONGEST_TEXT_IN_MEMORY: u64 = 256 << 20;
const HIGH_SURROGATES: Range<u16> = 0xd800..0xdc00;

/// Text in any other encoding passes through as it is.
pub fn from_wide(stream: Stream<'_>) -> io::Result<Stream<'_>> {
    let (head, stream) = stream::peek(stream, GUESS_FROM_BYTES)?;
    match WideEncoding::guess(&head) {
        Some(encoding) => Ok(Box::new(WideReader { stream, encoding, high_surrogate: None, ready: Cursor::default() })),
        None => Ok(stream),
    }
}

pub fn is_wide(head: &[u8]) -> bool {
    WideEncoding::guess(&head[..head.len().min(GUESS_FROM_BYTES as usize)]).is_some()
}

/// The text of a small file that is already in memory, and may be gzipped.
pub fn text_of(bytes: &[u8]) -> io::Result<Vec<u8>> {
    let progress = Progress::default();
    let unpacked = stream::unpack(Box::new(bytes), &progress)?;
    let mut text = Vec::new();
    from_wide(unpacked)?.take(LONGEST_TEXT_IN_MEMORY).read_to_end(&mut text)?;
    Ok(text)
}

#[derive(Clone, Copy)]
enum WideEncoding {
    Utf16Le,
    Utf16Be,
    Utf32Le,
    Utf32Be,
}

impl WideEncoding {
    /// By a byte-order mark, or by the zeros around two ASCII characters.
    fn guess(head: &[u8]) -> Option<Self> {
        match head {
            [0xff, 0xfe, 0, 0, ..] | [9..=126, 0, 0, 0, 9..=126, 0, 0, 0] => Some(Self::Utf32Le),
            [0, 0, 0xfe, 0xff, ..] | [0, 0, 0, 9..=126, 0, 0, 0, 9..=126] => Some(Self::Utf32Be),
            [0xff, 0xfe, ..] | [9..=126, 0, 9..=126, 0, ..] => Some(Self::Utf16Le),
            [0xfe, 0xff, ..] | [0, 9..=126, 0, 9..=126, ..] => Some(Self::Utf16Be),
            _ => None,
        }
    }
}

struct WideReader<'a> {
    stream: Stream<'a>,
    encoding: WideEncoding,
    /// The first half of a pair that the end of a block has cut in two.
    high_surrogate: Option<u16>,
    ready: Cursor<Vec<u8>>,
}

impl WideReader<'_> {
    fn decode(&mut self, bytes: &[u8]) -> String {
        match self.encoding {
            WideEncoding::Utf16Le => self.decode_utf16(bytes, u16::from_le_bytes),
            WideEncoding::Utf16Be => self.decode_utf16(bytes, u16::from_be_bytes),
            WideEncoding::Utf32Le => decode_utf32(bytes, u32::from_le_bytes),
            WideEncoding::Utf32Be => decode_utf32(bytes, u32::from_be_bytes),
        }
    }

    fn decode_utf16(&mut self, bytes: &[u8], to_unit: impl Fn([u8; 2]) -> u16) -> String {
        let mut units = Vec::from_iter(self.high_surrogate);
        units.extend(bytes.as_chunks().0.iter().copied().map(to_unit));
        self.high_surrogate = units.pop_if(|last| HIGH_SURROGATES.contains(last));
        String::from_utf16_lossy(&units)
    }
}

fn decode_utf32(bytes: &[u8], to_unit: impl Fn([u8; 4]) -> u32) -> String {
    let units = bytes.as_chunks().0.iter().copied().map(to_unit);
    units.map(|unit| char::from_u32(unit).unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
}

impl Read for WideReader<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.ready.position() == self.ready.get_ref().len() as u64 {
            let mut bytes = Vec::new();
            if self.stream.by_ref().take(BLOCK_BYTES).read_to_end(&mut bytes)? == 0 {
                break;
            }
            self.ready = Cursor::new(self.decode(&bytes).into_bytes());
        }
        self.ready.read(buffer)
    }
}
