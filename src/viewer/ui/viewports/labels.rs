//! Text over a viewport.

use egui::{Align2, Color32, Ui, vec2};

use super::area::Area;
use crate::output::Label;
use crate::viewer::ui::{theme, widgets};

const FONT_SIZE_PER_HEIGHT: f32 = 0.93;

/// Paints the labels that came with a picture.
pub fn paint(ui: &Ui, area: Area, labels: &[Label]) {
    let painter = ui.painter_at(area.rect());
    for label in labels {
        let at = area.position(label.centre);
        let size = label.height as f32 / area.pixels_per_point * FONT_SIZE_PER_HEIGHT;
        widgets::tag(&painter, at, Align2::CENTER_CENTER, label.text.clone(), size, theme::colour(label.colour));
    }
}

pub fn caption(ui: &Ui, area: Area, text: String, colour: Color32) {
    let rect = area.rect();
    widgets::tag(&ui.painter_at(rect), rect.min + vec2(10.0, 8.0), Align2::LEFT_TOP, text, 13.0, colour);
}
