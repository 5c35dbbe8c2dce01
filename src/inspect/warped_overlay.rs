//! An overlay that takes world-space figures, and draws them where a stage puts them.

use glam::{DVec3, DVec4};

use crate::output::Srgba;
use crate::render::{Overlay, Pen, Warp};
use crate::viewing::clip::{clip_polygon, clip_segment};

pub struct WarpedOverlay {
    /// For what is given in the observer's own space, or in pixels.
    pub overlay: Overlay,
    pub warp: Warp,
}

impl WarpedOverlay {
    /// Only what lies inside these has a positive w, so nothing wraps round through infinity.
    fn limits(&self) -> [DVec4; 6] {
        [DVec4::X, DVec4::Y, DVec4::Z, -DVec4::X, -DVec4::Y, -DVec4::Z]
            .map(|side| side + DVec4::W * self.warp.reach * 1.3)
    }

    fn warped(&self, point: DVec3) -> DVec4 {
        self.warp.stage_from_world * point.extend(1.0)
    }

    /// In the observer's space, unless it is out of reach.
    pub fn shown(&self, point: DVec3) -> Option<DVec3> {
        let point = self.warped(point);
        self.limits().iter().all(|limit| limit.dot(point) > 0.0).then(|| point.project())
    }

    pub fn line(&mut self, start: DVec3, end: DVec3, pen: Pen) {
        let start = self.warped(start);
        let end = self.warped(end);
        if let Some([from, to]) = clip_segment(&self.limits(), start, end) {
            self.overlay.line(start.lerp(end, from).project(), start.lerp(end, to).project(), pen);
        }
    }

    pub fn line_loop(&mut self, corners: &[DVec3], pen: Pen) {
        for (index, &start) in corners.iter().enumerate() {
            self.line(start, corners[(index + 1) % corners.len()], pen);
        }
    }

    pub fn fill(&mut self, corners: &[DVec3], pen: Pen) {
        let warped: Vec<DVec4> = corners.iter().map(|&corner| self.warped(corner)).collect();
        let shown: Vec<DVec3> = clip_polygon(&self.limits(), &warped).into_iter().map(DVec4::project).collect();
        self.overlay.fill(&shown, pen);
    }

    pub fn dot(&mut self, point: DVec3, colour: Srgba, diameter: f64) {
        if let Some(shown) = self.shown(point) {
            self.overlay.dot(shown, Srgba::contrasting(true), diameter + 3.0);
            self.overlay.dot(shown, colour, diameter);
        }
    }

    /// Beside a point of the observer's space, on the side away from the middle of the picture.
    pub fn label_shown(&mut self, shown: DVec3, text: impl Into<String>, colour: Srgba) {
        if let Some(pixel) = self.overlay.view.pixel_of(shown) {
            self.overlay.label(pixel, pixel - self.overlay.view.size.as_dvec2() / 2.0, text, colour);
        }
    }

    pub fn label(&mut self, point: DVec3, text: impl Into<String>, colour: Srgba) {
        if let Some(shown) = self.shown(point) {
            self.label_shown(shown, text, colour);
        }
    }
}
