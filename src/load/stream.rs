//! A file's bytes as a stream: counted for progress, and gunzipped if need be.

use std::io::{self, Cursor, Read};
use std::path::Path;

use flate2::read::MultiGzDecoder;

use super::Progress;

pub type Stream<'a> = Box<dyn Read + Send + 'a>;

/// How much of a file is looked at to tell what it is.
pub const HEAD_LENGTH: u64 = 2048;
const GZIP_SIGNATURE: [u8; 2] = [0x1f, 0x8b];
const MOST_UNPACKED: u64 = 16 << 30;
/// Real models pack about five to one. Far past that, a large file is a bomb, and is refused early.
const MOST_RATIO: u64 = 200;
const RATIO_APPLIES_FROM: u64 = 128 << 20;

/// A model file, ready for its reader.
pub struct Input<'a> {
    /// Names it in messages.
    pub path: &'a Path,
    /// All its bytes, gunzipped but not transcoded.
    pub stream: Stream<'a>,
    /// A copy of the first of them.
    pub head: Vec<u8>,
    /// Its size on disk, or 0 if that is not known.
    pub length: u64,
}

impl<'a> Input<'a> {
    pub fn open(stream: Stream<'a>, length: u64, path: &'a Path, progress: &'a Progress) -> io::Result<Self> {
        progress.start_file(length);
        let (head, stream) = peek(unpack(stream, progress)?, HEAD_LENGTH)?;
        Ok(Self { path, stream, head, length })
    }
}

/// Gunzips by content, never by the file's name.
pub fn unpack<'a>(stream: Stream<'a>, progress: &'a Progress) -> io::Result<Stream<'a>> {
    let counted = Box::new(CountingReader { stream, progress });
    let (head, stream) = peek(counted, GZIP_SIGNATURE.len() as u64)?;
    if head != GZIP_SIGNATURE {
        return Ok(stream);
    }
    Ok(Box::new(GzipReader { decoder: MultiGzDecoder::new(stream), progress, unpacked: 0 }))
}

/// The first bytes of a stream, and the stream with those put back.
pub fn peek(mut stream: Stream<'_>, length: u64) -> io::Result<(Vec<u8>, Stream<'_>)> {
    let mut head = Vec::new();
    let rest: Stream<'_> = match stream.by_ref().take(length).read_to_end(&mut head) {
        Ok(_) => stream,
        Err(error) if head.is_empty() => return Err(error),
        // The error comes up again at the same place, after the bytes before it have been used.
        Err(error) => Box::new(FailingReader(error)),
    };
    Ok((head.clone(), Box::new(Cursor::new(head).chain(rest))))
}

/// An error that says the file is past a limit, as opposed to damaged.
pub fn past_limit(message: String) -> io::Error {
    io::Error::new(io::ErrorKind::FileTooLarge, message)
}

struct CountingReader<'a> {
    stream: Stream<'a>,
    progress: &'a Progress,
}

impl Read for CountingReader<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.progress.is_cancelled() {
            return Err(io::Error::other("loading was cancelled"));
        }
        let length = self.stream.read(buffer)?;
        self.progress.advance(length);
        Ok(length)
    }
}

struct GzipReader<'a> {
    decoder: MultiGzDecoder<Stream<'a>>,
    progress: &'a Progress,
    unpacked: u64,
}

impl Read for GzipReader<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.decoder.read(buffer).map_err(explain_gzip_error)?;
        self.unpacked += length as u64;
        let allowed = (self.progress.bytes_read() * MOST_RATIO).clamp(RATIO_APPLIES_FROM, MOST_UNPACKED);
        if self.unpacked > allowed {
            let limit = format!("{} GiB, or {MOST_RATIO} times its packed size", MOST_UNPACKED >> 30);
            return Err(past_limit(format!("the unpacked size is past the limit of {limit}; unpack it first")));
        }
        Ok(length)
    }
}

fn explain_gzip_error(error: io::Error) -> io::Error {
    match error.kind() {
        io::ErrorKind::UnexpectedEof | io::ErrorKind::InvalidInput | io::ErrorKind::InvalidData => {
            io::Error::new(io::ErrorKind::InvalidData, format!("the gzip data is cut short or damaged: {error}"))
        }
        _ => error,
    }
}

struct FailingReader(io::Error);

impl Read for FailingReader {
    fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
        Err(io::Error::new(self.0.kind(), self.0.to_string()))
    }
}
