//! The colours of lines and text.

use bytemuck::{Pod, Zeroable};

use crate::settings::{Background, Colour};

/// sRGB and alpha.
#[derive(Clone, Copy, Debug, PartialEq, Pod, Zeroable)]
#[repr(transparent)]
pub struct Srgba(pub [u8; 4]);

impl Srgba {
    pub const fn hex(rgb: u32) -> Self {
        Self((rgb << 8 | 255).to_be_bytes())
    }

    pub fn faded(self, share: f64) -> Self {
        let [red, green, blue, alpha] = self.0;
        Self([red, green, blue, (f64::from(alpha) * share) as u8])
    }

    /// The colour behind a picture, for backing its labels.
    pub fn ground(background: Background) -> Self {
        match background {
            Background::Solid(Colour([red, green, blue])) => Self([red, green, blue, 255]),
            Background::Transparent => Self::contrasting(true),
        }
    }

    /// For text and thin lines on a light or a dark ground.
    pub fn contrasting(light_ground: bool) -> Self {
        Self::hex(if light_ground { 0x23272e } else { 0xe6e9ef })
    }
}
