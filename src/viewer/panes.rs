//! The viewports, and what the pointer does in them.

use egui::{Align2, PointerButton, Rect, Response, Sense, Ui, vec2};
use glam::DVec2;

use super::canvas::{Area, Canvases, Motif};
use super::session::{Selection, Session};
use super::{marks, theme, widgets};
use crate::output::Label;
use crate::render::pane_title;
use crate::scene::{Hit, World};
use crate::settings::Layout;
use crate::viewing::{Camera, View};

const DEGREES_PER_POINT: f64 = 0.35;
/// The natural logarithm of the zoom for one notch of a wheel.
const ZOOM_PER_LINE: f64 = 0.16;
const POINTS_PER_LINE: f64 = 45.0;

/// What the pointer asked of one viewport during a frame, in its pixels.
pub struct Gesture {
    pub pixel: DVec2,
    /// Where a drag has just begun.
    pub grabbed: Option<DVec2>,
    /// In degrees.
    pub turn: DVec2,
    pub pan: DVec2,
    /// Below 1 to go closer.
    pub zoom: f64,
    pub click: bool,
    pub double_click: bool,
}

impl Gesture {
    pub fn read(ui: &Ui, response: &Response, area: Area) -> Self {
        let pixel = response
            .interact_pointer_pos()
            .or(response.hover_pos())
            .map_or(area.size.as_dvec2() / 2.0, |at| area.pixel(at));
        let mut gesture = Self {
            pixel,
            grabbed: None,
            turn: DVec2::ZERO,
            pan: DVec2::ZERO,
            zoom: 1.0,
            click: response.clicked(),
            double_click: response.double_clicked(),
        };
        // Drags are read from the events themselves: on a slow frame, a whole one can fall between two repaints.
        let mut drag: Option<(PointerButton, egui::Pos2, bool)> = ui.data(|data| data.get_temp(response.id)).flatten();
        let (events, shift) = ui.input(|input| (input.events.clone(), input.modifiers.shift));
        let is_ours = |at: egui::Pos2| {
            response.rect.contains(at) && ui.ctx().layer_id_at(at).is_none_or(|layer| layer == ui.layer_id())
        };
        for event in events {
            match (event, drag) {
                (egui::Event::PointerButton { pos, button, pressed: true, .. }, None) if is_ours(pos) => {
                    drag = Some((button, pos, false));
                    gesture.grabbed = Some(area.pixel(pos));
                }
                (egui::Event::PointerButton { button, pressed: false, .. }, Some((held, ..))) if button == held => {
                    drag = None
                }
                // A click that wobbles by a point or two is still a click.
                (egui::Event::PointerMoved(to), Some((button, from, moving))) if moving || to.distance(from) > 3.0 => {
                    let step = area.pixel(to) - area.pixel(from);
                    match button == PointerButton::Primary && !shift {
                        true => gesture.turn += step / f64::from(area.ratio) * DEGREES_PER_POINT,
                        false => gesture.pan += step,
                    }
                    drag = Some((button, to, true));
                }
                (egui::Event::MouseWheel { unit, delta, .. }, _) if response.contains_pointer() => {
                    let lines =
                        f64::from(delta.y) / if unit == egui::MouseWheelUnit::Point { POINTS_PER_LINE } else { 1.0 };
                    gesture.zoom *= (-lines.clamp(-20.0, 20.0) * ZOOM_PER_LINE).exp();
                }
                (egui::Event::Zoom(factor), _) if response.contains_pointer() && factor > 0.0 => {
                    gesture.zoom /= f64::from(factor)
                }
                _ => {}
            }
        }
        if let Some(touch) =
            ui.input(|input| input.multi_touch()).filter(|touch| response.rect.contains(touch.start_pos))
        {
            (gesture.zoom, gesture.turn) = (gesture.zoom / f64::from(touch.zoom_delta), DVec2::ZERO);
        }
        let drag = drag.filter(|_| ui.input(|input| input.pointer.any_down()));
        ui.data_mut(|data| data.insert_temp(response.id, drag));
        gesture
    }

    pub fn moves_camera(&self) -> bool {
        self.turn != DVec2::ZERO || self.pan != DVec2::ZERO || self.zoom != 1.0
    }

    /// `surface` is the distance of what is under the pointer, and `grip` of what a drag holds.
    pub fn apply(&self, camera: &mut Camera, view: &View, surface: Option<f64>, grip: Option<f64>, radius: f64) {
        if self.zoom != 1.0 {
            camera.zoom(view, self.pixel, surface, self.zoom, radius);
        }
        if self.pan != DVec2::ZERO {
            camera.pan(view, self.pan, grip.unwrap_or(view.distance_of(camera.target)));
        }
        if self.turn != DVec2::ZERO {
            camera.orbit(-self.turn.x, self.turn.y);
        }
    }
}

pub fn paint_labels(ui: &Ui, area: Area, labels: &[Label]) {
    let painter = ui.painter_at(area.rect());
    for label in labels {
        let size = label.height as f32 / area.ratio * 0.93;
        widgets::tag(
            &painter,
            area.position(label.centre),
            Align2::CENTER_CENTER,
            label.text.clone(),
            size,
            theme::colour(label.colour),
        );
    }
}

pub fn caption(ui: &Ui, area: Area, text: String, colour: egui::Color32) {
    widgets::tag(&ui.painter_at(area.rect()), area.rect().min + vec2(10.0, 8.0), Align2::LEFT_TOP, text, 13.0, colour);
}

pub fn show(ui: &mut Ui, rect: Rect, session: &mut Session, canvases: &mut Canvases) {
    let room = Area::of(rect, ui.pixels_per_point());
    session.picture_size = room.size;
    session.frame_if_new();
    // A lens that fixes the picture's shape gets bars at the sides, rather than being stretched.
    let main = session.rig.main();
    let eyes = if main.stereo == Some(crate::viewing::Stereo::SideBySide) { 2.0 } else { 1.0 };
    let whole = room.shaped(main.fixed_aspect().map(|aspect| aspect * eyes));
    session.picture_size = whole.size;
    for pane in session.layout().panes(whole.size) {
        let area = Area { origin: whole.origin + pane.origin, size: pane.size, ..whole };
        let response = ui.interact(area.rect(), ui.scope_id().with(("pane", pane.index)), Sense::click_and_drag());
        respond(session, pane.index, area, Gesture::read(ui, &response, area));
        let (camera, world) = (&session.rig.0[pane.index], session.world());
        paint_labels(ui, area, canvases.show(ui.ctx(), pane.index, area, Motif::new(session, camera), &world));
        marks::paint(ui, session, &world, pane.index, area, response.hover_pos().filter(|_| !response.dragged()));
        if session.layout() == Layout::Quad {
            caption(
                ui,
                area,
                pane_title(camera),
                if pane.index == session.active { theme::ACCENT } else { theme::TEXT },
            );
            ui.painter().rect_stroke(area.rect(), 0.0, (1.0, theme::DARK), egui::StrokeKind::Inside);
        }
    }
}

/// The view under a pixel of a pane, and the pixel within that view: one eye's, in a side-by-side pair.
pub fn view_at(camera: &Camera, world: &World<'_>, area: Area, pixel: DVec2) -> (View, DVec2) {
    let mut views = crate::render::side_views(camera, world, area.size);
    views.retain(|(_, corner)| corner.x == 0 || f64::from(corner.x) <= pixel.x);
    let (view, corner) = views[views.len() - 1];
    (view, pixel - corner.as_dvec2())
}

fn respond(session: &mut Session, pane: usize, area: Area, mut gesture: Gesture) {
    if !gesture.moves_camera() && gesture.grabbed.is_none() && !gesture.click {
        return;
    }
    session.active = pane;
    let mut camera = if gesture.moves_camera() { *session.camera() } else { session.rig.0[pane] };
    let world = session.world();
    let pick = |pixel: DVec2| -> Option<Hit> {
        let (view, pixel) = view_at(&camera, &world, area, pixel);
        world.pick(&view, pixel, &session.settings.picture)
    };
    let grip = gesture.grabbed.map_or(session.motion.grip, |pixel| pick(pixel).map(|hit| hit.distance));
    let hit = (gesture.zoom != 1.0 || gesture.click).then(|| pick(gesture.pixel)).flatten();
    let (view, radius);
    ((view, gesture.pixel), radius) = (view_at(&camera, &world, area, gesture.pixel), world.bounds.radius());
    let measured = hit.and_then(|hit| marks::snapped(&world, &view, gesture.pixel, area.ratio, &hit));
    if session.motion.flying && gesture.turn != DVec2::ZERO {
        camera.turn_head(std::mem::take(&mut gesture.turn) * 0.4);
    }
    gesture.apply(&mut camera, &view, hit.map(|hit| hit.distance), grip, radius);
    (session.rig.0[pane], session.motion.grip) = (camera, grip);
    match (hit, &mut session.measure, &mut session.inspector) {
        _ if !gesture.click => {}
        (Some(hit), None, _) if gesture.double_click => {
            session.selection = None;
            session.glide(|camera| camera.pivot_on(&view, hit.point));
        }
        (_, Some(ends), _) => {
            ends.truncate(ends.len() % 2);
            ends.extend(measured.map(|(point, _)| point));
        }
        (Some(hit), None, Some(inspector)) => {
            inspector.pick(&session.scene, &hit, measured.is_some_and(|(_, caught)| caught))
        }
        (_, None, Some(_)) => {}
        (hit, None, None) => {
            // With one part there is nothing to tell apart, and tinting it would only get in the way.
            let several = session
                .scene
                .nodes
                .iter()
                .filter_map(|node| node.model())
                .map(|model| model.parts.len())
                .sum::<usize>()
                > 1;
            session.selection = hit.filter(|_| several).map(|hit| Selection { node: hit.node, part: Some(hit.part) });
            session.panel.tree.reveal = true;
        }
    }
}
