//! The viewport that shows what a light's shadow map holds.

use egui::{Rect, Sense, Ui};

use crate::inspect::{LightView, TRACE_COLOUR};
use crate::settings::Settings;
use crate::viewer::state::commands::edit;
use crate::viewer::state::session::Session;
use crate::viewer::state::viewport_key::ViewportKey;
use crate::viewer::ui::theme;
use crate::viewer::ui::viewports::area::Area;
use crate::viewer::ui::viewports::gesture::Gesture;
use crate::viewer::ui::viewports::labels;
use crate::viewer::ui::viewports::textures::{ViewportId, ViewportTextures};

pub fn show(ui: &Ui, rect: Rect, session: &mut Session, textures: &mut ViewportTextures) {
    let room = Area::of(rect, ui.pixels_per_point());
    let area = room.letterboxed(1.0);
    let response = ui.interact(area.rect(), ui.scope_id().with("shadow map"), Sense::click_and_drag());
    let gesture = Gesture::read(ui, &response, area);
    edit::drag_key_light(session, gesture.light_turn);

    let Session { document, cameras, tools, .. } = session;
    let Some(inspector) = tools.inspector_mut() else { return };
    if inspector.refresh(document, cameras) {
        ui.ctx().request_repaint();
    }
    let Some(&LightView { camera, .. }) = inspector.light_view() else { return };
    let world = document.world();
    let view = world.view(&camera, area.size);
    let settings = Settings { picture: LightView::depth_picture(&document.settings().picture), ..Settings::default() };
    if gesture.click
        && let Some(hit) = world.pick(&view, gesture.pixel, &settings.picture, &document.material_overrides())
    {
        inspector.pick(&world, &hit, true);
    }

    let key = ViewportKey::new(document, &camera, None);
    textures.show(ui.ctx(), ViewportId::ShadowMap, area, key, document, &settings);
    labels::caption(ui, room, "The light's depth".to_owned(), theme::TEXT);
    if let Some(pixel) = inspector.traced_point().and_then(|point| view.pixel_of(point)) {
        let painter = ui.painter_at(area.rect());
        painter.circle_stroke(area.position(pixel), 6.0, (4.0, theme::DARK));
        painter.circle_stroke(area.position(pixel), 6.0, (2.0, theme::colour(TRACE_COLOUR)));
    }
}
