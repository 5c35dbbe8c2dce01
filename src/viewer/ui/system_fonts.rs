//! The system's fonts, for characters that the built-in ones lack. Nothing is read until such a character is shown.

use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::{Arc, OnceLock};

use ab_glyph::{Font, FontRef};
use egui::{FallbackRequest, FontData, FontInsert, FontProvider};

type Coverage = &'static [RangeInclusive<u32>];

const HAN_AND_KANA: Coverage = &[0x2e80..=0x9fff, 0xf900..=0xfaff, 0xff00..=0xffef];
const HANGUL: Coverage = &[0x1100..=0x11ff, 0x3130..=0x318f, 0xac00..=0xd7ff];
const ARABIC: Coverage = &[0x600..=0x8ff, 0xfb50..=0xfeff];
const INDIC: Coverage = &[0x900..=0xdff];
const THAI: Coverage = &[0xe00..=0xeff];
const ANY: Coverage = &[0..=char::MAX as u32];

/// The fonts that come with the system, the likeliest first, and what each is worth opening for.
const WINDOWS_FONTS: &[(&str, Coverage)] = &[
    ("msyh.ttc", HAN_AND_KANA),
    ("YuGothR.ttc", HAN_AND_KANA),
    ("msjh.ttc", HAN_AND_KANA),
    ("msgothic.ttc", HAN_AND_KANA),
    ("simsun.ttc", HAN_AND_KANA),
    ("malgun.ttf", HANGUL),
    ("Nirmala.ttc", INDIC),
    ("Nirmala.ttf", INDIC),
    ("LeelawUI.ttf", THAI),
    ("segoeui.ttf", ANY),
    ("arial.ttf", ANY),
    ("seguisym.ttf", ANY),
];
const MACOS_FONTS: &[(&str, Coverage)] = &[
    ("Hiragino Sans GB.ttc", HAN_AND_KANA),
    ("STHeiti Light.ttc", HAN_AND_KANA),
    ("AppleSDGothicNeo.ttc", HANGUL),
    ("GeezaPro.ttc", ARABIC),
    ("Supplemental/Arial Unicode.ttf", ANY),
];

#[derive(Default)]
pub struct SystemFonts {
    faces: OnceLock<Vec<Face>>,
}

impl FontProvider for SystemFonts {
    fn font_for(&self, request: &FallbackRequest<'_>) -> Option<FontInsert> {
        let character = request.cluster.chars().next()?;
        self.faces.get_or_init(list_faces).iter().find_map(|face| face.font_with(character))
    }
}

struct Face {
    path: PathBuf,
    /// Its place in a collection.
    index: u32,
    coverage: Vec<RangeInclusive<u32>>,
    /// `None` within where the file cannot be read.
    bytes: OnceLock<Option<Arc<Vec<u8>>>>,
}

impl Face {
    fn font_with(&self, character: char) -> Option<FontInsert> {
        if !self.coverage.iter().any(|range| range.contains(&character.into())) {
            return None;
        }
        let bytes = self.bytes.get_or_init(|| std::fs::read(&self.path).ok().map(Arc::new)).clone()?;
        let glyph = FontRef::try_from_slice_and_index(&bytes, self.index).ok()?.glyph_id(character);
        if glyph.0 == 0 {
            return None;
        }
        let name = format!("{} {}", self.path.display(), self.index);
        Some(FontInsert::new(&name, FontData::from_blob(bytes, self.index), Vec::new()))
    }
}

fn list_faces() -> Vec<Face> {
    if cfg!(windows) {
        let windows = std::env::var_os("SystemRoot").unwrap_or_else(|| r"C:\Windows".into());
        known_faces(&Path::new(&windows).join("Fonts"), WINDOWS_FONTS)
    } else if cfg!(target_os = "macos") {
        known_faces(Path::new("/System/Library/Fonts"), MACOS_FONTS)
    } else {
        fontconfig_faces()
    }
}

fn known_faces(folder: &Path, fonts: &[(&str, Coverage)]) -> Vec<Face> {
    let face = |&(name, coverage): &(&str, Coverage)| Face {
        path: folder.join(name),
        index: 0,
        coverage: coverage.to_vec(),
        bytes: OnceLock::new(),
    };
    fonts.iter().map(face).collect()
}

/// One question gives every useful font, in the order that suits the user's language.
fn fontconfig_faces() -> Vec<Face> {
    let arguments = ["--sort", "--format", "%{index}\t%{charset}\t%{file}\n", "sans-serif"];
    match Command::new("fc-match").args(arguments).output() {
        Ok(output) => String::from_utf8_lossy(&output.stdout).lines().filter_map(parse_face).collect(),
        Err(error) => {
            log::warn!("the system's fonts cannot be listed: fc-match: {error}");
            Vec::new()
        }
    }
}

fn parse_face(line: &str) -> Option<Face> {
    let mut fields = line.splitn(3, '\t');
    // The upper half names an instance of a variable font.
    let index = fields.next()?.parse::<u32>().ok()? & 0xffff;
    let coverage = fields.next()?.split(' ').filter_map(parse_range).collect();
    Some(Face { path: fields.next()?.into(), index, coverage, bytes: OnceLock::new() })
}

/// Reads `20-7e` or `a0`.
fn parse_range(text: &str) -> Option<RangeInclusive<u32>> {
    let (first, last) = text.split_once('-').unwrap_or((text, text));
    Some(u32::from_str_radix(first, 16).ok()?..=u32::from_str_radix(last, 16).ok()?)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_font_is_read_only_for_a_character_that_it_covers_and_a_bad_one_is_passed_over() {
        let folder = tempfile::tempdir().unwrap();
        std::fs::write(folder.path().join("good.ttf"), epaint_default_fonts::HACK_REGULAR).unwrap();
        std::fs::write(folder.path().join("bad.ttf"), "no font").unwrap();
        let names = [("good.ttf", HANGUL), ("missing.ttf", ANY), ("bad.ttf", ANY), ("good.ttf", ANY)];
        let fonts = SystemFonts { faces: known_faces(folder.path(), &names).into() };
        let find = |cluster| fonts.font_for(&FallbackRequest { cluster, family: &egui::FontFamily::Proportional });
        assert!(find("→").unwrap().name.contains("good.ttf"));
        assert!(find("中").is_none());
        assert!(fonts.faces.get().unwrap()[0].bytes.get().is_none());
    }
}
