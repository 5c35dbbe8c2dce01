//! A file's bytes as a stream: counted for progress, and gunzipped if need be.

use std::io::{self, BufRead, BufReader, Cursor, Read};
use std::path::Path;

use flate2::bufread::GzDecoder;

use super::Progress;

pub type Stream<'a> = Box<dyn Read + Send + 'a>;

/// How much of a file is looked at to tell what it is.
pub const HEAD_LENGTH: u64 = 2048;
const GZIP_SIGNATURE: [u8; 2] = [0x1f, 0x8b];
const GZIP_BUFFER_BYTES: usize = 32 << 10;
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
    pub is_gzipped: bool,
}

impl<'a> Input<'a> {
    pub fn open(stream: Stream<'a>, length: u64, path: &'a Path, progress: &'a Progress) -> io::Result<Self> {
        progress.start_file(length);
        let (signature, stream) = peek(stream, GZIP_SIGNATURE.len() as u64)?;
        let (head, stream) = peek(unpack(stream, progress)?, HEAD_LENGTH)?;
        Ok(Self { path, stream, head, length, is_gzipped: is_gzip(&signature) })
    }

    /// For a file in an archive, which has no size on disk, and whose unpacking is the archive's to limit.
    pub fn of_unpacked(stream: Stream<'a>, path: &'a Path, progress: &'a Progress) -> io::Result<Self> {
        let (head, stream) = peek(Box::new(CountingReader { stream, progress }), HEAD_LENGTH)?;
        Ok(Self { path, stream, head, length: 0, is_gzipped: false })
    }
}

/// Gunzips by content, never by the file's name.
pub fn unpack<'a>(stream: Stream<'a>, progress: &'a Progress) -> io::Result<Stream<'a>> {
    let counted = Box::new(CountingReader { stream, progress });
    let (head, stream) = peek(counted, GZIP_SIGNATURE.len() as u64)?;
    if !is_gzip(&head) {
        return Ok(stream);
    }
    Ok(Box::new(LimitedReader { stream: gunzip(stream), progress, unpacked: 0 }))
}

pub fn is_gzip(head: &[u8]) -> bool {
    head.starts_with(&GZIP_SIGNATURE)
}

/// Sets no limit on the size of what comes out.
pub fn gunzip(stream: Stream<'_>) -> Stream<'_> {
    Box::new(GzipReader { member: Some(GzDecoder::new(BufReader::with_capacity(GZIP_BUFFER_BYTES, stream))) })
}

pub fn check_unpacked_size(unpacked: u64, packed: u64) -> io::Result<()> {
    if unpacked > packed.saturating_mul(MOST_RATIO).clamp(RATIO_APPLIES_FROM, MOST_UNPACKED) {
        let limit = format!("{} GiB, or {MOST_RATIO} times its packed size", MOST_UNPACKED >> 30);
        return Err(past_limit(format!("the unpacked size is past the limit of {limit}; unpack it first")));
    }
    Ok(())
}

/// All of a stream, unless it is longer than `limit` bytes.
pub fn read_up_to(stream: impl Read, limit: u64) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    stream.take(limit + 1).read_to_end(&mut bytes)?;
    if bytes.len() as u64 > limit {
        return Err(past_limit(format!("it is larger than the limit of {} MiB", limit >> 20)));
    }
    Ok(bytes)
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

struct LimitedReader<'a> {
    stream: Stream<'a>,
    progress: &'a Progress,
    unpacked: u64,
}

impl Read for LimitedReader<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.stream.read(buffer)?;
        self.unpacked += length as u64;
        check_unpacked_size(self.unpacked, self.progress.bytes_read())?;
        Ok(length)
    }
}

/// Reads one gzip member after another.
struct GzipReader<'a> {
    member: Option<GzDecoder<BufReader<Stream<'a>>>>,
}

impl Read for GzipReader<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(member) = &mut self.member {
            let length = member.read(buffer).map_err(explain_gzip_error)?;
            if length > 0 || buffer.is_empty() {
                return Ok(length);
            }
            let has_more = skip_padding(member.get_mut())?;
            let finished = self.member.take();
            if has_more {
                self.member = finished.map(|member| GzDecoder::new(member.into_inner()));
            }
        }
        Ok(0)
    }
}

/// Skips the zeros with which tapes and some servers fill a block, and says whether anything follows.
fn skip_padding(stream: &mut impl BufRead) -> io::Result<bool> {
    loop {
        let bytes = stream.fill_buf()?;
        let zeros = bytes.iter().take_while(|&&byte| byte == 0).count();
        if zeros == 0 {
            return Ok(!bytes.is_empty());
        }
        stream.consume(zeros);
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
