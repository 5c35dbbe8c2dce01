//! The arrow by which the section plane is dragged.

use egui::{Color32, CursorIcon, Painter, Pos2, Shape, Ui, Vec2, vec2};

use super::area::Area;
use crate::render::SECTION_COLOUR;
use crate::viewer::state::tools::section_grip::SectionGrip;
use crate::viewer::ui::theme;

const LENGTH: f32 = 58.0;
/// Of each of the two arrows that stand in for a normal that points at the eye.
const END_ON_LENGTH: f32 = 28.0;
const HEAD_LENGTH: f32 = 15.0;
const HEAD_HALF_WIDTH: f32 = 7.0;
/// How near the arrow the pointer must be.
const REACH: f32 = 11.0;

#[derive(Clone, Copy)]
pub struct SectionHandle {
    pub grip: SectionGrip,
    pub area: Area,
}

impl SectionHandle {
    fn base(&self) -> Pos2 {
        self.area.position(self.grip.pixel())
    }

    /// From the base to each tip.
    fn arrows(&self) -> Vec<Vec2> {
        match self.grip.direction() {
            Some(direction) => vec![vec2(direction.x as f32, direction.y as f32) * LENGTH],
            None => vec![Vec2::UP * END_ON_LENGTH, Vec2::DOWN * END_ON_LENGTH],
        }
    }

    pub fn contains(&self, pointer: Pos2) -> bool {
        let offset = pointer - self.base();
        self.arrows().into_iter().any(|arrow| {
            let nearest = arrow * (offset.dot(arrow) / arrow.length_sq()).clamp(0.0, 1.0);
            (offset - nearest).length() <= REACH
        })
    }

    pub fn paint(&self, ui: &Ui, pointer: Option<Pos2>, held: bool) {
        let hovered = pointer.is_some_and(|pointer| self.contains(pointer));
        if held {
            ui.ctx().set_cursor_icon(CursorIcon::Grabbing);
        } else if hovered {
            ui.ctx().set_cursor_icon(CursorIcon::Grab);
        }
        // The cap behind it has the section's colour, so that is kept for the dot.
        let colour = if held || hovered { Color32::YELLOW } else { Color32::WHITE };
        let painter = ui.painter_at(self.area.rect());
        for arrow in self.arrows() {
            paint_arrow(&painter, self.base(), arrow, colour);
        }
        painter.circle(self.base(), 7.0, colour, (1.5, theme::DARK));
        painter.circle_filled(self.base(), 4.0, theme::colour(SECTION_COLOUR));
    }
}

fn paint_arrow(painter: &Painter, base: Pos2, arrow: Vec2, colour: Color32) {
    let tip = base + arrow;
    let neck = tip - arrow.normalized() * HEAD_LENGTH;
    let side = arrow.normalized().rot90() * HEAD_HALF_WIDTH;
    painter.line_segment([base, neck], (6.0, theme::DARK));
    painter.add(Shape::convex_polygon(vec![tip, neck - side, neck + side], colour, (1.5, theme::DARK)));
    painter.line_segment([base, neck.lerp(tip, 0.2)], (3.0, colour));
}
