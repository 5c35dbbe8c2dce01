//! A graph of some value from the near plane to the far one.

use egui::{Align2, Color32, FontId, Pos2, Rect, Sense, Ui, Vec2, pos2, vec2};

use crate::render::AXIS_COLOURS;
use crate::text::figure;
use crate::viewer::ui::theme;
use crate::viewing::Frustum;

const SEGMENTS: u32 = 160;

pub struct DistancePlot {
    pub title: &'static str,
    pub frustum: Frustum,
    /// The nearest and farthest distances of the model.
    pub model: [f64; 2],
    /// The values at the bottom and at the top.
    pub range: [f64; 2],
}

impl DistancePlot {
    pub fn show(&self, ui: &mut Ui, size: Vec2, value_at: impl Fn(f64) -> f64, format: impl Fn(f64) -> String) {
        let (card, _) = ui.allocate_exact_size(size, Sense::hover());
        let painter = ui.painter_at(card);
        let Frustum { near, far, .. } = self.frustum;
        let [low, high] = self.range;
        let inner = Rect::from_min_max(card.min + vec2(42.0, 28.0), card.max - vec2(12.0, 22.0));
        let x_of = |distance: f64| inner.left() + inner.width() * ((distance - near) / (far - near)) as f32;
        let y_of = |value: f64| inner.bottom() - inner.height() * ((value - low) / (high - low)).clamp(0.0, 1.0) as f32;
        let text = |at: Pos2, anchor: Align2, text: &str, colour: Color32| {
            painter.text(at, anchor, text, FontId::proportional(11.5), colour);
        };

        painter.rect_filled(card, 5.0, theme::CARD);
        let title_at = card.min + vec2(10.0, 13.0);
        painter.text(title_at, Align2::LEFT_CENTER, self.title, FontId::proportional(13.0), theme::TEXT);

        let blue = theme::colour(AXIS_COLOURS[2]);
        let band_left = x_of(self.model[0]);
        let band_right = x_of(self.model[1]).max(band_left + 1.5);
        let band = Rect::from_x_y_ranges(band_left..=band_right, inner.y_range());
        painter.rect_filled(band, 0.0, blue.gamma_multiply(0.2));
        text(pos2(card.right() - 12.0, card.top() + 13.0), Align2::RIGHT_CENTER, "■ the model", blue);

        for value in [low, (low + high) / 2.0, high] {
            painter.hline(inner.x_range(), y_of(value), (1.0, theme::FAINT.gamma_multiply(0.6)));
            text(pos2(inner.left() - 5.0, y_of(value)), Align2::RIGHT_CENTER, &format(value), theme::DIM);
        }
        text(inner.left_bottom() + vec2(0.0, 4.0), Align2::LEFT_TOP, &format!("near {}", figure(near, 3)), theme::DIM);
        text(inner.right_bottom() + vec2(0.0, 4.0), Align2::RIGHT_TOP, &format!("far {}", figure(far, 3)), theme::DIM);

        let mut curve = Vec::new();
        for index in 0..=SEGMENTS {
            // The samples crowd toward the near plane, where the curve bends.
            let distance = near + (far - near) * (f64::from(index) / f64::from(SEGMENTS)).powi(3);
            curve.push(pos2(x_of(distance), y_of(value_at(distance))));
        }
        painter.line(curve, (2.0, theme::ACCENT));
    }
}
