//! A viewport's place in the window, between egui's points and the renderer's pixels.

use egui::{Pos2, Rect};
use glam::{DVec2, UVec2, vec2};

use crate::scene::World;
use crate::viewing::{Camera, View};

/// A rectangle of whole pixels in the window.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Area {
    pub origin: UVec2,
    pub size: UVec2,
    pub pixels_per_point: f32,
}

impl Area {
    pub fn of(rect: Rect, pixels_per_point: f32) -> Self {
        let to_pixel = |corner: Pos2| (vec2(corner.x, corner.y) * pixels_per_point).round().as_uvec2();
        let origin = to_pixel(rect.min);
        let size = to_pixel(rect.max).saturating_sub(origin).max(UVec2::ONE);
        Self { origin, size, pixels_per_point }
    }

    pub fn rect(&self) -> Rect {
        Rect::from_min_max(self.position(DVec2::ZERO), self.position(self.size.as_dvec2()))
    }

    pub fn position(&self, pixel: DVec2) -> Pos2 {
        ((self.origin.as_dvec2() + pixel).as_vec2() / self.pixels_per_point).to_array().into()
    }

    pub fn pixel(&self, position: Pos2) -> DVec2 {
        (vec2(position.x, position.y) * self.pixels_per_point).as_dvec2() - self.origin.as_dvec2()
    }

    pub fn part(self, offset: UVec2, size: UVec2) -> Self {
        Self { origin: self.origin + offset, size, ..self }
    }

    /// The largest part with this width over height, in the middle.
    pub fn letterboxed(self, aspect: f64) -> Self {
        let shape = DVec2::new(aspect, 1.0);
        let scale = (self.size.as_dvec2() / shape).min_element();
        let size = (shape * scale).round().as_uvec2().clamp(UVec2::ONE, self.size);
        self.part((self.size - size) / 2, size)
    }

    /// The view under a pixel, and the pixel within that view: one eye's, in a side-by-side pair.
    pub fn view_at(&self, camera: &Camera, world: &World, pixel: DVec2) -> (View, DVec2) {
        let mut views = crate::render::side_views(camera, world, self.size);
        views.retain(|(_, corner)| corner.x == 0 || f64::from(corner.x) <= pixel.x);
        let (view, corner) = views[views.len() - 1];
        (view, pixel - corner.as_dvec2())
    }
}
