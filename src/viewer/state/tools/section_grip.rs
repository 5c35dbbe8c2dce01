//! The place by which a section plane is held, and how far a drag of it moves the plane.

use glam::{DVec2, DVec3, DVec4};

use crate::viewing::{Bounds, DepthRange, View};

/// A normal that is foreshortened to less than this share of its length counts as pointing at the eye.
const SHORTEST_NORMAL: f64 = 0.2;
/// How far beyond the scene a plane can be dragged, as a share of the scene's radius.
const OVERSHOOT: f64 = 0.02;

#[derive(Clone, Copy)]
pub struct SectionGrip {
    view: View,
    normal: DVec3,
    /// On the plane.
    point: DVec3,
    pixel: DVec2,
    bounds: Bounds,
}

impl SectionGrip {
    /// Opposite the scene's middle or, where that is out of the picture, opposite the camera's target.
    pub fn find(view: &View, plane: DVec4, bounds: &Bounds) -> Option<Self> {
        if bounds.is_empty() {
            return None;
        }
        let normal = plane.truncate();
        [bounds.centre(), view.target].into_iter().find_map(|near| {
            let point = near - normal * plane.dot(near.extend(1.0));
            let pixel = view.pixel_of(point)?;
            let in_picture = pixel.cmpge(DVec2::ZERO).all() && pixel.cmple(view.size.as_dvec2()).all();
            in_picture.then_some(Self { view: *view, normal, point, pixel, bounds: *bounds })
        })
    }

    pub fn pixel(&self) -> DVec2 {
        self.pixel
    }

    /// The way that the normal runs in the picture; `None` where it points at the eye or away.
    pub fn direction(&self) -> Option<DVec2> {
        let velocity = self.velocity();
        (velocity.length() * self.pixel_size() > SHORTEST_NORMAL).then(|| velocity.normalize())
    }

    /// The section, as settings state it, once the pointer has moved by `pixels` since it took hold.
    pub fn section_after(&self, pixels: DVec2) -> [f64; 4] {
        let start = self.normal.dot(self.point);
        let middle = self.normal.dot(self.bounds.centre());
        let reach = self.normal.abs().dot(self.bounds.size()) / 2.0 + self.bounds.radius() * OVERSHOOT;
        let offset = (start + self.travel(pixels)).max(start.min(middle - reach)).min(start.max(middle + reach));
        self.normal.extend(offset).to_array()
    }

    /// Along the normal, so that the grip keeps level with the pointer.
    fn travel(&self, pixels: DVec2) -> f64 {
        let Some(direction) = self.direction() else {
            // Seen end on, dragging up pushes the plane away.
            let away = self.view.ray(self.pixel).direction.dot(self.normal).signum();
            return -pixels.y * self.pixel_size() * away;
        };
        // A travel of t shows as speed * t / (1 + recession * t) pixels. This is the inverse.
        let along = pixels.dot(direction);
        let recession = self.clip(self.normal, 0.0).w / self.clip(self.point, 1.0).w;
        let speed = self.velocity().length() - along * recession;
        if speed > 0.0 { along / speed } else { f64::INFINITY.copysign(along) }
    }

    /// In pixels for each unit along the normal.
    fn velocity(&self) -> DVec2 {
        let point = self.clip(self.point, 1.0);
        let normal = self.clip(self.normal, 0.0);
        let ndc = (normal - point * (normal.w / point.w)) / point.w;
        DVec2::new(ndc.x, -ndc.y) * self.view.size.as_dvec2() / 2.0
    }

    fn pixel_size(&self) -> f64 {
        self.view.height_at(self.view.distance_of(self.point)) / f64::from(self.view.size.y)
    }

    fn clip(&self, vector: DVec3, w: f64) -> DVec4 {
        self.view.clip_from_world(DepthRange::WebGpu) * vector.extend(w)
    }
}
