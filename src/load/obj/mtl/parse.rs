//! Reading an MTL file, by tidying its text until tobj takes it.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use super::map_statement::MapKind;
use crate::load::obj::lines;
use crate::load::warning::{Warnings, quote};
use crate::load::words::split_word;
use crate::load::{WarningKind, names, number};

/// A material as tobj read it, with what tobj does not keep.
pub struct Definition {
    pub parsed: tobj::Material,
    pub name: Vec<u8>,
    pub library: PathBuf,
    pub line: usize,
    pub is_from_blender: bool,
    maps: HashMap<MapKind, MapSource>,
}

/// What follows the keyword of a texture statement, in its original bytes.
pub struct MapSource {
    pub text: Vec<u8>,
    pub line: usize,
}

impl Definition {
    fn new(name: &[u8], library: &Path, line: usize) -> Self {
        Self {
            parsed: Default::default(),
            name: name.to_vec(),
            library: library.to_owned(),
            line,
            is_from_blender: false,
            maps: HashMap::new(),
        }
    }

    pub fn from_tobj(parsed: tobj::Material, library: &Path) -> Self {
        let mut definition = Self::new(parsed.name.as_bytes(), library, 0);
        for kind in MapKind::ALL {
            let text = match kind {
                MapKind::Diffuse => parsed.diffuse_texture.as_ref(),
                MapKind::Ambient => parsed.ambient_texture.as_ref(),
                MapKind::Specular => parsed.specular_texture.as_ref(),
                MapKind::Alpha => parsed.dissolve_texture.as_ref(),
                MapKind::Bump => parsed.normal_texture.as_ref(),
                MapKind::Emissive | MapKind::Normal | MapKind::Roughness | MapKind::Metallic => {
                    parsed.unknown_param.get(kind.keyword())
                }
            };
            if let Some(text) = text {
                definition.maps.insert(kind, MapSource { text: text.clone().into_bytes(), line: 0 });
            }
        }
        definition.parsed = parsed;
        definition
    }

    /// A normal map takes the place of a bump map, and a diffuse map that of an ambient one.
    pub fn map(&self, kind: MapKind) -> Option<&MapSource> {
        if kind == MapKind::Bump && self.maps.contains_key(&MapKind::Normal) {
            return None;
        }
        if kind == MapKind::Ambient && self.maps.contains_key(&MapKind::Diffuse) {
            return None;
        }
        self.maps.get(&kind)
    }
}

/// A statement that affects the picture. The strings are tobj's spellings.
#[derive(Clone, Copy)]
enum Keyword {
    Colour(&'static str),
    Number(&'static str),
    Illum,
    Map(MapKind),
}

impl Keyword {
    fn parse(word: &[u8]) -> Option<Self> {
        Some(match &word.to_ascii_lowercase()[..] {
            b"ka" => Self::Colour("Ka"),
            b"kd" => Self::Colour("Kd"),
            b"ks" => Self::Colour("Ks"),
            b"ke" => Self::Colour("Ke"),
            b"ns" => Self::Number("Ns"),
            b"d" => Self::Number("d"),
            b"tr" => Self::Number("Tr"),
            b"ni" => Self::Number("Ni"),
            b"pr" => Self::Number("Pr"),
            b"pm" => Self::Number("Pm"),
            b"ps" => Self::Number("Ps"),
            b"pc" => Self::Number("Pc"),
            b"pcr" => Self::Number("Pcr"),
            b"illum" => Self::Illum,
            b"map_kd" => Self::Map(MapKind::Diffuse),
            b"map_ka" => Self::Map(MapKind::Ambient),
            b"map_ks" => Self::Map(MapKind::Specular),
            b"map_ke" | b"map_emissive" => Self::Map(MapKind::Emissive),
            b"map_d" | b"map_opacity" => Self::Map(MapKind::Alpha),
            b"bump" | b"map_bump" => Self::Map(MapKind::Bump),
            b"norm" | b"map_norm" | b"map_normal" | b"map_kn" => Self::Map(MapKind::Normal),
            b"map_pr" => Self::Map(MapKind::Roughness),
            b"map_pm" => Self::Map(MapKind::Metallic),
            _ => return None,
        })
    }

    fn spelling(self) -> &'static str {
        match self {
            Self::Colour(spelling) | Self::Number(spelling) => spelling,
            Self::Illum => "illum",
            Self::Map(kind) => kind.keyword(),
        }
    }

    /// The value as tobj takes it, or `None` if it is not usable.
    fn tidy_value(self, text: &[u8]) -> Option<String> {
        match (self, numbers(text).as_deref()) {
            (Self::Map(_), _) => Some(text.escape_ascii().to_string()),
            (Self::Colour(_), Some([grey])) => Some(format!("{grey} {grey} {grey}")),
            (Self::Colour(_), Some([red, green, blue])) => Some(format!("{red} {green} {blue}")),
            (Self::Number(_), Some([value, ..])) => Some(value.to_string()),
            (Self::Illum, Some([model, ..])) => Some((model.abs() as u8).to_string()),
            _ => None,
        }
    }
}

fn numbers(text: &[u8]) -> Option<Vec<f32>> {
    let words = lines::items(text).filter(|word| !matches!(*word, b"xyz" | b"-halo"));
    words.take(3).map(number::finite_f32).collect()
}

/// Blender begins with `# Blender MTL File`, `# Blender3D MTL File` or `# Blender 4.5.0 MTL File`.
fn has_blender_header(text: &[u8]) -> bool {
    let text = text.strip_prefix("\u{feff}".as_bytes()).unwrap_or(text).trim_ascii_start();
    let first_line = text.split(|byte| matches!(byte, b'\n' | b'\r')).next().unwrap_or_default();
    let Some(comment) = first_line.strip_prefix(b"#") else { return false };
    let comment = String::from_utf8_lossy(comment.trim_ascii()).to_ascii_lowercase();
    comment.starts_with("blender") && comment.contains("mtl file")
}

pub fn parse_library(mut text: &[u8], library: &Path, warnings: &mut Warnings) -> Vec<Definition> {
    let is_from_blender = has_blender_header(text);
    let mut definitions: Vec<Definition> = Vec::new();
    let mut tidy = String::new();
    let mut next_line = 1;
    while !text.is_empty() {
        let statement = lines::statement(text);
        let line = next_line;
        text = &text[statement.length..];
        next_line += statement.line_count;

        let (word, rest) = split_word(&statement.text);
        if word.eq_ignore_ascii_case(b"newmtl") {
            // tobj would trim, merge or refuse some names, so it only gets a number.
            tidy += &format!("newmtl {}\n", definitions.len());
            definitions.push(Definition { is_from_blender, ..Definition::new(rest, library, line) });
        }
        let Some(keyword) = Keyword::parse(word) else { continue };
        let Some(definition) = definitions.last_mut() else { continue };
        if let Keyword::Map(kind) = keyword {
            if names::before_comment(rest).is_empty() {
                continue;
            }
            definition.maps.insert(kind, MapSource { text: rest.to_vec(), line });
        }
        match keyword.tidy_value(rest) {
            Some(value) => tidy += &format!("{} {value}\n", keyword.spelling()),
            None => {
                let message = format!("{} {} is not a usable value; ignored", keyword.spelling(), quote(rest));
                warnings.list(WarningKind::MaterialValue, library, line, message);
            }
        }
    }
    match tobj::load_mtl_buf(&mut tidy.as_bytes()) {
        Ok((materials, _)) => {
            for (definition, parsed) in definitions.iter_mut().zip(materials) {
                definition.parsed = parsed;
            }
        }
        Err(error) => {
            let message = format!("the materials could not be read: {error}");
            warnings.list(WarningKind::MalformedLibrary, library, 1, message);
        }
    }
    definitions
}
