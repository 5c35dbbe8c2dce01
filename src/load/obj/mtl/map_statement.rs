//! MTL's texture statements: their kinds and their options.

use glam::Vec2;

use super::textures::TextureRole;
use crate::load::number;
use crate::load::words::{offset_in, split_word};
use crate::scene::TextureSlot;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum MapKind {
    Diffuse,
    /// Only ever stands in for a diffuse map.
    Ambient,
    Specular,
    Emissive,
    Alpha,
    Bump,
    Normal,
    Roughness,
    Metallic,
}

impl MapKind {
    pub const ALL: [Self; 9] = [
        Self::Diffuse,
        Self::Ambient,
        Self::Specular,
        Self::Emissive,
        Self::Alpha,
        Self::Bump,
        Self::Normal,
        Self::Roughness,
        Self::Metallic,
    ];

    /// As tobj spells it.
    pub fn keyword(self) -> &'static str {
        match self {
            Self::Diffuse => "map_Kd",
            Self::Ambient => "map_Ka",
            Self::Specular => "map_Ks",
            Self::Emissive => "map_Ke",
            Self::Alpha => "map_d",
            Self::Bump => "bump",
            Self::Normal => "norm",
            Self::Roughness => "map_Pr",
            Self::Metallic => "map_Pm",
        }
    }

    pub fn slot(self) -> TextureSlot {
        match self {
            Self::Diffuse | Self::Ambient => TextureSlot::BaseColour,
            Self::Specular => TextureSlot::Specular,
            Self::Emissive => TextureSlot::Emissive,
            Self::Alpha => TextureSlot::Alpha,
            Self::Bump | Self::Normal => TextureSlot::Normal,
            Self::Roughness => TextureSlot::Roughness,
            Self::Metallic => TextureSlot::Metallic,
        }
    }

    pub fn role(self) -> TextureRole {
        match self {
            Self::Diffuse | Self::Ambient | Self::Specular | Self::Emissive => TextureRole::Colour,
            Self::Alpha => TextureRole::Alpha,
            Self::Bump => TextureRole::Bump,
            Self::Normal | Self::Roughness | Self::Metallic => TextureRole::Numbers,
        }
    }
}

#[derive(Debug, PartialEq)]
pub struct MapStatement {
    pub file: Vec<u8>,
    pub scale: Vec2,
    pub offset: Vec2,
    pub clamp: bool,
    pub bump_multiplier: f32,
}

impl MapStatement {
    /// Options may come before or after the file's name, which may hold spaces.
    pub fn parse(text: &[u8]) -> Self {
        let mut map =
            Self { file: Vec::new(), scale: Vec2::ONE, offset: Vec2::ZERO, clamp: false, bump_multiplier: 1.0 };
        let mut name_start = None;
        let mut name_end = 0;
        let mut rest = text;
        while !rest.is_empty() {
            if let Some(after) = map.take_option(rest) {
                rest = after;
                continue;
            }
            let (word, after) = split_word(rest);
            let starts_comment = word == b"#" && name_start.is_some();
            if word.is_empty() || starts_comment {
                break;
            }
            let start = offset_in(text, word);
            name_start = name_start.or(Some(start));
            name_end = start + word.len();
            rest = after;
        }
        map.file = text[name_start.unwrap_or(0)..name_end].to_vec();
        map
    }

    /// Reads one option from the start of `text`, and gives what follows it.
    fn take_option<'a>(&mut self, text: &'a [u8]) -> Option<&'a [u8]> {
        let (option, rest) = split_word(text);
        let option = option.strip_prefix(b"-")?.to_ascii_lowercase();
        let most_numbers = match &option[..] {
            b"s" | b"o" | b"t" => 3,
            b"mm" => 2,
            b"bm" | b"boost" | b"texres" => 1,
            b"clamp" | b"blendu" | b"blendv" | b"cc" | b"imfchan" | b"type" | b"colorspace" => {
                let (value, rest) = split_word(rest);
                self.clamp |= option == b"clamp" && matches!(&value.to_ascii_lowercase()[..], b"on" | b"1" | b"true");
                return Some(rest);
            }
            _ => return None,
        };
        let (values, rest) = take_numbers(rest, most_numbers);
        let first = *values.first()?;
        let second = values.get(1).copied();
        match &option[..] {
            b"s" => self.scale = Vec2::new(first, second.unwrap_or(1.0)),
            b"o" => self.offset = Vec2::new(first, second.unwrap_or(0.0)),
            b"bm" => self.bump_multiplier = first,
            _ => {}
        }
        Some(rest)
    }
}

/// Up to `most` numbers from the start of `text`, and what follows them.
fn take_numbers(mut text: &[u8], most: usize) -> (Vec<f32>, &[u8]) {
    let mut values = Vec::new();
    while values.len() < most {
        let (word, after) = split_word(text);
        let Some(value) = number::finite_f32(word) else { break };
        values.push(value);
        text = after;
    }
    (values, text)
}

#[cfg(test)]
mod tests {
    #[test]
    fn texture_options_may_stand_on_either_side_of_a_name_with_spaces() {
        let map = super::MapStatement::parse(b"-S 2 3 -o 0.5 -clamp ON -blendu off old 2 - wood.png -bm 0,5 # note");
        assert_eq!(
            (&map.file[..], map.scale.to_array(), map.offset.to_array()),
            (&b"old 2 - wood.png"[..], [2.0, 3.0], [0.5, 0.0])
        );
        assert_eq!((map.clamp, map.bump_multiplier), (true, 0.5));
    }
}
