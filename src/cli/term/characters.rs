//! Turning the renderer's pixels into terminal characters.

use std::fmt::Write;

use glam::{UVec2, Vec2, uvec2};

use crate::output::Image;

#[derive(Clone, Copy, PartialEq)]
pub enum Style {
    /// Two pixels to a character, in 24-bit colour or else the 256-colour palette.
    Blocks { true_colour: bool },
    /// A white wire frame on black, as plain characters.
    Ascii,
}

impl Style {
    /// The pixels drawn for each character, which is about twice as tall as it is wide.
    pub fn cell(self) -> UVec2 {
        if self == Self::Ascii { uvec2(4, 8) } else { uvec2(1, 2) }
    }

    pub fn rows(self, image: &Image) -> Vec<String> {
        let size = UVec2::from(image.size());
        match self {
            Self::Ascii => strokes(size, |pixel| image.pixel(pixel.x, pixel.y)[1] > 60),
            Self::Blocks { true_colour } => {
                (0..size.y / self.cell().y).map(|y| blocks(image, y, true_colour)).collect()
            }
        }
    }
}

/// Rows of characters that follow the lit pixels of a picture.
pub fn strokes(size: UVec2, is_lit: impl Fn(UVec2) -> bool) -> Vec<String> {
    let cell = Style::Ascii.cell();
    let cells = size / cell;
    let row = |y: u32| (0..cells.x).map(|x| stroke(&is_lit, uvec2(x, y) * cell)).collect::<String>();
    (0..cells.y).map(|y| row(y).trim_end().to_owned()).collect()
}

/// Whether so many lines share their cells that they cannot be followed.
pub fn is_crowded(rows: &[String]) -> bool {
    const MOST_FILLED: f64 = 0.1;
    const MOST_CROSSED: f64 = 0.5;
    let marks = || rows.iter().flat_map(|row| row.chars()).filter(|&mark| mark != ' ');
    let share = |wanted: &str| marks().filter(|&mark| wanted.contains(mark)).count() as f64 / marks().count() as f64;
    share("#") > MOST_FILLED || share("#+") > MOST_CROSSED
}

fn colour_code([red, green, blue, _]: [u8; 4], true_colour: bool) -> String {
    if true_colour {
        return format!("2;{red};{green};{blue}");
    }
    let least = red.min(green).min(blue);
    let most = red.max(green).max(blue);
    let level = |value: u8| if value < 48 { 0 } else { (value.max(75) - 35) / 40 };
    // The grey ramp is much finer than the colour cube.
    let index = if most - least < 20 {
        232 + (green.saturating_sub(3) / 10).min(23)
    } else {
        16 + 36 * level(red) + 6 * level(green) + level(blue)
    };
    format!("5;{index}")
}

fn blocks(image: &Image, row: u32, true_colour: bool) -> String {
    const FOREGROUND: u8 = 38;
    const BACKGROUND: u8 = 48;
    let mut text = String::new();
    let mut current = [String::new(), String::new()];
    for x in 0..image.size()[0] {
        for (half, layer) in [(0, FOREGROUND), (1, BACKGROUND)] {
            let code = colour_code(image.pixel(x, row * 2 + half), true_colour);
            if current[half as usize] != code {
                let _ = write!(text, "\x1b[{layer};{code}m");
                current[half as usize] = code;
            }
        }
        text.push('▀');
    }
    text + "\x1b[0m"
}

/// The character that best follows the lines through one cell, judged by the spread of its lit pixels.
fn stroke(is_lit: impl Fn(UVec2) -> bool, corner: UVec2) -> char {
    let cell = Style::Ascii.cell();
    let pixels = (0..cell.y).flat_map(|y| (0..cell.x).map(move |x| uvec2(x, y)));
    let lit: Vec<Vec2> = pixels.filter(|&at| is_lit(corner + at)).map(|at| at.as_vec2()).collect();
    let mean = lit.iter().sum::<Vec2>() / lit.len() as f32;
    // The covariance of the lit pixels, whose principal axis is the line's direction.
    let mut variance = Vec2::ZERO;
    let mut covariance = 0.0;
    for &pixel in &lit {
        let offset = pixel - mean;
        variance += offset * offset;
        covariance += offset.x * offset.y;
    }
    let straightness = (variance.x - variance.y).hypot(2.0 * covariance) / variance.element_sum();
    // From the horizontal, with y down.
    let angle = (2.0 * covariance).atan2(variance.x - variance.y).to_degrees() / 2.0;
    match (lit.len(), angle.abs()) {
        (0..=1, _) => ' ',
        (22.., _) => '#',
        (6.., _) if straightness < 0.6 => '+',
        (2, _) | (_, ..30.0) if mean.y < 1.5 => '\'',
        (2, _) => '.',
        (_, ..30.0) if mean.y > 5.5 => '_',
        (_, ..30.0) => '-',
        (_, 75.0..) => '|',
        _ if angle > 0.0 => '\\',
        _ => '/',
    }
}
