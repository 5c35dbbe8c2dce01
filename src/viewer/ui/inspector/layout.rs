//! Where the inspector's parts go.

use egui::{Panel, Ui};

use super::{clipping, depth, fragments, matrices, observer, raster, shadow_map, shadows, strip, trace};
use crate::choice::Choice;
use crate::inspect::Step;
use crate::viewer::state::session::Session;
use crate::viewer::state::tools::inspector::InspectorTab;
use crate::viewer::ui::theme;
use crate::viewer::ui::viewports::area::Area;
use crate::viewer::ui::viewports::labels;
use crate::viewer::ui::viewports::panes::Panes;
use crate::viewer::ui::viewports::textures::ViewportTextures;
use crate::viewer::ui::widgets::{self, padding};
use crate::viewing::DepthRange;

/// Below this height, in points, the tabs are folded until one is clicked.
const ROOM_FOR_TABS: f32 = 380.0;
const TABS_HEIGHT: f32 = 206.0;
const FOLDED_HEIGHT: f32 = 32.0;
const DEPTH_RANGE_WIDTH: f32 = 312.0;
/// Of the width. The observer has the rest.
const CAMERA_SHARE: f32 = 0.42;
/// The shadow map's, which it takes from the observer.
const SHADOW_MAP_SHARE: f32 = 0.22;
const TABS: [(InspectorTab, &str); 5] = [
    (InspectorTab::Matrices, "Matrices"),
    (InspectorTab::Trace, "Trace"),
    (InspectorTab::Clipping, "Clipping"),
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
    let whole = ui.available_size();
    // The picture keeps the shape that it has without the inspector, so that the camera sees just the same.
    let shape = f64::from(whole.x.max(1.0) / whole.y.max(1.0));
    let range = session.document.settings().picture.depth_range;
    let is_raster = inspector.step() == Step::Raster;
    Panel::top("stages").frame(padding(12, 6)).show(ui, |ui| strip::show(ui, inspector, parallel, range));
    if inspector.step() == Step::Fragment {
        return fragments::show(ui, session, panes, textures, shape);
    }
    let can_fold = ui.available_height() <= ROOM_FOR_TABS;
    let is_folded = can_fold && !inspector.tabs_unfolded;
    let height =
        if is_folded { FOLDED_HEIGHT } else { TABS_HEIGHT.min(ui.available_height() * 0.6).max(FOLDED_HEIGHT) };
    Panel::bottom("figures").frame(padding(12, 6)).resizable(false).exact_size(height).show(ui, |ui| {
        ui.horizontal(|ui| tab_bar(ui, session, can_fold));
        if !is_folded {
            tab_contents(ui, session);
        }
    });

    let room = ui.available_rect_before_wrap();
    let (mut left, mut right) = room.split_left_right_at_fraction(CAMERA_SHARE);
    left.max.x -= 2.0;
    let room_for_picture = Area::of(left, ui.pixels_per_point());
    let has_own_shape = session.cameras.main().fixed_aspect().is_some();
    let picture = if has_own_shape { room_for_picture } else { room_for_picture.letterboxed(shape) };
    panes.show(ui, picture.rect(), session, textures);
    labels::caption(ui, Area::of(left, ui.pixels_per_point()), "The camera's picture".to_owned(), theme::TEXT);
    super::paste_box::show(ui, left, session);
    if shows_light {
        let middle = right.with_max_x(right.min.x + room.width() * SHADOW_MAP_SHARE);
        right.min.x = middle.max.x + 2.0;
        shadow_map::show(ui, middle, session, textures);
    }
    if is_raster {
        // Where it is a light that is inspected, the pixels are not this picture's.
        let marked = if shows_light { egui::Rect::ZERO } else { first_eye(picture, session).rect() };
        raster::show(ui, right, marked, session);
    } else {
        observer::show(ui, Area::of(right, ui.pixels_per_point()), session, textures);
    }
}

/// The part of `room` that the inspected view fills.
fn first_eye(room: Area, session: &Session) -> Area {
    let size = session.cameras.picture_size().min(room.size);
    room.part((room.size - size) / 2, session.cameras.main().eye_size(size))
}

fn tab_bar(ui: &mut Ui, session: &mut Session, can_fold: bool) {
    let Some(inspector) = session.tools.inspector_mut() else { return };
    let mut depth_range = session.document.settings().picture.depth_range;
    let is_folded = can_fold && !inspector.tabs_unfolded;
    let mut open = (!is_folded).then_some(inspector.tab());
    if widgets::segments(ui, &mut open, TABS.map(|(tab, name)| (Some(tab), name)))
        && let Some(tab) = open
    {
        inspector.show_tab(tab);
        inspector.tabs_unfolded = true;
    }
    if can_fold && ui.button(if is_folded { "▲" } else { "▼" }).on_hover_text("Show or hide the numbers").clicked()
    {
        inspector.tabs_unfolded = is_folded;
    }
    depth_range_chooser(ui, &mut depth_range);
    session.edit_picture(|picture| picture.depth_range = depth_range);
}

fn depth_range_chooser(ui: &mut Ui, range: &mut DepthRange) {
    if ui.available_width() > DEPTH_RANGE_WIDTH {
        ui.add_space(ui.available_width() - DEPTH_RANGE_WIDTH);
        ui.weak("Show depth as");
        widgets::segments_of(ui, range);
        return;
    }
    egui::ComboBox::from_id_salt("depth range").width(80.0).selected_text(range.name()).show_ui(ui, |ui| {
        ui.weak("Show depth as");
        for &choice in DepthRange::ALL {
            ui.selectable_value(range, choice, choice.name());
        }
    });
}

fn tab_contents(ui: &mut Ui, session: &mut Session) {
    let Some(tab) = session.tools.inspector().map(|inspector| inspector.tab()) else { return };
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
