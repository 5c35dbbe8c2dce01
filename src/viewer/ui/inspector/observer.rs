//! The observer's viewport, which shows the camera and the scene from outside.

use egui::{Align2, Sense, Ui, vec2};

use crate::inspect::{BACK_COLOUR, OCCLUDED_COLOUR, OUTSIDE_COLOUR, Observer, Step};
use crate::settings::Rig;
use crate::viewer::state::commands::edit;
use crate::viewer::state::session::Session;
use crate::viewer::ui::viewports::area::Area;
use crate::viewer::ui::viewports::gesture::Gesture;
use crate::viewer::ui::viewports::labels;
use crate::viewer::ui::viewports::textures::{ViewportId, ViewportTextures};
use crate::viewer::ui::{theme, widgets};

/// Narrower or lower than this, in points, the observer takes a close-up.
const ROOM_FOR_FRUSTUM: egui::Vec2 = vec2(340.0, 240.0);
const ROOM_FOR_LEGEND: f32 = 370.0;

pub fn show(ui: &Ui, area: Area, session: &mut Session, textures: &mut ViewportTextures) {
    let response = ui.interact(area.rect(), ui.scope_id().with("observer"), Sense::click_and_drag());
    let gesture = Gesture::read(ui, &response, area);
    edit::drag_key_light(session, gesture.light_turn);

    let mut key = session.viewport_key(Rig::MAIN);
    let Session { document, cameras, tools, .. } = session;
    let Some(inspector) = tools.inspector_mut() else { return };
    let world = document.world();
    inspector.observer_mut().close_up = (area.rect().size() - ROOM_FOR_FRUSTUM).min_elem() < 0.0;
    let view = inspector.observer().view(area.size);
    gesture.apply(&mut inspector.observer_mut().camera, &view, None, None, 1.0);
    if gesture.double_click {
        inspector.reframe(cameras.main());
    } else if gesture.click && inspector.step() != Step::Fragment {
        let pipeline = inspector.pipeline(document, cameras, &world);
        if let Some(hit) = inspector.observer().pick(&pipeline, area.size, gesture.pixel) {
            inspector.pick(&world, &hit, true);
        }
    }
    if inspector.refresh(document, cameras) {
        // The figures below were laid out before the pointer had its say.
        ui.ctx().request_repaint();
    }

    key.camera = *inspector.inspected(cameras);
    key.observer = Some(inspector.observer_key(cameras));
    labels::paint(ui, area, textures.show(ui.ctx(), ViewportId::Observer, area, key, document, document.settings()));
    let title = if inspector.light_view().is_some() { "Observer of the light" } else { "Observer" };
    labels::caption(ui, area, format!("{title}: {}", inspector.step().title().to_lowercase()), theme::TEXT);
    if area.rect().width() > ROOM_FOR_LEGEND {
        legend(ui, area, &inspector.observer_key(cameras).observer);
    }
}

fn legend(ui: &Ui, area: Area, observer: &Observer) {
    let painter = ui.painter_at(area.rect());
    let mut at = area.rect().right_top() + vec2(-10.0, 8.0);
    let mut entry = |text: &str, colour| {
        widgets::tag(&painter, at, Align2::RIGHT_TOP, text.to_owned(), 12.0, theme::colour(colour));
        at.y += 18.0;
    };
    if observer.tint_back {
        entry("■ facing away", BACK_COLOUR);
    }
    if observer.tint_outside {
        entry("■ outside the frustum", OUTSIDE_COLOUR);
    }
    if observer.box_occluded {
        entry("■ occluded", OCCLUDED_COLOUR);
    }
}
