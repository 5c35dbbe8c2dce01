//! The sliders for the size of points and the width of lines.

use std::ops::RangeInclusive;

use egui::Ui;

use crate::scene::World;
use crate::settings::Picture;
use crate::viewer::ui::widgets;

/// In pixels.
const SIZES: RangeInclusive<f64> = 1.0..=32.0;

pub fn show(ui: &mut Ui, picture: &mut Picture, world: &World) {
    widgets::automatic(ui, "Line width", &mut picture.line_width, 1.0, SIZES);
    widgets::automatic(ui, "Point size", &mut picture.point_size, world.automatic_point_size(), SIZES);
}
