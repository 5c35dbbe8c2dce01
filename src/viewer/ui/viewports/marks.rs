//! What is painted over a viewport without redrawing the model: the measure, the pivot, point lights and the trace.

use egui::{Align2, Color32, Painter, Pos2, Ui, vec2};
use glam::DVec3;

use super::area::Area;
use super::frusta::{WireFrustum, wire_frusta};
use crate::inspect::{CLIPPED_COLOUR, FaceTrace, PointTrace, Subject, TRACE_COLOUR, Trace};
use crate::scene::World;
use crate::settings::Light;
use crate::text::figure;
use crate::viewer::state::session::Session;
use crate::viewer::state::tools::inspector::Inspector;
use crate::viewer::state::tools::measure::SnappedPoint;
use crate::viewer::state::workspace::PanelTab;
use crate::viewer::ui::theme::MEASURE;
use crate::viewer::ui::{theme, widgets};
use crate::viewing::clip::{Planes, clip_segment};
use crate::viewing::{Camera, DepthRange, View};

/// A dot farther from the picture's corner than this many pixels is left out.
const FARTHEST_PIXEL: f64 = 1e6;
const PIVOT_RADIUS: f32 = 9.0;
const MOST_OUTLINE_EDGES: usize = 4096;
const MOST_CORNER_DOTS: usize = 64;

/// The point that a click would measure to.
#[derive(Clone, Copy)]
struct Hover {
    point: DVec3,
    on_vertex: bool,
}

pub fn paint(ui: &Ui, session: &Session, world: &World, pane: usize, area: Area, pointer: Option<Pos2>) {
    let hover = pointer.and_then(|pointer| measure_hover(session, world, pane, area, pointer));
    let mut ends = session.tools.measured_points(world);
    if ends.len() == 1
        && let Some(hover) = hover
    {
        ends.push(hover.point);
    }
    let editing_lights = session.workspace.panel_tab == PanelTab::Look && !session.workspace.panel_hidden;
    for (view, corner) in crate::render::side_views(session.cameras.of_pane(pane), world, area.size) {
        let area = area.part(corner, view.size);
        let painter = ViewPainter { painter: ui.painter_at(area.rect()), area, view };
        if let Some(data_set) = &session.data_set {
            painter.frusta(&wire_frusta(data_set, &world.bounds, &view));
        }
        painter.measure(&ends, hover);
        if editing_lights {
            painter.lights(&session.document.settings().lights);
        }
        if let Some(Ok(trace)) = session.tools.inspector().and_then(Inspector::trace) {
            painter.trace(trace);
        }
    }
}

/// Marks the point that the camera orbits.
pub fn paint_pivot(ui: &Ui, camera: &Camera, world: &World, area: Area) {
    for (view, corner) in crate::render::side_views(camera, world, area.size) {
        let area = area.part(corner, view.size);
        let Some(pixel) = view.pixel_of(camera.target) else { continue };
        let painter = ui.painter_at(area.rect());
        let at = area.position(pixel);
        painter.circle_stroke(at, PIVOT_RADIUS, (4.0, theme::DARK.gamma_multiply(0.7)));
        painter.circle_stroke(at, PIVOT_RADIUS, (1.5, Color32::WHITE));
        painter.circle(at, 3.0, theme::ACCENT, (1.0, theme::DARK));
    }
}

fn measure_hover(session: &Session, world: &World, pane: usize, area: Area, pointer: Pos2) -> Option<Hover> {
    if !session.tools.is_measuring() {
        return None;
    }
    let (view, pixel) = area.view_at(session.cameras.of_pane(pane), world, area.pixel(pointer));
    let picture = session.document.settings().picture.with_marks_scaled(area.pixels_per_point.into());
    let hit = world.pick(&view, pixel, &picture, &session.document.material_overrides())?;
    let snapped = SnappedPoint::new(world, &view, pixel, area.pixels_per_point, &hit)?;
    Some(Hover { point: snapped.in_world(world)?, on_vertex: snapped.on_vertex })
}

/// Paints at world positions, as one view sees them.
struct ViewPainter {
    painter: Painter,
    area: Area,
    view: View,
}

impl ViewPainter {
    fn dot(&self, point: DVec3, colour: Color32, radius: f32) {
        if let Some(pixel) = self.view.pixel_of(point)
            && pixel.abs().max_element() < FARTHEST_PIXEL
        {
            self.painter.circle(self.area.position(pixel), radius, colour, (1.5, theme::DARK));
        }
    }

    /// Gives the middle of the part that is in the picture.
    fn line(&self, ends: [DVec3; 2], colour: Color32, width: f32) -> Option<Pos2> {
        let [start, end] = ends.map(|point| self.view.clip_from_world(DepthRange::WebGpu) * point.extend(1.0));
        let side_planes = &Planes::new(DepthRange::WebGpu).0[..4];
        let kept = clip_segment(side_planes, start, end)?;
        let ends = kept.map(|t| self.area.position(self.view.pixel_of_clip(start.lerp(end, t))));
        self.painter.line_segment(ends, (width + 2.0, theme::DARK.gamma_multiply(0.6)));
        self.painter.line_segment(ends, (width, colour));
        Some(ends[0].lerp(ends[1], 0.5))
    }

    fn line_loop(&self, corners: &[PointTrace], colour: Color32, width: f32) {
        for (index, start) in corners.iter().enumerate().take(MOST_OUTLINE_EDGES) {
            let end = &corners[(index + 1) % corners.len()];
            self.line([start.world, end.world], colour, width);
        }
    }

    fn measure(&self, ends: &[DVec3], hover: Option<Hover>) {
        if let [start, end] = *ends
            && let Some(middle) = self.line([start, end], MEASURE, 1.5)
        {
            let length = figure(start.distance(end), 6);
            widgets::tag(&self.painter, middle - vec2(0.0, 8.0), Align2::CENTER_BOTTOM, length, 15.0, MEASURE);
        }
        for &end in ends {
            self.dot(end, MEASURE, 4.0);
        }
        match hover {
            Some(hover) if hover.on_vertex => self.dot(hover.point, theme::ACCENT, 5.5),
            Some(hover) => self.dot(hover.point, MEASURE, 3.0),
            None => {}
        }
    }

    fn frusta(&self, frusta: &[WireFrustum]) {
        for frustum in frusta {
            let colour = if frustum.is_current { theme::ACCENT } else { MEASURE };
            for &edge in &frustum.edges {
                self.line(edge, colour, 1.0);
            }
        }
    }

    fn lights(&self, lights: &[Light]) {
        for light in lights {
            if let Some(position) = light.position
                && !light.follow_camera
            {
                let [red, green, blue] = light.colour.0;
                self.dot(position, Color32::from_rgb(red, green, blue), 7.0);
            }
        }
    }

    fn trace(&self, trace: &Trace) {
        match &trace.subject {
            Subject::Point(point) => self.traced_point(point, trace.seen),
            Subject::Face(face) => self.traced_face(face),
        }
    }

    fn traced_point(&self, point: &PointTrace, seen: bool) {
        let Some(window) = self.view.pixel_of(point.world) else { return };
        let colour = theme::colour(TRACE_COLOUR);
        // One that is off the picture is marked at the border, on the way to it.
        let half = self.view.size.as_dvec2() / 2.0;
        let from_centre = window - half;
        let overshoot = (from_centre / half).abs().max_element().max(1.0);
        let at = self.area.position(half + from_centre / overshoot);
        self.painter.circle_stroke(at, 8.0, (4.0, theme::DARK.gamma_multiply(0.6)));
        self.painter.circle_stroke(at, 8.0, (2.0, colour));
        if seen {
            self.painter.circle_filled(at, 3.0, colour);
        }
        let text = format!("{:.1}, {:.1}", window.x, window.y);
        widgets::tag(&self.painter, at + vec2(14.0, -12.0), Align2::LEFT_CENTER, text, 13.0, colour);
    }

    fn traced_face(&self, face: &FaceTrace) {
        let traced = theme::colour(TRACE_COLOUR);
        let clipped = theme::colour(CLIPPED_COLOUR);
        self.line_loop(&face.corners, traced, 1.2);
        self.line_loop(&face.clipped, clipped, 2.0);
        for corner in face.clipped.iter().take(MOST_CORNER_DOTS) {
            self.dot(corner.world, if corner.vertex.is_some() { traced } else { clipped }, 3.5);
        }
    }
}
