//! sRGB colours and their linear values.

use std::str::FromStr;
use std::sync::LazyLock;

use glam::Vec3;
use serde::{Deserialize, Serialize};

pub fn linear_from_srgb(value: f32) -> f32 {
    if value <= 0.04045 { value / 12.92 } else { ((value + 0.055) / 1.055).powf(2.4) }
}

pub fn srgb_from_linear(value: f32) -> f32 {
    if value <= 0.003_130_8 { value * 12.92 } else { 1.055 * value.powf(1.0 / 2.4) - 0.055 }
}

/// Fine enough that every sRGB byte survives the round trip.
const LINEAR_STEPS: usize = 8192;

pub static LINEAR_OF_BYTE: LazyLock<[f32; 256]> =
    LazyLock::new(|| std::array::from_fn(|byte| linear_from_srgb(byte as f32 / 255.0)));
static BYTE_OF_LINEAR: LazyLock<[u8; LINEAR_STEPS + 1]> = LazyLock::new(|| {
    std::array::from_fn(|step| (srgb_from_linear(step as f32 / LINEAR_STEPS as f32) * 255.0 + 0.5) as u8)
});

pub fn byte_of_linear(value: f32) -> u8 {
    BYTE_OF_LINEAR[((value * LINEAR_STEPS as f32 + 0.5) as usize).min(LINEAR_STEPS)]
}

/// Red, green and blue in sRGB, written as `RRGGBB`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct Colour(pub [u8; 3]);

impl Colour {
    pub(crate) const WHITE: Self = Self([255; 3]);

    pub(crate) const fn hex(rgb: u32) -> Self {
        Self([(rgb >> 16) as u8, (rgb >> 8) as u8, rgb as u8])
    }

    pub(crate) fn linear(self) -> Vec3 {
        self.0.map(|channel| linear_from_srgb(f32::from(channel) / 255.0)).into()
    }
}

impl FromStr for Colour {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let digits = text.strip_prefix('#').unwrap_or(text);
        match u32::from_str_radix(digits, 16) {
            Ok(rgb) if digits.len() == 6 && !digits.starts_with('+') => Ok(Self::hex(rgb)),
            _ => Err("expected six hexadecimal digits, as in 1e90ff".to_owned()),
        }
    }
}

impl TryFrom<String> for Colour {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        text.parse()
    }
}

impl From<Colour> for String {
    fn from(Colour([red, green, blue]): Colour) -> Self {
        format!("{red:02x}{green:02x}{blue:02x}")
    }
}
