//! Tidying MTL text until tobj takes it, and reading the options of a texture statement.

use std::collections::HashMap;
use std::fmt::Write;
use std::path::{Path, PathBuf};

use glam::Vec2;

use super::report::{Warnings, quote};
use super::{lines, names, number};

/// A material as tobj read it, with what tobj does not keep.
pub struct Definition {
    pub parsed: tobj::Material,
    pub name: Vec<u8>,
    pub library: PathBuf,
    pub line: usize,
    /// The line and the original bytes of each texture statement, by its tidy keyword.
    pub map_sources: HashMap<&'static str, (usize, Vec<u8>)>,
}

impl Definition {
    pub fn new(parsed: tobj::Material, library: &Path) -> Self {
        let name = parsed.name.clone().into_bytes();
        Self { parsed, name, library: library.to_owned(), line: 0, map_sources: HashMap::new() }
    }
}

enum Value {
    Colour,
    Number,
    Map,
}

/// tobj's spelling of a statement that affects the picture.
fn tidy_keyword(keyword: &[u8]) -> Option<(&'static str, Value)> {
    Some(match keyword {
        b"ka" => ("Ka", Value::Colour),
        b"kd" => ("Kd", Value::Colour),
        b"ks" => ("Ks", Value::Colour),
        b"ke" => ("Ke", Value::Colour),
        b"ns" => ("Ns", Value::Number),
        b"d" => ("d", Value::Number),
        b"tr" => ("Tr", Value::Number),
        b"illum" => ("illum", Value::Number),
        b"map_kd" => ("map_Kd", Value::Map),
        b"map_ks" => ("map_Ks", Value::Map),
        b"map_ke" | b"map_emissive" => ("map_Ke", Value::Map),
        b"map_d" | b"map_opacity" => ("map_d", Value::Map),
        b"bump" | b"map_bump" => ("bump", Value::Map),
        b"norm" | b"map_norm" | b"map_normal" | b"map_kn" => ("norm", Value::Map),
        _ => return None,
    })
}

fn numbers(text: &[u8]) -> Option<Vec<f32>> {
    let values = lines::items(text).filter(|word| !matches!(*word, b"xyz" | b"-halo"));
    values.take(3).map(|word| number::float(word).map(|value| value as f32).filter(|value| value.is_finite())).collect()
}

pub fn parse(mut text: &[u8], library: &Path, warnings: &mut Warnings) -> Vec<Definition> {
    let (mut definitions, mut tidy, mut next_line) = (Vec::<Definition>::new(), String::new(), 1);
    while !text.is_empty() {
        let (statement, taken, count) = lines::statement(text);
        let line = next_line;
        (text, next_line) = (&text[taken..], line + count);
        let (keyword, rest) = lines::split_word(&statement);
        let keyword = keyword.to_ascii_lowercase();
        if keyword == b"newmtl" {
            // tobj would trim, merge or refuse some names, so it only gets a number.
            let _ = writeln!(tidy, "newmtl {}", definitions.len());
            definitions.push(Definition { name: rest.to_vec(), line, ..Definition::new(Default::default(), library) });
        }
        let (Some((keyword, value)), Some(definition)) = (tidy_keyword(&keyword), definitions.last_mut()) else {
            continue;
        };
        let _ = match (value, numbers(rest).as_deref()) {
            (Value::Map, _) if names::before_comment(rest).is_empty() => Ok(()),
            (Value::Map, _) => {
                definition.map_sources.insert(keyword, (line, rest.to_vec()));
                writeln!(tidy, "{keyword} {}", rest.escape_ascii())
            }
            (Value::Colour, Some(&[grey])) => writeln!(tidy, "{keyword} {grey} {grey} {grey}"),
            (Value::Colour, Some(&[red, green, blue])) => writeln!(tidy, "{keyword} {red} {green} {blue}"),
            (Value::Number, Some(&[model, ..])) if keyword == "illum" => writeln!(tidy, "illum {}", model.abs() as u8),
            (Value::Number, Some(&[value, ..])) => writeln!(tidy, "{keyword} {value}"),
            _ => {
                warnings.list(
                    "MTL value",
                    library,
                    line,
                    format!("{keyword} {} is not a usable value; ignored", quote(rest)),
                );
                Ok(())
            }
        };
    }
    match tobj::load_mtl_buf(&mut tidy.as_bytes()) {
        Ok((materials, _)) => definitions.iter_mut().zip(materials).for_each(|(entry, parsed)| entry.parsed = parsed),
        Err(error) => warnings.list("MTL", library, 1, format!("the materials could not be read: {error}")),
    }
    definitions
}

#[derive(Debug, PartialEq)]
pub struct MapStatement {
    pub file: Vec<u8>,
    pub scale: Vec2,
    pub offset: Vec2,
    pub clamp: bool,
    pub bump: f32,
}

impl MapStatement {
    /// Options may come before or after the file's name, which may hold spaces.
    pub fn parse(text: &[u8]) -> Self {
        let mut map = Self { file: Vec::new(), scale: Vec2::ONE, offset: Vec2::ZERO, clamp: false, bump: 1.0 };
        let (mut rest, mut name_start) = (text, None);
        while !rest.is_empty() {
            if let Some(after) = map.take_option(rest) {
                rest = after;
                continue;
            }
            let (word, after) = lines::split_word(rest);
            let start = word.as_ptr().addr() - text.as_ptr().addr();
            if word.is_empty() || (word.starts_with(b"#") && name_start.is_some() && word.len() == 1) {
                break;
            }
            name_start = Some((name_start.map_or(start, |(first, _)| first), start + word.len()));
            rest = after;
        }
        map.file = name_start.map_or(Vec::new(), |(start, end)| text[start..end].to_vec());
        map
    }

    /// Reads one option from the start of `text`, and gives what follows it.
    fn take_option<'a>(&mut self, text: &'a [u8]) -> Option<&'a [u8]> {
        let (option, mut rest) = lines::split_word(text);
        let option = option.strip_prefix(b"-")?.to_ascii_lowercase();
        let most_numbers = match &option[..] {
            b"s" | b"o" | b"t" => 3,
            b"mm" => 2,
            b"bm" | b"boost" | b"texres" => 1,
            b"clamp" | b"blendu" | b"blendv" | b"cc" | b"imfchan" | b"type" | b"colorspace" => {
                let (value, rest) = lines::split_word(rest);
                self.clamp |= option == b"clamp" && matches!(&value.to_ascii_lowercase()[..], b"on" | b"1" | b"true");
                return Some(rest);
            }
            _ => return None,
        };
        let mut values = Vec::new();
        while let (word, after) = lines::split_word(rest)
            && let Some(value) = number::float(word).map(|value| value as f32).filter(|value| value.is_finite())
            && values.len() < most_numbers
        {
            values.push(value);
            rest = after;
        }
        let pair = |default: f32| Vec2::new(values[0], values.get(1).copied().unwrap_or(default));
        match (&option[..], values.first()) {
            (_, None) => return None,
            (b"s", _) => self.scale = pair(1.0),
            (b"o", _) => self.offset = pair(0.0),
            (b"bm", Some(&bump)) => self.bump = bump,
            _ => {}
        }
        Some(rest)
    }
}
