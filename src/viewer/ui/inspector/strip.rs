//! The stages in a row, over a slider that morphs between them.

use egui::{Align2, Color32, FontId, Rect, Sense, Ui, pos2, vec2};

use crate::choice::Choice;
use crate::inspect::Step;
use crate::viewer::state::tools::inspector::Inspector;
use crate::viewer::ui::theme;
use crate::viewing::DepthRange;

/// What happens on the way to each step after the first.
const OPERATIONS: [&str; 7] = ["× M", "× V", "× H", "× S", "× N", "÷ w", "× W"];
const ROOM_FOR_OPERATIONS: f32 = 1040.0;
/// The slider catches on a step when it is within this share of the way to the next.
const SNAP: f64 = 0.04;

pub fn show(ui: &mut Ui, inspector: &mut Inspector, parallel: bool, range: DepthRange) {
    let (rect, _) = ui.allocate_exact_size(vec2(ui.available_width(), 44.0), Sense::hover());
    let strip = Strip::new(rect);
    let grip = Rect::from_x_y_ranges(rect.x_range(), strip.rail_y - 9.0..=strip.rail_y + 9.0);
    let slider = ui.interact(grip, ui.scope_id().with("morph"), Sense::drag());
    if let Some(pointer) = slider.interact_pointer_pos() {
        inspector.scrub_to(strip.moment_at(pointer.x));
    }

    let moment = inspector.observer().moment;
    strip.rail(ui, moment);
    for (index, &step) in Step::ALL.iter().enumerate() {
        if strip.step_button(ui, step, moment) {
            inspector.morph_to(step);
        }
        if let Some(operation) = OPERATIONS.get(index)
            && rect.width() > ROOM_FOR_OPERATIONS
        {
            strip.operation(ui, operation, step, moment);
        }
    }
    let radius = if slider.hovered() || slider.dragged() { 8.0 } else { 7.0 };
    ui.painter().circle(pos2(strip.x_of(moment), strip.rail_y), radius, theme::TEXT, (2.0, theme::ACCENT));

    // Between two steps, it is the later one's operation that is being shown.
    let sentence = Step::nearest(moment.ceil()).caption(parallel, range);
    ui.add(egui::Label::new(egui::RichText::new(sentence).size(15.0)).wrap());
}

struct Strip {
    left: f32,
    right: f32,
    button_y: f32,
    rail_y: f32,
    button_half_width: f32,
}

impl Strip {
    fn new(rect: Rect) -> Self {
        let button_half_width = (rect.width() / 22.0).clamp(14.0, 38.0);
        Self {
            left: rect.left() + button_half_width,
            right: rect.right() - button_half_width,
            button_y: rect.top() + 13.0,
            rail_y: rect.bottom() - 8.0,
            button_half_width,
        }
    }

    fn x_of(&self, moment: f64) -> f32 {
        self.left + (self.right - self.left) * (moment / Step::LAST) as f32
    }

    fn moment_at(&self, x: f32) -> f64 {
        let share = f64::from((x - self.left) / (self.right - self.left));
        let moment = (share * Step::LAST).clamp(0.0, Step::LAST);
        if (moment - moment.round()).abs() < SNAP { moment.round() } else { moment }
    }

    fn rail(&self, ui: &Ui, moment: f64) {
        let up_to = |x: f32| [pos2(self.left, self.rail_y), pos2(x, self.rail_y)];
        ui.painter().line_segment(up_to(self.right), (3.0, theme::FAINT.gamma_multiply(0.6)));
        ui.painter().line_segment(up_to(self.x_of(moment)), (3.0, theme::ACCENT));
    }

    /// Gives whether it was clicked. The steps between two stages are smaller and fainter.
    fn step_button(&self, ui: &Ui, step: Step, moment: f64) -> bool {
        let x = self.x_of(step.moment());
        let current = step == Step::nearest(moment);
        let half_width = self.button_half_width;
        let size = if step.is_stage() { vec2(half_width * 2.0, 24.0) } else { vec2(half_width * 1.5, 20.0) };
        let rect = Rect::from_center_size(pos2(x, self.button_y), size);
        let response = ui.interact(rect, ui.scope_id().with(step.name()), Sense::click());

        let strength = if step.is_stage() { 1.0 } else { 0.5 };
        let resting_fill = ui.style().interact(&response).bg_fill.gamma_multiply(strength);
        let largest_font = if step.is_stage() { 14.5 } else { 12.5 };
        let font = FontId::proportional((rect.width() * 0.22).min(largest_font));
        let text_colour = if current { Color32::BLACK } else { theme::TEXT };
        let dot_colour = if step.moment() <= moment { theme::ACCENT } else { theme::FAINT };
        let painter = ui.painter();
        painter.rect_filled(rect, 12.0, if current { theme::ACCENT } else { resting_fill });
        painter.text(rect.center(), Align2::CENTER_CENTER, step.name(), font, text_colour);
        painter.circle_filled(pos2(x, self.rail_y), 3.5, dot_colour);
        response.clicked()
    }

    fn operation(&self, ui: &Ui, text: &str, after: Step, moment: f64) {
        let under_way = moment.floor() == after.moment() && moment.fract() > 0.0;
        let colour = if under_way { theme::ACCENT } else { theme::DIM };
        let at = pos2(self.x_of(after.moment() + 0.5), self.button_y);
        ui.painter().text(at, Align2::CENTER_CENTER, text, FontId::proportional(12.5), colour);
    }
}
