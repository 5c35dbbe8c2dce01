//! The axes in a viewport's corner, whose six ends can be clicked.

use egui::{Align2, Color32, CursorIcon, FontId, Pos2, Ui, vec2};
use glam::DVec3;

use super::area::Area;
use crate::render::{AXIS_COLOURS, AXIS_NAMES, GIZMO_ARM, GIZMO_INSET, gizmo_arm};
use crate::viewer::ui::theme;
use crate::viewing::View;

const END_RADIUS: f32 = 8.5;
/// How near an end the pointer must be.
const END_REACH: f32 = 11.0;
const RADIUS: f32 = GIZMO_ARM as f32 + END_REACH;

struct End {
    axis: usize,
    direction: DVec3,
    at: Pos2,
    toward_eye: f64,
}

pub struct AxisGizmo {
    area: Area,
    centre: Pos2,
    /// From the farthest to the nearest.
    ends: Vec<End>,
}

impl AxisGizmo {
    pub fn new(view: &View, area: Area) -> Self {
        let centre = area.rect().left_bottom() + vec2(1.0, -1.0) * GIZMO_INSET as f32;
        let mut ends = Vec::new();
        for (axis, positive) in DVec3::AXES.into_iter().enumerate() {
            for direction in [-positive, positive] {
                let arm = gizmo_arm(view, direction);
                let at = centre + vec2(arm.x as f32, arm.y as f32);
                ends.push(End { axis, direction, at, toward_eye: arm.z });
            }
        }
        ends.sort_by(|a, b| a.toward_eye.total_cmp(&b.toward_eye));
        Self { area, centre, ends }
    }

    pub fn contains(&self, pointer: Pos2) -> bool {
        pointer.distance(self.centre) <= RADIUS || self.direction_at(pointer).is_some()
    }

    /// The world direction of the end under the pointer.
    pub fn direction_at(&self, pointer: Pos2) -> Option<DVec3> {
        let nearest_within = |reach: f32| self.ends.iter().rfind(|end| end.at.distance(pointer) <= reach);
        nearest_within(END_RADIUS).or(nearest_within(END_REACH)).map(|end| end.direction)
    }

    pub fn paint(&self, ui: &Ui, pointer: Option<Pos2>) {
        let painter = ui.painter_at(self.area.rect());
        if pointer.is_some_and(|pointer| self.contains(pointer)) {
            painter.circle_filled(self.centre, RADIUS, Color32::GRAY.gamma_multiply(0.3));
        }
        let hovered = pointer.and_then(|pointer| self.direction_at(pointer));
        if hovered.is_some() {
            ui.ctx().set_cursor_icon(CursorIcon::PointingHand);
        }
        for end in &self.ends {
            let colour = theme::colour(AXIS_COLOURS[end.axis]);
            let name = AXIS_NAMES[end.axis].to_uppercase();
            let is_hovered = hovered == Some(end.direction);
            if end.direction[end.axis] > 0.0 {
                painter.line_segment([self.centre, end.at], (2.0, colour));
                painter.circle_filled(end.at, END_RADIUS, colour);
                painter.text(end.at, Align2::CENTER_CENTER, name, FontId::proportional(12.0), theme::DARK);
            } else {
                let fill = theme::DARK.lerp_to_gamma(colour, 0.3);
                painter.circle(end.at, END_RADIUS - 1.5, fill, (1.2, colour.gamma_multiply(0.8)));
                // Seen end on, it would be the only sign of which axis this is.
                if is_hovered || end.toward_eye > 0.999 {
                    let font = FontId::proportional(10.0);
                    painter.text(end.at, Align2::CENTER_CENTER, format!("-{name}"), font, theme::TEXT);
                }
            }
            if is_hovered {
                painter.circle_stroke(end.at, END_RADIUS, (2.0, Color32::WHITE));
            }
        }
    }
}
