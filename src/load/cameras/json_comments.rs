//! Reading JSON that has comments, as Instant NGP allows.

use std::io::{self, Read};

#[derive(Clone, Copy)]
enum Place {
    Outside,
    InString,
    AfterBackslash,
    AfterSlash,
    InLineComment,
    InBlockComment,
    AfterStar,
}

/// Gives spaces in place of comments, so that lines keep their numbers.
pub struct WithoutComments<R> {
    reader: R,
    place: Place,
}

impl<R> WithoutComments<R> {
    pub fn new(reader: R) -> Self {
        Self { reader, place: Place::Outside }
    }
}

impl<R: Read> Read for WithoutComments<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.reader.read(buffer)?;
        for byte in &mut buffer[..length] {
            (self.place, *byte) = step(self.place, *byte);
        }
        Ok(length)
    }
}

/// Where a byte leads, and what is given for it.
fn step(place: Place, byte: u8) -> (Place, u8) {
    let blank = if byte == b'\n' { byte } else { b' ' };
    match (place, byte) {
        (Place::Outside, b'/') => (Place::AfterSlash, blank),
        (Place::Outside, b'"') | (Place::AfterBackslash, _) => (Place::InString, byte),
        (Place::InString, b'"') | (Place::Outside, _) | (Place::InLineComment, b'\n') => (Place::Outside, byte),
        (Place::InString, b'\\') => (Place::AfterBackslash, byte),
        (Place::InString, _) => (Place::InString, byte),
        (Place::AfterSlash, b'/') | (Place::InLineComment, _) => (Place::InLineComment, blank),
        (Place::AfterSlash, b'*') => (Place::InBlockComment, blank),
        // The parser refuses the lone slash.
        (Place::AfterSlash, _) => (Place::Outside, b'/'),
        (Place::AfterStar, b'/') => (Place::Outside, blank),
        (Place::InBlockComment | Place::AfterStar, b'*') => (Place::AfterStar, blank),
        (Place::InBlockComment | Place::AfterStar, _) => (Place::InBlockComment, blank),
    }
}
