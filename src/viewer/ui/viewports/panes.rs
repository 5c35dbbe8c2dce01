//! The cameras' viewports: one pane, or four.

use std::collections::HashMap;

use egui::{Rect, Sense, Ui};
use glam::DVec2;

use super::area::Area;
use super::blank_hint::BlankHint;
use super::gesture::Gesture;
use super::handles::{Handles, SectionDrag};
use super::textures::{ViewportId, ViewportTextures};
use super::{labels, marks};
use crate::render::pane_title;
use crate::settings::Layout;
use crate::viewer::state::commands::camera::frame_if_new;
use crate::viewer::state::commands::edit;
use crate::viewer::state::commands::pick::{self, Click};
use crate::viewer::state::session::Session;
use crate::viewer::state::tools::measure::SnappedPoint;
use crate::viewer::ui::theme;
use crate::viewing::{Camera, Stereo};

/// How fast a drag turns the head in fly mode, as a share of how fast it orbits.
const HEAD_TURN_SPEED: f64 = 0.4;

#[derive(Default)]
pub struct Panes {
    /// The distance of what a drag took hold of, so that panning moves it with the pointer.
    grab_distance: Option<f64>,
    /// By the camera's index in the rig.
    states: HashMap<usize, PaneState>,
}

#[derive(Default)]
struct PaneState {
    section_drag: Option<SectionDrag>,
    blank_hint: BlankHint,
}

impl Panes {
    pub fn show(&mut self, ui: &mut Ui, rect: Rect, session: &mut Session, textures: &mut ViewportTextures) {
        let room = Area::of(rect, ui.pixels_per_point());
        session.cameras.set_picture_size(room.size);
        frame_if_new(session);
        let whole = fit_to_lens(room, session.cameras.main());
        session.cameras.set_picture_size(whole.size);
        for pane in session.layout().panes(whole.size) {
            self.show_pane(ui, pane.index, whole.part(pane.origin, pane.size), session, textures);
        }
    }

    fn show_pane(&mut self, ui: &Ui, pane: usize, area: Area, session: &mut Session, textures: &mut ViewportTextures) {
        let response = ui.interact(area.rect(), ui.scope_id().with(("pane", pane)), Sense::click_and_drag());
        let mut gesture = Gesture::read(ui, &response, area);
        let section_drag = &mut self.states.entry(pane).or_default().section_drag;
        Handles::of(session, pane, area).respond(session, &mut gesture, section_drag);
        let holds_section = section_drag.is_some();
        let is_orbiting = gesture.is_turning && !holds_section && !session.cameras.motion().is_flying();
        edit::drag_key_light(session, gesture.light_turn);
        self.respond(session, pane, area, gesture);

        let world = session.document.world();
        let key = session.viewport_key(pane);
        let settings = session.document.settings();
        labels::paint(
            ui,
            area,
            textures.show(ui.ctx(), ViewportId::Pane(pane), area, key, &session.document, settings),
        );
        let pointer = if response.dragged() { None } else { response.hover_pos() };
        let handles = Handles::of(session, pane, area);
        let pointer_on_model = pointer.filter(|&pointer| !handles.contains(pointer));
        marks::paint(ui, session, &world, pane, area, pointer_on_model);
        self.states.entry(pane).or_default().blank_hint.show(ui, session, &world, pane, area);
        handles.paint(ui, pointer, holds_section);
        if is_orbiting {
            marks::paint_pivot(ui, session.cameras.of_pane(pane), &world, area);
        }
        if session.layout() == Layout::Quad {
            let colour = if pane == session.cameras.active_pane() { theme::ACCENT } else { theme::TEXT };
            labels::caption(ui, area, pane_title(session.cameras.of_pane(pane)), colour);
            ui.painter().rect_stroke(area.rect(), 0.0, (1.0, theme::DARK), egui::StrokeKind::Inside);
        }
    }

    fn respond(&mut self, session: &mut Session, pane: usize, area: Area, mut gesture: Gesture) {
        let moves_camera = gesture.moves_camera();
        if !moves_camera && gesture.grabbed.is_none() && !gesture.click {
            return;
        }
        session.cameras.activate(pane);
        if moves_camera {
            session.cameras.finish_glides();
        }
        let world = session.document.world();
        let picture = &session.document.settings().picture.with_marks_scaled(area.pixels_per_point.into());

        if let Some(grabbed) = gesture.grabbed {
            let (view, pixel) = area.view_at(session.cameras.active(), &world, grabbed);
            self.grab_distance =
                world.pick(&view, pixel, picture, &session.document.material_overrides()).map(|hit| hit.distance);
        }
        let (view, pixel) = area.view_at(session.cameras.active(), &world, gesture.pixel);
        gesture.pixel = pixel;
        let needs_hit = gesture.zoom != 1.0 || gesture.click;
        let hit =
            if needs_hit { world.pick(&view, pixel, picture, &session.document.material_overrides()) } else { None };

        if moves_camera {
            let flying = session.cameras.motion().is_flying();
            let free = session.cameras.orbits_freely();
            let camera = session.cameras.active_mut();
            if flying && gesture.turn != DVec2::ZERO {
                camera.turn_head(gesture.turn * HEAD_TURN_SPEED);
                gesture.turn = DVec2::ZERO;
            } else if free && gesture.turn != DVec2::ZERO {
                camera.orbit_freely(-gesture.turn.x, gesture.turn.y);
                gesture.turn = DVec2::ZERO;
            }
            gesture.apply(camera, &view, hit.map(|hit| hit.distance), self.grab_distance, world.bounds.radius());
        }
        if gesture.click {
            let snapped = hit.and_then(|hit| SnappedPoint::new(&world, &view, pixel, area.pixels_per_point, &hit));
            pick::click(session, Click { view, hit, snapped, double: gesture.double_click });
        }
    }
}

/// A lens that fixes the picture's shape gets bars at the sides, rather than being stretched.
fn fit_to_lens(room: Area, camera: &Camera) -> Area {
    let eyes = if camera.stereo == Some(Stereo::SideBySide) { 2.0 } else { 1.0 };
    match camera.fixed_aspect() {
        Some(aspect) => room.letterboxed(aspect * eyes),
        None => room,
    }
}
