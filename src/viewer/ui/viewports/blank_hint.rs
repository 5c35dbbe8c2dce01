//! What a pane says when it shows nothing of the scene.

use egui::{Color32, FontId, Ui, vec2};
use glam::UVec2;

use super::area::Area;
use crate::scene::World;
use crate::viewer::state::session::Session;
use crate::viewer::state::sight::{Blank, why_blank};
use crate::viewer::state::viewport_key::ViewportKey;
use crate::viewer::ui::theme;

/// Above the middle, where the section's handle and the pivot's mark often are.
const HEIGHT_IN_PANE: f32 = 0.3;

/// The answer is kept until the picture changes, since finding it may pass over many triangles.
#[derive(Default)]
pub struct BlankHint {
    key: Option<ViewportKey>,
    size: UVec2,
    blank: Option<Blank>,
}

impl BlankHint {
    pub fn show(&mut self, ui: &Ui, session: &Session, world: &World, pane: usize, area: Area) {
        let key = Some(session.viewport_key(pane));
        if key != self.key || area.size != self.size {
            let camera = session.cameras.of_pane(pane);
            let view = world.view(camera, camera.eye_size(area.size));
            let picture = &session.document.settings().picture;
            self.blank = why_blank(session.document.scene(), world, picture, camera, &view);
            self.key = key;
            self.size = area.size;
        }
        let text = match self.blank {
            None => return,
            Some(Blank::AllHidden) => "Everything is hidden. Press Shift+I to show it.",
            Some(Blank::OutOfView) if pane == session.cameras.active_pane() => {
                "Nothing is in view. Press F to frame the model."
            }
            Some(Blank::OutOfView) => "Nothing is in view. Click here, then press F.",
            Some(Blank::Clipped) => "Nothing is between the near and far planes. Set them to auto in the Camera tab.",
            Some(Blank::CutAway) => "The section cuts away all that is in view. Press K to turn it off.",
        };
        paint(ui, area, text);
    }
}

fn paint(ui: &Ui, area: Area, text: &str) {
    let pane = area.rect();
    let painter = ui.painter_at(pane);
    let galley = painter.layout(text.to_owned(), FontId::proportional(15.0), theme::TEXT, pane.width() - 40.0);
    let rect = egui::Rect::from_center_size(pane.lerp_inside(vec2(0.5, HEIGHT_IN_PANE)), galley.size());
    painter.rect_filled(rect.expand2(vec2(12.0, 7.0)), 6.0, theme::DARK.gamma_multiply(0.9));
    painter.galley(rect.min, galley, Color32::PLACEHOLDER);
}
