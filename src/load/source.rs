//! From a file's bytes to text in which ASCII means ASCII: unpacking, and decoding wide characters.

use std::io::{self, Cursor, Read};
use std::sync::atomic::Ordering;

use super::Progress;

pub type Bytes<'a> = Box<dyn Read + Send + 'a>;

const MOST_UNPACKED: u64 = 16 << 30;
/// Real models pack about five to one. Far past that, a large file is a bomb, and is refused early.
const MOST_RATIO: u64 = 200;
const RATIO_APPLIES_FROM: u64 = 128 << 20;

/// An error that says the file is past a limit, as opposed to damaged.
pub fn past_limit(message: String) -> io::Error {
    io::Error::new(io::ErrorKind::FileTooLarge, message)
}

struct Counted<'a>(Bytes<'a>, &'a Progress);

impl Read for Counted<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.1.cancelled.load(Ordering::Relaxed) {
            return Err(io::Error::other("loading was cancelled"));
        }
        self.0.read(buffer).inspect(|&length| _ = self.1.read.fetch_add(length as u64, Ordering::Relaxed))
    }
}

struct Unpacked<'a> {
    decoder: flate2::read::MultiGzDecoder<Bytes<'a>>,
    progress: &'a Progress,
    length: u64,
}

impl Read for Unpacked<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let damaged = |error: io::Error| match error.kind() {
            io::ErrorKind::UnexpectedEof | io::ErrorKind::InvalidInput | io::ErrorKind::InvalidData => {
                io::Error::new(io::ErrorKind::InvalidData, format!("the gzip data is cut short or damaged: {error}"))
            }
            _ => error,
        };
        let length = self.decoder.read(buffer).map_err(damaged)?;
        self.length += length as u64;
        let packed = self.progress.read.load(Ordering::Relaxed);
        if self.length > (packed * MOST_RATIO).clamp(RATIO_APPLIES_FROM, MOST_UNPACKED) {
            let limit = format!("{} GiB, or {MOST_RATIO} times its packed size", MOST_UNPACKED >> 30);
            return Err(past_limit(format!("the unpacked size is past the limit of {limit}; unpack it first")));
        }
        Ok(length)
    }
}

/// UTF-16 or UTF-32, read as UTF-8.
struct Narrowed<'a> {
    wide: Bytes<'a>,
    width: usize,
    big_endian: bool,
    /// The first half of a surrogate pair that a read has cut in two.
    held: Option<u16>,
    ready: Cursor<Vec<u8>>,
}

impl Read for Narrowed<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.ready.position() == self.ready.get_ref().len() as u64 {
            let mut bytes = Vec::new();
            if self.wide.by_ref().take(1 << 16).read_to_end(&mut bytes)? == 0 {
                break;
            }
            let join = |value: u32, byte: &u8| value << 8 | u32::from(*byte);
            let units = bytes.chunks_exact(self.width);
            let units =
                units.map(|unit| if self.big_endian { unit.iter().fold(0, join) } else { unit.iter().rfold(0, join) });
            let text: String = if self.width == 4 {
                units.map(|unit| char::from_u32(unit).unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
            } else {
                let mut units: Vec<u16> = self.held.into_iter().chain(units.map(|unit| unit as u16)).collect();
                self.held = units.pop_if(|last| (0xd800..0xdc00).contains(last));
                String::from_utf16_lossy(&units)
            };
            self.ready = Cursor::new(text.into_bytes());
        }
        self.ready.read(buffer)
    }
}

/// The first bytes of a stream, and the stream with those put back.
pub fn peek(mut bytes: Bytes<'_>, length: u64) -> io::Result<(Vec<u8>, Bytes<'_>)> {
    let mut head = Vec::new();
    // Damage this early comes up again at the same place, after the bytes before it have been used.
    let failure = bytes.by_ref().take(length).read_to_end(&mut head).err();
    Ok(match failure {
        Some(error) if head.is_empty() => return Err(error),
        Some(error) => (head.clone(), Box::new(Cursor::new(head).chain(Failing(error)))),
        None => (head.clone(), Box::new(Cursor::new(head).chain(bytes))),
    })
}

struct Failing(io::Error);

impl Read for Failing {
    fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
        Err(io::Error::new(self.0.kind(), self.0.to_string()))
    }
}

/// Unpacks and decodes by content, never by the file's name.
pub fn open<'a>(bytes: Bytes<'a>, progress: &'a Progress) -> io::Result<Bytes<'a>> {
    let (mut head, mut bytes) = peek(Box::new(Counted(bytes, progress)), 8)?;
    if head.starts_with(&[0x1f, 0x8b]) {
        let decoder = flate2::read::MultiGzDecoder::new(bytes);
        (head, bytes) = peek(Box::new(Unpacked { decoder, progress, length: 0 }), 8)?;
    }
    let (width, big_endian) = match head[..] {
        [0xff, 0xfe, 0, 0, ..] | [9..=126, 0, 0, 0, 9..=126, 0, 0, 0] => (4, false),
        [0, 0, 0xfe, 0xff, ..] | [0, 0, 0, 9..=126, 0, 0, 0, 9..=126] => (4, true),
        [0xff, 0xfe, ..] | [9..=126, 0, 9..=126, 0, ..] => (2, false),
        [0xfe, 0xff, ..] | [0, 9..=126, 0, 9..=126, ..] => (2, true),
        _ => return Ok(bytes),
    };
    Ok(Box::new(Narrowed { wide: bytes, width, big_endian, held: None, ready: Cursor::default() }))
}

/// The text of a small file that is already in memory.
pub fn text_of(bytes: &[u8]) -> io::Result<Vec<u8>> {
    let mut text = Vec::new();
    open(Box::new(bytes), &Progress::default())?.take(RATIO_APPLIES_FROM * 2).read_to_end(&mut text)?;
    Ok(text)
}
