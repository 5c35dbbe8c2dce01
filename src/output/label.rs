//! Text to go on a picture, and its glyphs.

use std::sync::LazyLock;

use ab_glyph::{Font, FontRef, GlyphId, PxScaleFont, ScaleFont};
use glam::DVec2;

use super::Srgba;

/// Text is drawn by whoever shows the picture.
#[derive(Clone, Debug, PartialEq)]
pub struct Label {
    /// The middle of the text, in pixels.
    pub centre: DVec2,
    pub text: String,
    pub colour: Srgba,
    /// In pixels.
    pub height: f64,
}

/// The second has the arrows and mathematical signs that the first lacks.
static FONTS: LazyLock<Vec<FontRef<'static>>> = LazyLock::new(|| {
    let files = [epaint_default_fonts::UBUNTU_LIGHT, epaint_default_fonts::HACK_REGULAR];
    files.into_iter().flat_map(FontRef::try_from_slice).collect()
});

pub(super) struct Glyph {
    pub font: PxScaleFont<&'static FontRef<'static>>,
    pub id: GlyphId,
    /// In pixels.
    pub advance: f64,
}

/// The glyph of each character, for text with an em of `height`.
pub(super) fn glyphs(text: &str, height: f64) -> impl Iterator<Item = Glyph> {
    text.chars().filter_map(move |character| {
        let font = FONTS.iter().find(|font| font.glyph_id(character).0 != 0).or(FONTS.first())?;
        let font = font.as_scaled(height as f32 * font.height_unscaled() / font.units_per_em()?);
        let id = font.glyph_id(character);
        Some(Glyph { font, id, advance: f64::from(font.h_advance(id)) })
    })
}

pub fn text_width(text: &str, height: f64) -> f64 {
    glyphs(text, height).map(|glyph| glyph.advance).sum()
}
