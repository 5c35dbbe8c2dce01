//! Turning pointer events into an orbit, a pan, a zoom or a click.

use egui::{Event, MouseWheelUnit, PointerButton, Pos2, Response, Ui};
use glam::DVec2;

use super::area::Area;
use crate::viewing::{Camera, View};

const DEGREES_PER_POINT: f64 = 0.35;
/// The natural logarithm of the zoom for one notch of a wheel.
const ZOOM_PER_LINE: f64 = 0.16;
const POINTS_PER_LINE: f64 = 45.0;
const MOST_LINES_PER_EVENT: f64 = 20.0;
/// A click that wobbles by no more than this many points is still a click.
const DRAG_THRESHOLD: f32 = 3.0;

/// A button that is held, kept in egui's memory between frames.
#[derive(Clone, Copy)]
struct Drag {
    button: PointerButton,
    last: Pos2,
    past_threshold: bool,
    /// Whether it began as a left drag with Ctrl held.
    moves_light: bool,
}

impl Drag {
    fn turns(&self, shift: bool) -> bool {
        self.button == PointerButton::Primary && !shift && !self.moves_light
    }
}

/// What the pointer asked of one viewport during a frame, in its pixels.
pub struct Gesture {
    pub pixel: DVec2,
    /// Where a drag has just begun.
    pub grabbed: Option<DVec2>,
    /// In degrees.
    pub turn: DVec2,
    /// Of the key light, in degrees.
    pub light_turn: DVec2,
    /// Where the drag that gave `turn` has got to.
    pub turned_to: Option<DVec2>,
    /// Whether a button that was pressed in the viewport is still down.
    pub is_held: bool,
    /// Whether a drag that turns is under way, even if it rests in this frame.
    pub is_turning: bool,
    pub pan: DVec2,
    /// Below 1 to go closer.
    pub zoom: f64,
    pub click: bool,
    pub double_click: bool,
}

impl Gesture {
    pub fn read(ui: &Ui, response: &Response, area: Area) -> Self {
        let pointer = response.interact_pointer_pos().or(response.hover_pos());
        let mut gesture = Self {
            pixel: pointer.map_or(area.size.as_dvec2() / 2.0, |at| area.pixel(at)),
            grabbed: None,
            turn: DVec2::ZERO,
            light_turn: DVec2::ZERO,
            turned_to: None,
            is_held: false,
            is_turning: false,
            pan: DVec2::ZERO,
            zoom: 1.0,
            click: response.clicked(),
            double_click: response.double_clicked(),
        };
        let events = ui.input(|input| input.events.clone());
        gesture.read_drags(ui, response, area, &events);
        if response.contains_pointer() {
            gesture.read_zooms(&events);
        }
        if let Some(touch) = ui.input(|input| input.multi_touch())
            && response.rect.contains(touch.start_pos)
        {
            gesture.zoom /= f64::from(touch.zoom_delta);
            gesture.turn = DVec2::ZERO;
        }
        gesture
    }

    /// Drags are read from the events themselves: on a slow frame, a whole one can fall between two repaints.
    fn read_drags(&mut self, ui: &Ui, response: &Response, area: Area, events: &[Event]) {
        let mut drag: Option<Drag> = ui.data(|data| data.get_temp(response.id)).flatten();
        let shift = ui.input(|input| input.modifiers.shift);
        let is_uncovered = |at: Pos2| ui.ctx().layer_id_at(at).is_none_or(|layer| layer == ui.layer_id());
        for event in events {
            match *event {
                Event::PointerButton { pos, button, pressed: true, modifiers }
                    if drag.is_none() && response.rect.contains(pos) && is_uncovered(pos) =>
                {
                    let moves_light = button == PointerButton::Primary && (modifiers.ctrl || modifiers.command);
                    drag = Some(Drag { button, last: pos, past_threshold: false, moves_light });
                    self.grabbed = Some(area.pixel(pos));
                }
                Event::PointerButton { button, pressed: false, .. }
                    if drag.is_some_and(|drag| drag.button == button) =>
                {
                    drag = None;
                }
                Event::PointerMoved(to) => {
                    if let Some(drag) = &mut drag {
                        self.follow_drag(drag, to, area, shift);
                    }
                }
                _ => {}
            }
        }
        if !ui.input(|input| input.pointer.any_down()) {
            drag = None;
        }
        self.is_held = drag.is_some();
        self.is_turning = drag.is_some_and(|drag| drag.past_threshold && drag.turns(shift));
        ui.data_mut(|data| data.insert_temp(response.id, drag));
    }

    fn follow_drag(&mut self, drag: &mut Drag, to: Pos2, area: Area, shift: bool) {
        drag.past_threshold |= to.distance(drag.last) > DRAG_THRESHOLD;
        if !drag.past_threshold {
            return;
        }
        let step = area.pixel(to) - area.pixel(drag.last);
        drag.last = to;
        let degrees = step / f64::from(area.pixels_per_point) * DEGREES_PER_POINT;
        if drag.moves_light {
            self.light_turn += degrees;
        } else if drag.turns(shift) {
            self.turned_to = Some(area.pixel(to));
            self.turn += degrees;
        } else {
            self.pan += step;
        }
    }

    fn read_zooms(&mut self, events: &[Event]) {
        for event in events {
            match *event {
                Event::MouseWheel { unit, delta, .. } => {
                    let units_per_line = if unit == MouseWheelUnit::Point { POINTS_PER_LINE } else { 1.0 };
                    let lines = f64::from(delta.y) / units_per_line;
                    self.zoom *= (-lines.clamp(-MOST_LINES_PER_EVENT, MOST_LINES_PER_EVENT) * ZOOM_PER_LINE).exp();
                }
                Event::Zoom(factor) if factor > 0.0 => self.zoom /= f64::from(factor),
                _ => {}
            }
        }
    }

    pub fn moves_camera(&self) -> bool {
        self.turn != DVec2::ZERO || self.pan != DVec2::ZERO || self.zoom != 1.0
    }

    /// `hover_distance` is that of what is under the pointer, and `grab_distance` that of what a drag holds.
    pub fn apply(
        &self,
        camera: &mut Camera,
        view: &View,
        hover_distance: Option<f64>,
        grab_distance: Option<f64>,
        scene_radius: f64,
    ) {
        if self.zoom != 1.0 {
            camera.zoom(view, self.pixel, hover_distance, self.zoom, scene_radius);
        }
        if self.pan != DVec2::ZERO {
            camera.pan(view, self.pan, grab_distance.unwrap_or(view.distance_of(camera.target)));
        }
        if self.turn != DVec2::ZERO {
            camera.orbit(-self.turn.x, self.turn.y);
        }
    }
}
