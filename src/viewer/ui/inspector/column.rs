//! A column of figures whose decimal points line up.

use egui::{Align2, Color32, FontId, Painter, Pos2, vec2};

use crate::text::split_at_point;

/// Of a monospaced character, as a share of the font's size.
const CHARACTER_WIDTH: f32 = 0.61;

pub struct Column {
    font_size: f32,
    /// From the decimal point to the column's right side.
    fraction_width: f32,
}

impl Column {
    /// The font shrinks from `font_size` if the figures would not fit in `width`.
    pub fn new(figures: &[String], width: f32, font_size: f32) -> Self {
        let font_size = (width / Self::characters(figures) / CHARACTER_WIDTH).min(font_size);
        Self { font_size, fraction_width: longest_fraction(figures) as f32 * CHARACTER_WIDTH * font_size }
    }

    /// How many characters wide a column is, with one for the gap before it.
    pub fn characters(figures: &[String]) -> f32 {
        let whole = figures.iter().map(|figure| split_at_point(figure).0.len()).max().unwrap_or(0);
        (1 + whole + longest_fraction(figures)) as f32
    }

    /// `right` is the middle of the cell's right side.
    pub fn paint(&self, painter: &Painter, right: Pos2, figure: &str, colour: Color32) {
        let point = right - vec2(self.fraction_width, 0.0);
        let (whole, fraction) = split_at_point(figure);
        // The monospaced zero has a mark in it, and alone it looks like an eight.
        let font = if figure == "0" { FontId::proportional(self.font_size) } else { FontId::monospace(self.font_size) };
        painter.text(point, Align2::RIGHT_CENTER, whole, font.clone(), colour);
        painter.text(point, Align2::LEFT_CENTER, fraction, font, colour);
    }
}

fn longest_fraction(figures: &[String]) -> usize {
    figures.iter().map(|figure| split_at_point(figure).1.len()).max().unwrap_or(0)
}
