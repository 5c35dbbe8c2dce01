//! What is painted over a viewport without redrawing the model: the measure, point lights and the trace.

use egui::{Align2, Color32, Painter, Pos2, Ui, vec2};
use glam::{DVec2, DVec3};

use super::canvas::Area;
use super::session::Session;
use super::{panes, theme, widgets};
use crate::inspect::{CLIPPED_COLOUR, PointTrace, Subject, TRACE_COLOUR};
use crate::scene::{Hit, World};
use crate::text::figure;
use crate::viewing::clip::{Planes, clip_segment};
use crate::viewing::{DepthRange, View};

/// How near, in points, the pointer must be for a vertex to catch it.
const SNAP: f64 = 12.0;
const MEASURE: Color32 = Color32::from_rgb(0x4f, 0xe0, 0xf0);

/// A hit as a node and a point of its model, and whether a vertex caught it.
pub fn snapped(world: &World<'_>, view: &View, pixel: DVec2, ratio: f32, hit: &Hit) -> Option<((usize, DVec3), bool)> {
    let instance = world.instance(hit.node)?;
    let caught = view.pixel_of(instance.world_position(hit.position))?.distance(pixel) < SNAP * f64::from(ratio);
    Some(((hit.node, if caught { instance.model.mesh.position(hit.position) } else { hit.local }), caught))
}

/// The world positions of the measure's ends.
pub fn measured_points(session: &Session, world: &World<'_>) -> Vec<DVec3> {
    let placed = |&(node, point): &(usize, DVec3)| Some(world.instance(node)?.world_from_model.transform_point3(point));
    session.measure.iter().flatten().filter_map(placed).collect()
}

struct Marker {
    painter: Painter,
    area: Area,
    view: View,
}

impl Marker {
    fn at(&self, point: DVec3) -> Option<Pos2> {
        self.view.pixel_of(point).filter(|pixel| pixel.abs().max_element() < 1e6).map(|pixel| self.area.position(pixel))
    }

    fn dot(&self, point: DVec3, colour: Color32, radius: f32) {
        self.at(point).inspect(|&at| _ = self.painter.circle(at, radius, colour, (1.5, theme::DARK)));
    }

    /// Gives the middle of the part that is in the picture.
    fn line(&self, ends: [DVec3; 2], colour: Color32, width: f32) -> Option<Pos2> {
        let [start, end] = ends.map(|point| self.view.clip_from_world(DepthRange::WebGpu) * point.extend(1.0));
        let kept = clip_segment(&Planes::new(DepthRange::WebGpu).0[..4], start, end)?;
        let ends = kept.map(|t| self.area.position(self.view.pixel_of_clip(start.lerp(end, t))));
        self.painter.line_segment(ends, (width + 2.0, theme::DARK.gamma_multiply(0.6)));
        self.painter.line_segment(ends, (width, colour));
        Some(ends[0].lerp(ends[1], 0.5))
    }

    fn outline(&self, corners: &[PointTrace], colour: Color32, width: f32) {
        let edges = corners.iter().zip(corners.iter().cycle().skip(1)).take(4096);
        edges.for_each(|(start, end)| _ = self.line([start.world, end.world], colour, width));
    }

    fn trace(&self, subject: &Subject, seen: bool) {
        let (traced, clipped) = (theme::colour(TRACE_COLOUR), theme::colour(CLIPPED_COLOUR));
        match subject {
            Subject::Point(PointTrace { world, window: Some(window), .. }) => {
                // One that is off the picture is marked at the border, on the way to it.
                let (half, pixel) = (self.view.size.as_dvec2() / 2.0, self.view.pixel_of(*world).unwrap_or_default());
                let outside = ((pixel - half) / half).abs().max_element().max(1.0);
                let at = self.area.position(half + (pixel - half) / outside);
                self.painter.circle_stroke(at, 8.0, (4.0, theme::DARK.gamma_multiply(0.6)));
                self.painter.circle_stroke(at, 8.0, (2.0, traced));
                self.painter.circle_filled(at, if seen { 3.0 } else { 0.0 }, traced);
                let text = format!("{:.1}, {:.1}", window.x, window.y);
                widgets::tag(&self.painter, at + vec2(14.0, -12.0), Align2::LEFT_CENTER, text, 13.0, traced);
            }
            Subject::Point(_) => {}
            Subject::Face(face) => {
                self.outline(&face.corners, traced, 1.2);
                self.outline(&face.clipped, clipped, 2.0);
                for corner in face.clipped.iter().take(64) {
                    self.dot(corner.world, if corner.vertex.is_some() { traced } else { clipped }, 3.5);
                }
            }
        }
    }
}

pub fn paint(ui: &Ui, session: &Session, world: &World<'_>, pane: usize, area: Area, pointer: Option<Pos2>) {
    let camera = &session.rig.0[pane];
    let mut ends = measured_points(session, world);
    let hovered = pointer.filter(|_| session.measure.is_some()).and_then(|pointer| {
        let (view, pixel) = panes::view_at(camera, world, area, area.pixel(pointer));
        let ((node, point), caught) =
            snapped(world, &view, pixel, area.ratio, &world.pick(&view, pixel, &session.settings.picture)?)?;
        Some((world.instance(node)?.world_from_model.transform_point3(point), caught))
    });
    ends.extend(hovered.filter(|_| ends.len() == 1).map(|hovered| hovered.0));
    for (view, corner) in crate::render::side_views(camera, world, area.size) {
        let area = Area { origin: area.origin + corner, size: view.size, ..area };
        let marker = Marker { painter: ui.painter_at(area.rect()), area, view };
        if let [start, end] = ends[..]
            && let Some(middle) = marker.line([start, end], MEASURE, 1.5)
        {
            widgets::tag(
                &marker.painter,
                middle - vec2(0.0, 8.0),
                Align2::CENTER_BOTTOM,
                figure(start.distance(end), 6),
                15.0,
                MEASURE,
            );
        }
        ends.iter().for_each(|&end| marker.dot(end, MEASURE, 4.0));
        hovered.inspect(|&(point, caught)| {
            marker.dot(point, if caught { theme::ACCENT } else { MEASURE }, if caught { 5.5 } else { 3.0 })
        });
        if session.panel.tab == super::panels::Tab::Look && !session.panel.hidden {
            for light in session.settings.lights.iter().filter(|light| !light.follow_camera) {
                let [red, green, blue] = light.colour.0;
                light.position.inspect(|&position| marker.dot(position, Color32::from_rgb(red, green, blue), 7.0));
            }
        }
        if let Some(Ok(trace)) = session.inspector.as_ref().and_then(|inspector| inspector.trace.as_ref()) {
            marker.trace(&trace.subject, trace.seen);
        }
    }
}
