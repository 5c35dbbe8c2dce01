//! The stages in a row, over a slider that morphs between them.

use egui::{Align2, FontId, Rect, Sense, Ui, pos2, vec2};

use super::Inspector;
use crate::choice::Choice;
use crate::inspect::Step;
use crate::viewer::theme;

/// What happens on the way to each step after the first.
const OPERATIONS: [&str; 7] = ["× M", "× V", "× H", "× S", "× N", "÷ w", "× W"];

pub fn show(ui: &mut Ui, inspector: &mut Inspector, parallel: bool) {
    let (rect, _) = ui.allocate_exact_size(vec2(ui.available_width(), 44.0), Sense::hover());
    let half_width = (rect.width() / 19.0).clamp(14.0, 38.0);
    let (left, right, rail) = (rect.left() + half_width, rect.right() - half_width, rect.bottom() - 8.0);
    let x_of = |moment: f64| left + (right - left) * (moment / Step::LAST) as f32;

    let slider = ui.interact(
        Rect::from_x_y_ranges(rect.x_range(), rail - 9.0..=rail + 9.0),
        ui.scope_id().with("morph"),
        Sense::drag(),
    );
    if let Some(pointer) = slider.interact_pointer_pos() {
        let moment = (f64::from((pointer.x - left) / (right - left)) * Step::LAST).clamp(0.0, Step::LAST);
        inspector.observer.moment = if (moment - moment.round()).abs() < 0.04 { moment.round() } else { moment };
        inspector.morph = None;
    }
    let (moment, painter) = (inspector.observer.moment, ui.painter().clone());
    painter.line_segment([pos2(left, rail), pos2(right, rail)], (3.0, theme::FAINT.gamma_multiply(0.6)));
    painter.line_segment([pos2(left, rail), pos2(x_of(moment), rail)], (3.0, theme::ACCENT));
    for (index, &step) in Step::ALL.iter().enumerate() {
        let (x, current) = (x_of(step.moment()), step == Step::nearest(moment));
        let size = if step.is_stage() { vec2(half_width * 2.0, 24.0) } else { vec2(half_width * 1.5, 20.0) };
        let pill = Rect::from_center_size(pos2(x, rect.top() + 13.0), size);
        let response = ui.interact(pill, ui.scope_id().with(step.name()), Sense::click());
        let fill = if current {
            theme::ACCENT
        } else {
            ui.style().interact(&response).bg_fill.gamma_multiply(if step.is_stage() { 1.0 } else { 0.5 })
        };
        painter.rect_filled(pill, 12.0, fill);
        let font = FontId::proportional((pill.width() * 0.26).min(if step.is_stage() { 14.5 } else { 12.5 }));
        painter.text(
            pill.center(),
            Align2::CENTER_CENTER,
            step.name(),
            font,
            if current { egui::Color32::BLACK } else { theme::TEXT },
        );
        painter.circle_filled(pos2(x, rail), 3.5, if step.moment() <= moment { theme::ACCENT } else { theme::FAINT });
        if let Some(operation) = OPERATIONS.get(index).filter(|_| rect.width() > 830.0) {
            let under_way = moment.floor() == step.moment() && moment.fract() > 0.0;
            let at = pos2(x_of(step.moment() + 0.5), pill.center().y);
            painter.text(
                at,
                Align2::CENTER_CENTER,
                operation,
                FontId::proportional(12.5),
                if under_way { theme::ACCENT } else { theme::DIM },
            );
        }
        if response.clicked() {
            inspector.go_to(step);
        }
    }
    painter.circle(
        pos2(x_of(moment), rail),
        if slider.hovered() || slider.dragged() { 8.0 } else { 7.0 },
        theme::TEXT,
        (2.0, theme::ACCENT),
    );
    // Between two steps, it is the later one's operation that is being shown.
    let sentence = Step::nearest(moment.ceil()).sentence(parallel);
    ui.add(egui::Label::new(egui::RichText::new(sentence).size(15.0)).wrap());
}
