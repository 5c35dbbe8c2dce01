//! The header, which declares each element and its properties.

use std::path::Path;

use super::scalar::{ByteOrder, Scalar};
use crate::load::scanner::Scanner;
use crate::load::warning::{Warnings, quote};
use crate::load::{LoadError, WarningKind, words};

/// Elements, properties and textures together.
const MOST_DECLARATIONS: usize = 4096;

#[derive(Clone, Copy, PartialEq)]
pub enum Encoding {
    Text,
    Binary(ByteOrder),
}

pub struct Header {
    pub encoding: Encoding,
    pub elements: Vec<Element>,
    pub textures: Vec<TextureName>,
}

/// From `comment TextureFile`.
pub struct TextureName {
    pub written: Vec<u8>,
    pub line: usize,
}

/// A table in the file. Names are in lower case.
pub struct Element {
    pub name: String,
    /// As stated, and so not to be trusted.
    pub count: u64,
    pub properties: Vec<Property>,
    pub line: usize,
}

pub struct Property {
    pub name: String,
    pub scalar: Scalar,
    /// The type of its length, if it is a list.
    pub length: Option<Scalar>,
}

impl Element {
    /// The place of the first of these names that is a single number here.
    pub fn scalar(&self, names: &[&str]) -> Option<usize> {
        names.iter().find_map(|name| self.find(name, false))
    }

    pub fn list(&self, names: &[&str]) -> Option<usize> {
        names.iter().find_map(|name| self.find(name, true))
    }

    /// The places of the first of these groups of names that is all here.
    pub fn group<const N: usize>(&self, groups: &[[&str; N]]) -> Option<[usize; N]> {
        groups.iter().find_map(|names| {
            let places: Vec<usize> = names.iter().filter_map(|name| self.find(name, false)).collect();
            places.try_into().ok()
        })
    }

    fn find(&self, name: &str, is_list: bool) -> Option<usize> {
        self.properties.iter().position(|property| property.name == name && property.length.is_some() == is_list)
    }

    /// The stated count, or as many rows as a file of this length could hold.
    pub fn likely_count(&self, file_length: u64) -> usize {
        self.count.min(file_length / self.properties.len().max(4) as u64) as usize
    }
}

/// Leaves the scanner on the line `end_header`.
pub fn parse(scanner: &mut Scanner<'_>, path: &Path, warnings: &mut Warnings) -> Result<Header, LoadError> {
    let mut encoding = None;
    let mut elements: Vec<Element> = Vec::new();
    let mut textures = Vec::new();
    let mut property_count = 0;
    while scanner.next_line() {
        let line = scanner.line();
        let error = |message: String| LoadError::at(path, line, message);
        let (keyword, rest) = words::split_word(scanner.rest());
        let is_end_in_two_words = lower(keyword) == "end" && lower(words::split_word(rest).0) == "header";
        let name = if is_end_in_two_words { "end_header".to_owned() } else { lower(keyword) };
        match name.as_str() {
            "ply" | "obj_info" => {}
            "format" => encoding = Some(parse_format(rest).map_err(error)?),
            "comment" => textures.extend(parse_texture(rest, line)),
            "element" => elements.push(parse_element(rest, line).map_err(error)?),
            "property" => {
                let element = elements.last_mut().ok_or_else(|| error("a property comes before any element".into()))?;
                element.properties.push(parse_property(rest).map_err(error)?);
                property_count += 1;
            }
            "end_header" | "endheader" => {
                let encoding = encoding.ok_or_else(|| error("the PLY header has no \"format\" line".into()))?;
                return Ok(Header { encoding, elements, textures });
            }
            _ if !keyword[0].is_ascii_alphabetic() && !elements.is_empty() => {
                return Err(error("the PLY header has no \"end_header\" before its data".into()));
            }
            _ => {
                let message = || format!("{} is no PLY keyword; the line is ignored", quote(keyword));
                warnings.add(WarningKind::UnknownStatement, line, message);
            }
        }
        if elements.len() + textures.len() + property_count > MOST_DECLARATIONS {
            let message = format!("the header is past the limit of {MOST_DECLARATIONS} declarations");
            return Err(LoadError::at(path, line, message));
        }
    }
    Err(LoadError::at(path, scanner.line(), "the file ends within its PLY header"))
}

fn lower(word: &[u8]) -> String {
    String::from_utf8_lossy(word).to_lowercase()
}

fn parse_format(text: &[u8]) -> Result<Encoding, String> {
    let (name, _) = words::split_word(text);
    match lower(name).as_str() {
        "ascii" => Ok(Encoding::Text),
        "binary_little_endian" => Ok(Encoding::Binary(ByteOrder::Little)),
        "binary_big_endian" => Ok(Encoding::Binary(ByteOrder::Big)),
        _ => Err(format!("the format {} is not ascii, binary_little_endian or binary_big_endian", quote(name))),
    }
}

fn parse_texture(comment: &[u8], line: usize) -> Option<TextureName> {
    let (key, name) = words::split_word(comment);
    let is_texture = lower(key).trim_end_matches(':') == "texturefile" && !name.is_empty();
    is_texture.then(|| TextureName { written: name.to_vec(), line })
}

fn parse_element(text: &[u8], line: usize) -> Result<Element, String> {
    let (name, rest) = words::split_word(text);
    let (written, _) = words::split_word(rest);
    let Ok(count) = lower(written).parse() else {
        return Err(format!("the count of element {} is {}, not a whole number", quote(name), quote(written)));
    };
    Ok(Element { name: lower(name), count, properties: Vec::new(), line })
}

fn parse_property(text: &[u8]) -> Result<Property, String> {
    let (first, after_first) = words::split_word(text);
    let mut length = None;
    let mut rest = text;
    if first.eq_ignore_ascii_case(b"list") {
        let (length_type, after) = words::split_word(after_first);
        length = Some(parse_type(length_type)?);
        rest = after;
    }
    let (scalar, rest) = words::split_word(rest);
    let (name, _) = words::split_word(rest);
    Ok(Property { name: lower(name), scalar: parse_type(scalar)?, length })
}

fn parse_type(word: &[u8]) -> Result<Scalar, String> {
    Scalar::named(&lower(word)).ok_or_else(|| format!("{} is no PLY type, so the data cannot be read", quote(word)))
}
