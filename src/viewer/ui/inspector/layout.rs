//! Where the inspector's parts go.

use egui::{Panel, Ui};

use super::{clipping, depth, matrices, observer, shadow_map, shadows, strip, trace};
use crate::viewer::state::session::Session;
use crate::viewer::state::tools::inspector::InspectorTab;
use crate::viewer::ui::theme;
use crate::viewer::ui::viewports::area::Area;
use crate::viewer::ui::viewports::labels;
use crate::viewer::ui::viewports::panes::Panes;
use crate::viewer::ui::viewports::textures::ViewportTextures;
use crate::viewer::ui::widgets::{self, padding};

/// Below this height, in points, the views get all the room.
const ROOM_FOR_TABS: f32 = 380.0;
const TABS_HEIGHT: f32 = 206.0;
const DEPTH_RANGE_WIDTH: f32 = 296.0;
/// Of the width. The observer has the rest.
const CAMERA_SHARE: f32 = 0.42;
/// The shadow map's, which it takes from the observer.
const SHADOW_MAP_SHARE: f32 = 0.22;
const TABS: [(InspectorTab, &str); 5] = [
    (InspectorTab::Matrices, "Matrices"),
    (InspectorTab::Trace, "Trace"),
    (InspectorTab::Clipping, "Clipping and culling"),
    (InspectorTab::Depth, "Depth"),
    (InspectorTab::Shadows, "Shadows"),
];

pub fn show(ui: &mut Ui, session: &mut Session, panes: &mut Panes, textures: &mut ViewportTextures) {
    let Some(inspector) = session.tools.inspector_mut() else { return };
    let has_changed = inspector.refresh(&session.document, &session.cameras);
    if inspector.animate() || has_changed {
        ui.ctx().request_repaint();
    }
    let parallel = inspector.inspected(&session.cameras).projection.is_parallel();
    let shows_light = inspector.light_view().is_some();
    Panel::top("stages").frame(padding(12, 6)).show(ui, |ui| strip::show(ui, inspector, parallel));
    if ui.available_height() > ROOM_FOR_TABS {
        let panel = Panel::bottom("figures").frame(padding(12, 6)).resizable(false).exact_size(TABS_HEIGHT);
        panel.show(ui, |ui| tabs(ui, session));
    }

    let room = ui.available_rect_before_wrap();
    let (mut left, mut right) = room.split_left_right_at_fraction(CAMERA_SHARE);
    left.max.x -= 2.0;
    panes.show(ui, left, session, textures);
    labels::caption(ui, Area::of(left, ui.pixels_per_point()), "The camera's picture".to_owned(), theme::TEXT);
    super::paste_box::show(ui, left, session);
    if shows_light {
        let middle = right.with_max_x(right.min.x + room.width() * SHADOW_MAP_SHARE);
        right.min.x = middle.max.x + 2.0;
        shadow_map::show(ui, middle, session, textures);
    }
    observer::show(ui, Area::of(right, ui.pixels_per_point()), session, textures);
}

fn tabs(ui: &mut Ui, session: &mut Session) {
    let Some(inspector) = session.tools.inspector_mut() else { return };
    let mut depth_range = session.document.settings().picture.depth_range;
    let mut tab = inspector.tab();
    ui.horizontal(|ui| {
        widgets::segments(ui, &mut tab, TABS);
        if ui.available_width() > DEPTH_RANGE_WIDTH {
            ui.add_space(ui.available_width() - DEPTH_RANGE_WIDTH);
            ui.weak("Depth range");
        }
        widgets::segments_of(ui, &mut depth_range);
    });
    inspector.show_tab(tab);
    session.edit_picture(|picture| picture.depth_range = depth_range);
    ui.separator();
    egui::ScrollArea::both().id_salt(tab as u8).auto_shrink(false).show(ui, |ui| {
        let least_width = if tab == InspectorTab::Clipping { 900.0 } else { 710.0 };
        ui.set_width(ui.available_width().max(least_width));
        match tab {
            InspectorTab::Matrices => matrices::show(ui, session),
            InspectorTab::Trace => trace::show(ui, session),
            InspectorTab::Clipping => clipping::show(ui, session),
            InspectorTab::Depth => depth::show(ui, session),
            InspectorTab::Shadows => shadows::show(ui, session),
        }
    });
}
