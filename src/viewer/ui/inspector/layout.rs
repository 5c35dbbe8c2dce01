//! Where the inspector's parts go.

use egui::{Panel, Ui};

use super::{clipping, depth, matrices, observer, strip, trace};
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
const TABS: [(InspectorTab, &str); 4] = [
    (InspectorTab::Matrices, "Matrices"),
    (InspectorTab::Trace, "Trace"),
    (InspectorTab::Clipping, "Clipping and culling"),
    (InspectorTab::Depth, "Depth"),
];

pub fn show(ui: &mut Ui, session: &mut Session, panes: &mut Panes, textures: &mut ViewportTextures) {
    let Some(inspector) = session.tools.inspector_mut() else { return };
    if inspector.animate() {
        ui.ctx().request_repaint();
    }
    let parallel = session.cameras.main().projection.is_parallel();
    Panel::top("stages").frame(padding(12, 6)).show(ui, |ui| strip::show(ui, inspector, parallel));
    if ui.available_height() > ROOM_FOR_TABS {
        let panel = Panel::bottom("figures").frame(padding(12, 6)).resizable(false).exact_size(TABS_HEIGHT);
        panel.show(ui, |ui| tabs(ui, session));
    }

    let (mut left, right) = ui.available_rect_before_wrap().split_left_right_at_fraction(CAMERA_SHARE);
    left.max.x -= 2.0;
    panes.show(ui, left, session, textures);
    labels::caption(ui, Area::of(left, ui.pixels_per_point()), "The camera's picture".to_owned(), theme::TEXT);
    observer::show(ui, Area::of(right, ui.pixels_per_point()), session, textures);
}

fn tabs(ui: &mut Ui, session: &mut Session) {
    let Some(inspector) = session.tools.inspector_mut() else { return };
    let mut depth_range = session.document.settings().picture.depth_range;
    ui.horizontal(|ui| {
        widgets::segments(ui, &mut inspector.tab, TABS);
        if ui.available_width() > DEPTH_RANGE_WIDTH {
            ui.add_space(ui.available_width() - DEPTH_RANGE_WIDTH);
            ui.weak("Depth range");
        }
        widgets::segments_of(ui, &mut depth_range);
    });
    let tab = inspector.tab;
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
        }
    });
}
